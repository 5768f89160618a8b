//! From the typed tree to a term.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Binder, Form, Opening, Origin, Pattern, Spelling, Term, Variable};
use crate::execution::Cause;
use crate::stack::with_room;
use crate::types::tree::{
    self, Arm, Kind, Node, NodeId, PatternId, PatternKind, Predefined, Program, Tag, VariableId,
};

/// How much a term keeps of what only the type checker needs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// Nothing, so that a call under an ascription is still a tail call.
    Running,
    /// The ascriptions that the program wrote as expressions.
    Reading,
    /// Every node of the typing derivation.
    Typing,
}

pub struct Builder<'a> {
    program: &'a Program,
    detail: Detail,
    /// What each variable met so far stands for.
    meanings: FxHashMap<VariableId, Term>,
    /// How many variables are in scope.
    level: u32,
    /// The variables met that are neither bound nor given, as in an input to the REPL that is only typed.
    pub free: Vec<VariableId>,
}

impl<'a> Builder<'a> {
    /// `outer` gives a closed term for each variable that is bound around the program.
    pub fn new(
        program: &'a Program,
        detail: Detail,
        outer: impl IntoIterator<Item = (VariableId, Term)>,
    ) -> Self {
        Self { program, detail, meanings: outer.into_iter().collect(), level: 0, free: Vec::new() }
    }

    pub fn term(&mut self, id: NodeId) -> Term {
        let level = self.level;
        let term = with_room(|| self.node(id));
        self.level = level;
        term
    }

    /// The variables that a `let` or `let rec` binds, and a term that gives what each stands for.
    pub fn declaration(mut self, id: NodeId) -> (Vec<VariableId>, Term) {
        let term = self.term(id);
        let bound = match &term.form {
            Form::Let(binder) => binder.pattern.variables(),
            _ => term
                .parts
                .first()
                .map_or_else(Vec::new, |functions| functions.function_names().iter().collect()),
        };
        let is_bound = |meaning: &Term| match &meaning.form {
            Form::Variable(variable) => bound.iter().any(|bound| Rc::ptr_eq(bound, variable)),
            _ => false,
        };
        let mut declared: Vec<_> =
            self.meanings.into_iter().filter(|(_, meaning)| is_bound(meaning)).collect();
        declared.sort_by_key(|(variable, _)| self.program.variables[*variable].span);
        let (variables, uses): (_, Vec<_>) = declared.into_iter().unzip();
        (variables, term.clone().with_part(1, Term::new(Form::Declared, uses, term.origin)))
    }

