//! Writes the session's data as code that makes it again.
//!
//! ```text
//! (ℓ, [1], ℓ)  with  ℓ ↦ 5      ⟹     let l = ref 5 in … (l, [1], l)
//! ```

use indexmap::IndexMap;

use super::archive::Archive;
use crate::semantics::term::{Form, Location, Term};
use crate::semantics::world::{Store, part_type};
use crate::source::Span;
use crate::stack::with_room;
use crate::types::tree::{
    Kind, Node, NodeId, Pattern, PatternId, PatternKind, Predefined, Program, Variable, VariableId,
};
use crate::types::{Generics, Type, TypeId, Types};

/// Compiling more data than this would take many seconds.
const MOST_NODES: usize = 1 << 20;

pub struct Quoter<'a> {
    pub tree: Archive,
    types: &'a Types,
    assign_value: bool,
    store: &'a Store,
    span: Span,
    /// The `let`s that are to stand around the program, outermost first.
    pub lets: Vec<(PatternId, NodeId)>,
    /// The variable for each ref and array, or `None` while its contents are being quoted.
    locations: IndexMap<Location, Option<VariableId>>,
    room: usize,
}

impl<'a> Quoter<'a> {
    pub fn new(tree: Archive, program: &'a Program, store: &'a Store, span: Span) -> Self {
        let (types, assign_value) = (&program.types, program.dialect.variants.assign_value);
        Self {
            tree,
            types,
            assign_value,
            store,
            span,
            lets: Vec::new(),
            locations: IndexMap::new(),
            room: MOST_NODES,
        }
    }

    /// Those that have been quoted, each with its variable and its type.
    pub fn locations(&self) -> impl Iterator<Item = (Location, VariableId, TypeId)> {
        self.locations.iter().filter_map(|(&location, &variable)| {
            Some((location, variable?, self.tree.variables[variable?].ty))
        })
    }

    /// `None` for a value that holds a function, contains itself, or is too large.
    pub fn quote(&mut self, value: &Term, ty: TypeId) -> Option<NodeId> {
        self.room = self.room.checked_sub(1)?;
        let types = self.types;
        let mut part =
            |at: usize| with_room(|| self.quote(&value.parts[at], part_type(value, ty, at, types)));
        let kind = match (&value.form, &types[ty]) {
            (_, Type::Function(..)) => return None,
            (Form::Int(number), _) => Kind::Int((*number.widened()).clone()),
            (Form::Bool(truth), _) => Kind::Bool(*truth),
            (Form::String(text), _) => Kind::String(text.clone()),
            (Form::Skip, _) => Kind::Skip,
            (Form::Constructor(tag), _) => Kind::Constructor(*tag),
            (Form::Tuple, _) => Kind::Tuple((0..value.parts.len()).map(part).collect::<Option<_>>()?),
            (Form::Inject(side), _) => Kind::Inject(*side, part(0)?),
            (Form::Apply, _) => {
                let (Form::Constructor(tag), argument) = (&value.parts[0].form, part(1)?) else {
                    return None;
                };
                return Some(self.apply(Kind::Constructor(*tag), argument, ty));
            }
            (Form::Record(_), Type::Record(fields)) => {
                let mut quoted = Vec::new();
                for (label, ty) in fields {
                    quoted.push((label.clone(), with_room(|| self.quote(value.field(label)?, *ty))?));
                }
                Kind::Record(quoted)
            }
            (Form::Nil(_) | Form::Cons(_), &Type::List(item)) => {
                let items = std::iter::successors(Some(value), |link| link.parts.get(1));
                let items = items.filter_map(|link| link.parts.first());
                Kind::List(items.map(|value| with_room(|| self.quote(value, item))).collect::<Option<_>>()?)
            }
            (&Form::Location(location), _) => Kind::Variable(with_room(|| self.location(location, ty))?),
            _ => return None,
        };
        Some(self.node(kind, ty))
    }

    fn location(&mut self, location: Location, ty: TypeId) -> Option<VariableId> {
        if let Some(&known) = self.locations.get(&location) {
            return known;
        }
        self.locations.insert(location, None);
        let values = &self.store.slot(location).values;
        let variable = match self.types[ty] {
            Type::Ref(contents) => {
                let contents = self.quote(&values[0], contents)?;
                self.define(Kind::Ref(contents), ty)
            }
            Type::Array(element) => self.array(values, element, ty)?,
            _ => return None,
        };
        self.locations.insert(location, Some(variable));
        Some(variable)
    }

