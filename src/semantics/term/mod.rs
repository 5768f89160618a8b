//! The terms that the rules rewrite: immutable, shared, and all of one shape, a form with parts.

mod build;
mod form;
mod integer;
mod matching;
mod pattern;
mod specialise;
mod substitute;

use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

pub use build::{Builder, Detail};
pub use form::{Form, Location, Opening, Spelling};
pub(crate) use form::{data_forms, inert_forms, value_forms};
pub use integer::Integer;
pub use pattern::{Binder, Pattern, Variable};

use crate::execution;
use crate::source::Span;
use crate::types::tree::Tag;
use crate::types::{ConstructorId, Type, TypeId, Types};

#[derive(Clone, Debug)]
pub struct Term(Rc<Node>);

#[derive(Debug)]
pub struct Node {
    pub form: Form,
    pub parts: Box<[Term]>,
    pub origin: Origin,
    summary: Summary,
    /// Remembered by the search for outcomes. Zero until then.
    pub fingerprint: Cell<u64>,
}

/// The place and the checked type of the expression that a term comes from.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub span: Span,
    pub ty: TypeId,
    /// It depends on a type variable, so each instance of a polymorphic value needs its own copy of it.
    pub is_generic: bool,
}

impl Origin {
    /// For terms that are only the engines' bookkeeping.
    pub const NONE: Self = Self::new(Span { start: 0, end: 0 }, TypeId::from_raw_unchecked(0));

    pub const fn new(span: Span, ty: TypeId) -> Self {
        Self { span, ty, is_generic: false }
    }

    /// For a function, the type of its argument and the origin of its result.
    /// In an ill-typed program it may have no function type, and then any will do.
    pub fn signature(self, types: &Types) -> (TypeId, Origin) {
        match types[self.ty] {
            Type::Function(domain, range) => (domain, Self { ty: range, ..self }),
            _ => (self.ty, self),
        }
    }
}

/// What is known of a whole term without walking it.
#[derive(Clone, Copy, Debug)]
struct Summary {
    /// The level of its outermost free variable, or [`CLOSED`].
    outermost_free: u32,
    is_value: bool,
    has_locations: bool,
    is_generic: bool,
}

const CLOSED: u32 = u32::MAX;

/// About 4 GB of terms, where a runaway program ends even on a machine with much more.
const MOST_TERMS: usize = 32_000_000;

thread_local! {
    static LIVE_TERMS: Cell<usize> = const { Cell::new(0) };
    static HOLE: Term = Term::leaf(Form::Blocked, Origin::NONE);
}

/// Whether a run should stop before the system stops it. It leaves room for a table to grow, and for the report.
pub fn memory_is_full() -> bool {
    LIVE_TERMS.get() > MOST_TERMS || !execution::has_room_for(execution::memory_in_use() / 4)
}

impl Term {
    pub fn new(form: Form, parts: impl Into<Box<[Term]>>, origin: Origin) -> Self {
        let parts = parts.into();
        let summary = Summary::of(&form, &parts, origin);
        LIVE_TERMS.set(LIVE_TERMS.get() + 1);
        Self(Rc::new(Node { form, parts, origin, summary, fingerprint: Cell::new(0) }))
    }

    pub fn leaf(form: Form, origin: Origin) -> Self {
        Self::new(form, [], origin)
    }

    /// What is left of a `||` when its other side has ended.
    pub fn thread(number: u32, body: Term) -> Self {
        let origin = body.origin;
        match body.form {
            _ if body.is_value() => body,
            Form::Thread(_) if number == 0 => body,
            Form::Thread(_) => Self::new(Form::Thread(number), body.parts.clone(), origin),
            _ => Self::new(Form::Thread(number), [body], origin),
        }
    }

    pub fn with_parts(&self, parts: impl Into<Box<[Term]>>) -> Self {
        Self::new(self.form.clone(), parts, self.origin)
    }

    pub fn with_part(mut self, position: usize, part: Term) -> Self {
        if self.parts[position].is(&part) {
            return self;
        }
        if let Some(node) = Rc::get_mut(&mut self.0) {
            node.parts[position] = part;
            node.summary = Summary::of(&node.form, &node.parts, node.origin);
            node.fingerprint.set(0);
            return self;
        }
        let mut parts = self.parts.clone();
        parts[position] = part;
        self.with_parts(parts)
    }