    fn node(&mut self, id: NodeId) -> Term {
        let node = &self.program.nodes[id];
        let (origin, level) = (self.origin(node), self.level);
        let (form, parts) = match node.kind {
            Kind::Ascribe(inner, _) if self.detail == Detail::Running => return self.term(inner),
            Kind::Upcast(inner)
            | Kind::Mismatch(inner)
            | Kind::Datatypes { body: inner, .. }
            | Kind::Exception { body: inner, .. }
                if self.detail < Detail::Typing =>
            {
                return self.term(inner);
            }
            Kind::Variable(variable) => return self.variable(variable, origin),
            Kind::CellContents(cell) => return self.cell_contents(cell, origin),
            Kind::List(ref items) => return self.list(items, origin),
            Kind::Parallel(..) => return self.threads(id, &mut 0),
            Kind::Choice(left, right) => {
                let sides = self.terms(&[left, right]);
                (Form::Choice([opening(&sides[0]), opening(&sides[1])]), sides)
            }

            // A binder brings its variables into scope, so it is built just before the parts that see them.
            Kind::Function { parameter, body } => {
                (Form::Function(self.binder(parameter).into()), vec![self.term(body)])
            }
            Kind::Let { pattern, value, body } => {
                let value = self.term(value);
                (Form::Let(self.binder(pattern).into()), vec![value, self.term(body)])
            }
            Kind::LetRec { ref functions, body } => {
                let names = functions.iter().map(|(name, _)| self.bind(*name)).collect();
                let functions: Vec<_> = functions.iter().map(|(_, function)| self.term(*function)).collect();
                let functions = Term::new(Form::Functions(names), functions, origin);
                (Form::LetRec(level), vec![functions, self.term(body)])
            }
            Kind::For { counter, from, to, body } => {
                let (from, to) = (self.term(from), self.term(to));
                let counter = Binder { level, pattern: Pattern::Bind(self.bind(counter)) };
                (Form::For(counter.into()), vec![from, to, self.term(body)])
            }
            Kind::Case { subject, ref arms } => self.arms(Form::Case, subject, arms),
            Kind::Handle { body, ref arms } => self.arms(Form::Handle, body, arms),

            Kind::Int(ref number) => (Form::Int(number.clone().into()), vec![]),
            Kind::Bool(truth) => (Form::Bool(truth), vec![]),
            Kind::String(ref text) => (Form::String(text.clone()), vec![]),
            Kind::Skip => (Form::Skip, vec![]),
            Kind::Raise => (Form::Raise(Cause::UncaughtRaise), vec![]),
            Kind::RaiseValue(exception) => (Form::RaiseValue, self.terms(&[exception])),
            Kind::Library(ref name, definition) => (Form::Library(name.clone()), self.terms(&[definition])),
            Kind::Exception { declared, body } => (Form::Exception(declared), self.terms(&[body])),
            Kind::Predefined(function) => (Form::Predefined(function), vec![]),
            Kind::Constructor(Tag::Nil) => (Form::Nil(Spelling::Constructors), vec![]),
            Kind::Constructor(tag) => (Form::Constructor(tag), vec![]),
            Kind::Negate(operand) => (Form::Negate, self.terms(&[operand])),
            Kind::Not(operand) => (Form::Not, self.terms(&[operand])),
            Kind::Arithmetic(operator, left, right) => {
                (Form::Arithmetic(operator), self.terms(&[left, right]))
            }
            Kind::Compare(operator, left, right) => {
                (Form::Compare(operator, self.program.nodes[left].ty), self.terms(&[left, right]))
            }
            Kind::And(left, right) => (Form::And, self.terms(&[left, right])),
            Kind::Or(left, right) => (Form::Or, self.terms(&[left, right])),
            Kind::Concatenate(left, right) => (Form::Concatenate, self.terms(&[left, right])),
            Kind::Tuple(ref items) => (Form::Tuple, self.terms(items)),
            Kind::Record(ref fields) => {
                let (labels, values): (Vec<_>, Vec<_>) = fields.iter().cloned().unzip();
                (Form::Record(labels.into()), self.terms(&values))
            }
            Kind::Component(position, tuple) => (Form::Component(position), self.terms(&[tuple])),
            Kind::Field(ref label, record) => (Form::Field(label.clone()), self.terms(&[record])),
            Kind::Inject(side, operand) => (Form::Inject(side), self.terms(&[operand])),
            Kind::Cons(head, tail) => (Form::Cons(Spelling::Constructors), self.terms(&[head, tail])),
            Kind::Ref(operand) => (Form::Ref, self.terms(&[operand])),
            Kind::Deref(operand) => (Form::Deref, self.terms(&[operand])),
            Kind::Assign { target, value } => (Form::Assign, self.terms(&[target, value])),
            Kind::Element { array, index } => (Form::Element, self.terms(&[array, index])),
            Kind::SetElement { array, index, value } => {
                (Form::SetElement, self.terms(&[array, index, value]))
            }
            Kind::Apply { function, argument } => (Form::Apply, self.terms(&[function, argument])),
            Kind::Fix(operand) => (Form::Fix, self.terms(&[operand])),
            Kind::Datatypes { ref declared, body } => {
                (Form::Datatypes(declared.as_slice().into()), self.terms(&[body]))
            }
            Kind::Sequence(first, second) => (Form::Sequence, self.terms(&[first, second])),
            Kind::DoReturn(first, second) => (Form::DoReturn, self.terms(&[first, second])),
            Kind::If { condition, then, otherwise } => (
                Form::If,
                [condition, then].into_iter().chain(otherwise).map(|part| self.term(part)).collect(),
            ),
            Kind::While { condition, body } => (Form::While, self.terms(&[condition, body])),
            Kind::Try { body, handler } => (Form::Try, self.terms(&[body, handler])),
            Kind::Await { guard, body } => (Form::Await, self.terms(&[guard, body])),
            Kind::Lock(ref mutex) => (Form::Lock(mutex.clone()), vec![]),
            Kind::Unlock(ref mutex) => (Form::Unlock(mutex.clone()), vec![]),
            Kind::Ascribe(operand, written) => (Form::Ascribe(written), self.terms(&[operand])),
            Kind::Upcast(operand) => (Form::Upcast, self.terms(&[operand])),
            Kind::Mismatch(operand) => (Form::Mismatch, self.terms(&[operand])),
            Kind::Unbound(ref name) => (Form::Unbound(name.clone()), vec![]),
            Kind::Missing => (Form::Unbound("_".into()), vec![]),
        };
        Term::new(form, parts, origin)
    }