    /// Fills it with its last element, and then assigns those that differ.
    fn array(&mut self, values: &[Term], element: TypeId, ty: TypeId) -> Option<VariableId> {
        let int = self.types.intern(Type::Int);
        let made = match values.last() {
            None => {
                let skip = self.skip();
                self.apply(Kind::Predefined(Predefined::EmptyArray), skip, ty)
            }
            Some(last) => {
                let arguments =
                    vec![self.node(Kind::Int(values.len().into()), int), self.quote(last, element)?];
                let arguments =
                    self.node(Kind::Tuple(arguments), self.types.intern(Type::Tuple(vec![int, element])));
                self.apply(Kind::Predefined(Predefined::Array), arguments, ty)
            }
        };
        let variable = self.variable(ty);
        self.bind(variable, made);
        for (index, value) in
            values.iter().enumerate().filter(|(_, value)| !is_same(value, &values[values.len() - 1]))
        {
            self.room = self.room.checked_sub(4)?;
            let (array, index) = (self.mention(variable), self.node(Kind::Int(index.into()), int));
            let value = self.quote(value, element)?;
            let statement = self.assignment(Kind::SetElement { array, index, value }, element);
            self.lets.push(statement);
        }
        Some(variable)
    }

    pub fn node(&mut self, kind: Kind, ty: TypeId) -> NodeId {
        self.tree.nodes.push(Node { kind, ty, span: self.span, is_implicit: false })
    }

    pub fn skip(&mut self) -> NodeId {
        self.node(Kind::Skip, self.types.intern(Type::Unit))
    }

    pub fn apply(&mut self, function: Kind, argument: NodeId, result: TypeId) -> NodeId {
        let function =
            self.node(function, self.types.intern(Type::Function(self.tree.nodes[argument].ty, result)));
        self.node(Kind::Apply { function, argument }, result)
    }

    pub fn mention(&mut self, variable: VariableId) -> NodeId {
        self.node(Kind::Variable(variable), self.tree.variables[variable].ty)
    }

    /// The pattern and the value of a `let` that drops what this gives.
    pub fn statement(&mut self, value: NodeId) -> (PatternId, NodeId) {
        (self.pattern(PatternKind::Wildcard, value), value)
    }

    /// Under `assign-value` an assignment has the type of what it assigns.
    pub fn assignment(&mut self, kind: Kind, assigned: TypeId) -> (PatternId, NodeId) {
        let value = self.node(kind, if self.assign_value { assigned } else { self.types.intern(Type::Unit) });
        self.statement(value)
    }

    pub fn define(&mut self, kind: Kind, ty: TypeId) -> VariableId {
        let (variable, value) = (self.variable(ty), self.node(kind, ty));
        self.bind(variable, value);
        variable
    }

    pub fn bind(&mut self, variable: VariableId, value: NodeId) {
        self.tree.variables[variable].ty = self.tree.nodes[value].ty;
        let pattern = self.pattern(PatternKind::Bind(variable), value);
        self.lets.push((pattern, value));
    }

    /// The body, inside these `let`s.
    pub fn inside(&mut self, lets: Vec<(PatternId, NodeId)>, body: NodeId) -> NodeId {
        let ty = self.tree.nodes[body].ty;
        lets.into_iter()
            .rfold(body, |body, (pattern, value)| self.node(Kind::Let { pattern, value, body }, ty))
    }

    fn pattern(&mut self, kind: PatternKind, value: NodeId) -> PatternId {
        self.tree.patterns.push(Pattern { kind, ty: self.tree.nodes[value].ty, span: self.span })
    }

    fn variable(&mut self, ty: TypeId) -> VariableId {
        self.tree.variables.push(Variable {
            name: "l".into(),
            ty,
            generics: Generics::default(),
            span: self.span,
        })
    }
}

fn is_same(left: &Term, right: &Term) -> bool {
    match (&left.form, &right.form) {
        (Form::Int(left), Form::Int(right)) => left == right,
        (Form::Bool(left), Form::Bool(right)) => left == right,
        _ => left.is(right),
    }
}
