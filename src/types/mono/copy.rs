//! The copy of each kind of node and pattern.

use super::{Copier, Meaning};
use crate::stack::with_room;
use crate::types::tree::{Arm, Kind, NodeId, Pattern, PatternId, PatternKind, Tag, VariableId};
use crate::types::{EXN, TypeId};

impl Copier<'_> {
    /// `ty` is the copy's type. If the node is a `let`, its variables have their copies already.
    pub(super) fn kind(&mut self, from: NodeId, ty: TypeId) -> Kind {
        use Kind::*;
        let node = &self.source.nodes[from];
        match node.kind {
            Int(_) | Bool(_) | String(_) | Skip | Raise | Predefined(_) | Lock(_) | Unlock(_) => {
                node.kind.clone()
            }
            Variable(variable) => Variable(self.variable(variable, node.ty)),
            CellContents(cell) => CellContents(self.variable(cell, self.source.variables[cell].ty)),
            Library(ref name, definition) => Library(name.clone(), self.node(definition)),
            Constructor(tag) => Constructor(self.tag(tag, ty)),

            Negate(operand) => Negate(self.node(operand)),
            Not(operand) => Not(self.node(operand)),
            Arithmetic(operator, left, right) => Arithmetic(operator, self.node(left), self.node(right)),
            Compare(operator, left, right) => Compare(operator, self.node(left), self.node(right)),
            And(left, right) => And(self.node(left), self.node(right)),
            Or(left, right) => Or(self.node(left), self.node(right)),
            Concatenate(left, right) => Concatenate(self.node(left), self.node(right)),

            Tuple(ref components) => Tuple(components.iter().map(|&it| self.node(it)).collect()),
            Record(ref fields) => Record(fields.iter().map(|it| (it.0.clone(), self.node(it.1))).collect()),
            Component(position, tuple) => Component(position, self.node(tuple)),
            Field(ref label, record) => Field(label.clone(), self.node(record)),
            Inject(side, argument) => Inject(side, self.node(argument)),
            List(ref items) => List(items.iter().map(|&it| self.node(it)).collect()),
            Cons(head, tail) => Cons(self.node(head), self.node(tail)),

            Ref(contents) => Ref(self.node(contents)),
            Deref(cell) => Deref(self.node(cell)),
            Assign { target, value } => Assign { target: self.node(target), value: self.node(value) },
            Element { array, index } => Element { array: self.node(array), index: self.node(index) },
            SetElement { array, index, value } => {
                SetElement { array: self.node(array), index: self.node(index), value: self.node(value) }
            }

            Function { parameter, body } => {
                Function { parameter: self.bind(parameter), body: self.node(body) }
            }
            Apply { function, argument } => {
                Apply { function: self.node(function), argument: self.node(argument) }
            }
            Fix(functional) => Fix(self.node(functional)),
            Let { .. } | LetRec { .. } => self.binding(from, Self::node),
            // A datatype's instances are made where they are used, and have no declaration.
            Datatypes { body, .. } => Datatypes { declared: Vec::new(), body: self.node(body) },
            Exception { declared, body } => {
                Exception { declared: self.types.constructor_of(EXN, declared), body: self.node(body) }
            }

            Sequence(first, second) => Sequence(self.node(first), self.node(second)),
            DoReturn(first, second) => DoReturn(self.node(first), self.node(second)),
            If { condition, then, otherwise } => If {
                condition: self.node(condition),
                then: self.node(then),
                otherwise: otherwise.map(|it| self.node(it)),
            },
            While { condition, body } => While { condition: self.node(condition), body: self.node(body) },
            For { counter, from, to, body } => For {
                counter: self.declare(counter),
                from: self.node(from),
                to: self.node(to),
                body: self.node(body),
            },
            Case { subject, ref arms } => Case { subject: self.node(subject), arms: self.arms(arms) },
            Try { body, handler } => Try { body: self.node(body), handler: self.node(handler) },
            Handle { body, ref arms } => Handle { body: self.node(body), arms: self.arms(arms) },
            RaiseValue(exception) => RaiseValue(self.node(exception)),

            Parallel(left, right) => Parallel(self.node(left), self.node(right)),
            Choice(left, right) => Choice(self.node(left), self.node(right)),
            Await { guard, body } => Await { guard: self.node(guard), body: self.node(body) },

            Ascribe(operand, _) => Ascribe(self.node(operand), ty),
            Upcast(operand) => Upcast(self.node(operand)),
            Unbound(_) | Mismatch(_) | Missing => unreachable!("the program was accepted"),
        }
    }

    /// A `let` or `let rec` whose variables have their copies. `copy_body` is given the source's body.
    pub(super) fn binding(
        &mut self,
        from: NodeId,
        copy_body: impl FnOnce(&mut Self, NodeId) -> NodeId,
    ) -> Kind {
        match self.source.nodes[from].kind {
            Kind::Let { pattern, value, body } => Kind::Let {
                pattern: self.pattern(pattern),
                value: self.node(value),
                body: copy_body(self, body),
            },
            Kind::LetRec { ref functions, body } => {
                let functions = functions.iter().map(|&(name, value)| (self.binder(name), self.node(value)));
                Kind::LetRec { functions: functions.collect(), body: copy_body(self, body) }
            }
            _ => unreachable!("the node is a `let`"),
        }
    }

    fn arms(&mut self, arms: &[Arm]) -> Vec<Arm> {
        let copy = |arm: &Arm| Arm {
            pattern: self.bind(arm.pattern),
            guard: arm.guard.map(|guard| self.node(guard)),
            body: self.node(arm.body),
        };
        arms.iter().map(copy).collect()
    }

    /// Copies a pattern and its variables.
    fn bind(&mut self, pattern: PatternId) -> PatternId {
        self.source.bound_by(pattern).into_iter().for_each(|variable| _ = self.declare(variable));
        self.pattern(pattern)
    }

    fn pattern(&mut self, from: PatternId) -> PatternId {
        use PatternKind::*;
        let Pattern { ref kind, ty, span } = self.source.patterns[from];
        self.budget().count_parts(1);
        let ty = self.types.ground(ty);
        let kind = with_room(|| match *kind {
            Wildcard | Int(_) | Bool(_) | String(_) | Skip => kind.clone(),
            Bind(variable) => Bind(self.binder(variable)),
            Tuple(ref components) => Tuple(self.patterns(components)),
            Record(ref fields) => {
                Record(fields.iter().map(|it| (it.0.clone(), self.pattern(it.1))).collect())
            }
            Or(ref sides) => Or(self.patterns(sides)),
            As(inner, variable) => As(self.pattern(inner), self.binder(variable)),
            Inject(side, inner) => Inject(side, self.pattern(inner)),
            Constructor(tag, argument) => Constructor(self.tag(tag, ty), argument.map(|it| self.pattern(it))),
            List(ref items) => List(self.patterns(items)),
            Cons(head, tail) => Cons(self.pattern(head), self.pattern(tail)),
            Annotated(inner, _) => {
                let inner = self.pattern(inner);
                Annotated(inner, self.patterns[inner].ty)
            }
        });
        self.patterns.push(Pattern { kind, ty, span })
    }

    fn patterns(&mut self, patterns: &[PatternId]) -> Vec<PatternId> {
        patterns.iter().map(|&pattern| self.pattern(pattern)).collect()
    }

    fn binder(&self, variable: VariableId) -> VariableId {
        let Meaning::Copy(copy) = self.meanings[variable] else {
            unreachable!("the variable was just copied")
        };
        copy
    }

    fn tag(&self, tag: Tag, ty: TypeId) -> Tag {
        match tag {
            Tag::Nil | Tag::Nothing | Tag::Just => tag,
            Tag::Declared(constructor) => Tag::Declared(self.types.constructor(constructor, ty)),
        }
    }
}