    fn origin(&self, node: &Node) -> Origin {
        let Program { types, nodes, variables, .. } = self.program;
        // A run needs the types of few terms, so most polymorphic values can be used as they are.
        let needed = match node.kind {
            Kind::Compare(_, left, _) => Some(nodes[left].ty),
            _ if self.detail > Detail::Running => Some(node.ty),
            Kind::Predefined(Predefined::Print | Predefined::Show) => Some(node.ty),
            Kind::Variable(variable) => (variables[variable].ty != node.ty).then_some(node.ty),
            _ => None,
        };
        Origin { span: node.span, ty: node.ty, is_generic: needed.is_some_and(|ty| types.has_variable(ty)) }
    }

    fn arms(&mut self, form: fn(Rc<[Binder]>) -> Form, subject: NodeId, arms: &[Arm]) -> (Form, Vec<Term>) {
        let (level, mut binders, mut parts) = (self.level, Vec::new(), vec![self.term(subject)]);
        for arm in arms {
            binders.push(self.binder(arm.pattern));
            let (guard, body) = (arm.guard.map(|guard| self.term(guard)), self.term(arm.body));
            let origin = body.origin;
            parts.push(
                guard.into_iter().fold(body, |body, guard| Term::new(Form::Guarded, [guard, body], origin)),
            );
            self.level = level;
        }
        (form(binders.into()), parts)
    }

    /// Brings into scope a variable that is neither bound nor given.
    pub fn assume(&mut self, id: VariableId) {
        self.free.push(id);
        self.bind(id);
    }

    fn cell_contents(&mut self, cell: VariableId, origin: Origin) -> Term {
        let cell = self.variable(cell, Origin { ty: self.program.variables[cell].ty, ..origin });
        match cell.as_location() {
            Some(location) => Term::leaf(Form::CellContents(location), origin),
            None => Term::new(Form::Deref, [cell], origin),
        }
    }

    fn terms(&mut self, ids: &[NodeId]) -> Vec<Term> {
        ids.iter().map(|id| self.term(*id)).collect()
    }

    fn variable(&mut self, id: VariableId, origin: Origin) -> Term {
        if !self.meanings.contains_key(&id) {
            self.assume(id);
        }
        let (meaning, declared) = (&self.meanings[&id], &self.program.variables[id]);
        match meaning.form {
            Form::Variable(_) | Form::Location(_) => Term::leaf(meaning.form.clone(), origin),
            _ => meaning.specialised(&declared.generics, declared.ty, origin.ty, &self.program.types),
        }
    }

    fn list(&mut self, items: &[NodeId], origin: Origin) -> Term {
        let nil = Term::leaf(Form::Nil(Spelling::Brackets), origin);
        let prepend = |rest, item| Term::new(Form::Cons(Spelling::Brackets), [item, rest], origin);
        self.terms(items).into_iter().rfold(nil, prepend)
    }