    /// The part, which leaves a hole behind if nobody else holds the term. It can then be rewritten in place.
    pub fn take_part(&mut self, position: usize) -> Term {
        match Rc::get_mut(&mut self.0) {
            Some(node) => std::mem::replace(&mut node.parts[position], HOLE.with(Term::clone)),
            None => self.parts[position].clone(),
        }
    }

    /// Whether the two are the very same node.
    pub fn is(&self, other: &Term) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Tells nodes apart for as long as they live.
    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    /// Whether a walk could come upon this node more than once.
    pub fn is_shared(&self) -> bool {
        Rc::strong_count(&self.0) > 1
    }
}

impl Node {
    pub fn span(&self) -> Span {
        self.origin.span
    }

    pub fn is_value(&self) -> bool {
        self.summary.is_value
    }

    pub fn is_raise(&self) -> bool {
        match self.form {
            Form::RaiseValue => self.parts[0].is_value(),
            _ => matches!(self.form, Form::Raise(_)),
        }
    }

    /// The `exn` that it raises, if it is an exception.
    pub fn raised(&self, types: &Types) -> Option<Term> {
        let Form::Raise(cause) = self.form else { return self.is_raise().then(|| self.parts[0].clone()) };
        let failure = Tag::Declared(ConstructorId::of_failure(cause)?);
        Some(Term::leaf(Form::Constructor(failure), Origin::new(self.span(), types.exn())))
    }

    /// A record's field.
    pub fn field(&self, label: &str) -> Option<&Term> {
        let Form::Record(labels) = &self.form else { return None };
        self.parts.get(labels.iter().position(|written| **written == *label)?)
    }

    /// Whether it is a value or an exception, and so takes no step.
    pub fn is_finished(&self) -> bool {
        self.is_value() || self.is_raise()
    }

    /// Whether its step has steps inside it, which can go several ways.
    pub fn has_premises(&self) -> bool {
        matches!(self.form, Form::Await | Form::Choice(_))
    }

    pub fn is_closed(&self) -> bool {
        self.summary.outermost_free == CLOSED
    }

    pub fn has_locations(&self) -> bool {
        self.summary.has_locations
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let Form::Bool(truth) = self.form { Some(truth) } else { None }
    }

    pub fn as_integer(&self) -> Option<&Integer> {
        if let Form::Int(integer) = &self.form { Some(integer) } else { None }
    }

    pub fn as_location(&self) -> Option<Location> {
        if let Form::Location(location) = self.form { Some(location) } else { None }
    }

    /// Empty unless it is a [`Form::Functions`].
    pub fn function_names(&self) -> &[Rc<Variable>] {
        if let Form::Functions(names) = &self.form { names } else { &[] }
    }

    pub fn is_skip(&self) -> bool {
        matches!(self.form, Form::Skip)
    }
}

impl Summary {
    fn of(form: &Form, parts: &[Term], origin: Origin) -> Self {
        let mut outermost_free = if let Form::Variable(variable) = form { variable.level } else { CLOSED };
        let mut has_locations = matches!(form, Form::Location(_) | Form::CellContents(_));
        let (mut parts_are_values, mut is_generic) = (true, origin.is_generic);
        for part in parts.iter().map(|part| part.summary) {
            outermost_free = outermost_free.min(part.outermost_free);
            has_locations |= part.has_locations;
            parts_are_values &= part.is_value;
            is_generic |= part.is_generic;
        }
        if form.first_bound_level().is_some_and(|level| level <= outermost_free) {
            outermost_free = CLOSED;
        }
        let is_value = match form {
            value_forms!() => true,
            data_forms!() => parts_are_values,
            Form::Apply => parts_are_values && matches!(parts[0].form, Form::Constructor(_)),
            _ => false,
        };
        Self { outermost_free, is_value, has_locations, is_generic }
    }
}

impl Deref for Term {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

/// Frees the parts in a loop, since a list can be far longer than the stack is deep.
impl Drop for Node {
    fn drop(&mut self) {
        LIVE_TERMS.set(LIVE_TERMS.get() - 1);
        let mut pending = std::mem::take(&mut self.parts).into_vec();
        while let Some(mut term) = pending.pop() {
            if let Some(node) = Rc::get_mut(&mut term.0) {
                pending.extend(std::mem::take(&mut node.parts));
            }
        }
    }
}