    /// Numbers the sides of a chain of `||`s, of which `count` have been seen.
    fn threads(&mut self, id: NodeId, count: &mut u32) -> Term {
        let node = &self.program.nodes[id];
        let Kind::Parallel(left, right) = node.kind else {
            *count += 1;
            return self.term(id);
        };
        let [(first, left), (second, right)] = [left, right].map(|side| {
            let term = with_room(|| self.threads(side, count));
            (if matches!(self.program.nodes[side].kind, Kind::Parallel(..)) { 0 } else { *count }, term)
        });
        Term::new(Form::Parallel([first, second]), [left, right], self.origin(node))
    }

    fn bind(&mut self, id: VariableId) -> Rc<Variable> {
        // A later side of `|` binds what the first did.
        if let Some(Form::Variable(bound)) = self.meanings.get(&id).map(|meaning| &meaning.form) {
            return Rc::clone(bound);
        }
        let tree::Variable { name, ty, generics, .. } = self.program.variables[id].clone();
        let variable = Rc::new(Variable { name, level: self.level, ty, generics });
        self.meanings.insert(id, Term::leaf(Form::Variable(Rc::clone(&variable)), Origin::NONE));
        self.level += 1;
        variable
    }

    fn binder(&mut self, id: PatternId) -> Binder {
        Binder { level: self.level, pattern: self.pattern(id) }
    }

    fn pattern(&mut self, id: PatternId) -> Pattern {
        let patterns = &self.program.patterns;
        with_room(|| match &patterns[id].kind {
            PatternKind::String(text) => Pattern::String(text.clone()),
            PatternKind::Record(fields) => Pattern::Record(
                fields.iter().map(|(label, _)| label.clone()).collect(),
                fields.iter().map(|(_, field)| self.pattern(*field)).collect(),
            ),
            PatternKind::Or(sides) => Pattern::Or(sides.iter().map(|side| self.pattern(*side)).collect()),
            PatternKind::As(inner, name) => {
                Pattern::As(Box::new([self.pattern(*inner), Pattern::Bind(self.bind(*name))]))
            }
            PatternKind::Wildcard => Pattern::Wildcard,
            PatternKind::Bind(variable) => Pattern::Bind(self.bind(*variable)),
            PatternKind::Int(number) => Pattern::Int(number.clone().into()),
            PatternKind::Bool(truth) => Pattern::Bool(*truth),
            PatternKind::Skip => Pattern::Skip,
            PatternKind::Tuple(items) => {
                Pattern::Tuple(items.iter().map(|item| self.pattern(*item)).collect())
            }
            PatternKind::List(items) => Pattern::List(items.iter().map(|item| self.pattern(*item)).collect()),
            PatternKind::Inject(side, inner) => Pattern::Inject(*side, self.pattern(*inner).into()),
            PatternKind::Constructor(tag, inner) => {
                Pattern::Constructor(*tag, inner.map(|inner| self.pattern(inner).into()))
            }
            PatternKind::Annotated(inner, written) => Pattern::Annotated {
                inner: self.pattern(*inner).into(),
                ty: patterns[*inner].ty,
                written: *written,
            },
            PatternKind::Cons(..) => {
                let (mut items, mut rest) = (Vec::new(), id);
                while let PatternKind::Cons(head, tail) = patterns[rest].kind {
                    items.push(self.pattern(head));
                    rest = tail;
                }
                items.push(self.pattern(rest));
                Pattern::Cons(items)
            }
        })
    }
}

fn opening(mut side: &Term) -> Opening {
    loop {
        match side.form {
            Form::Sequence | Form::Ascribe(_) => side = &side.parts[0],
            Form::Await | Form::Lock(_) => return Opening::Guard,
            Form::Choice([left, right]) => {
                return Opening::Choice(left.alternatives() + right.alternatives());
            }
            _ => return Opening::Other,
        }
    }
}
