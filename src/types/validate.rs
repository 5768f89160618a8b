//! A second opinion on an accepted program: each node must be an exact instance of its typing rule.
//! It infers nothing, so it is short enough to trust.

use super::tree::{Comparison, Kind, NodeId, Pattern, PatternId, PatternKind, Program, Side, Tag};
use super::{Type, TypeId, Types};
use crate::stack::with_room;

/// Panics at the first node or pattern that breaks its rule.
pub fn validate(program: &Program) {
    let rules = Rules { program, types: &program.types };
    for (id, node) in program.nodes.iter_enumerated() {
        let holds = rules.scalar(id).or_else(|| rules.data(id)).unwrap_or_else(|| rules.control(id));
        assert!(holds, "{node:?} cannot have type {}", program.types.display(node.ty));
    }
    for pattern in &program.patterns {
        assert!(rules.pattern(pattern), "{pattern:?} cannot have type {}", program.types.display(pattern.ty));
    }
}

struct Rules<'p> {
    program: &'p Program,
    types: &'p Types,
}

impl Rules<'_> {
    fn of(&self, node: NodeId) -> TypeId {
        self.program.nodes[node].ty
    }

    fn all(&self, nodes: &[NodeId], ty: Type) -> bool {
        nodes.iter().all(|&node| self.types[self.of(node)] == ty)
    }

    fn is_command(&self, node: NodeId) -> bool {
        matches!(self.types[self.of(node)], Type::Unit | Type::Proc)
    }

    fn is_subtype(&self, lower: TypeId, upper: TypeId) -> bool {
        lower == upper
            || with_room(|| match (&self.types[lower], &self.types[upper]) {
                (Type::Unit, Type::Proc) => true,
                (&Type::Function(a, r), &Type::Function(b, s)) => {
                    self.is_subtype(b, a) && self.is_subtype(r, s)
                }
                (&Type::Sum(a, r), &Type::Sum(b, s)) => self.is_subtype(a, b) && self.is_subtype(r, s),
                (Type::Tuple(a), Type::Tuple(b)) => {
                    a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| self.is_subtype(a, b))
                }
                (record @ Type::Record(_), Type::Record(needed)) => needed
                    .iter()
                    .all(|(label, b)| record.field(label).is_some_and(|a| self.is_subtype(a, *b))),
                _ => false,
            })
    }

    /// Whether the constructor makes a `result` from an `argument`.
    fn constructs(&self, tag: Tag, argument: Option<TypeId>, result: TypeId) -> bool {
        match (tag, &self.types[result]) {
            (Tag::Nil, Type::List(_)) | (Tag::Nothing, Type::Maybe(_)) => argument.is_none(),
            (Tag::Just, &Type::Maybe(item)) => argument == Some(item),
            (Tag::Declared(id), &Type::Data(datatype)) => {
                (self.types.constructors[id].datatype, self.types.constructors[id].argument)
                    == (datatype, argument)
            }
            _ => false,
        }
    }

    fn injects(&self, side: Side, part: TypeId, sum: TypeId) -> bool {
        matches!(self.types[sum], Type::Sum(left, right) if part == if side == Side::Left { left } else { right })
    }

    fn scalar(&self, id: NodeId) -> Option<bool> {
        Some(match self.program.nodes[id].kind {
            Kind::Int(_) => self.all(&[id], Type::Int),
            Kind::Bool(_) => self.all(&[id], Type::Bool),
            Kind::String(_) => self.all(&[id], Type::String),
            Kind::Skip | Kind::Lock(_) | Kind::Unlock(_) => self.all(&[id], Type::Unit),
            Kind::Negate(a) => self.all(&[id, a], Type::Int),
            Kind::Not(a) => self.all(&[id, a], Type::Bool),
            Kind::Arithmetic(_, a, b) => self.all(&[id, a, b], Type::Int),
            Kind::And(a, b) | Kind::Or(a, b) => self.all(&[id, a, b], Type::Bool),
            Kind::Concatenate(a, b) => self.all(&[id, a, b], Type::String),
            Kind::Compare(test, a, b) => {
                let operands = [Type::Int, Type::Bool, Type::String, Type::Unit];
                let allowed = if matches!(test, Comparison::Equal | Comparison::NotEqual) { 4 } else { 1 };
                self.all(&[id], Type::Bool)
                    && operands.into_iter().take(allowed).any(|ty| self.all(&[a, b], ty))
            }
            _ => return None,
        })
    }

    fn data(&self, id: NodeId) -> Option<bool> {
        let (ty, variables) = (self.of(id), &self.program.variables);
        let stores = |value| {
            if self.program.dialect.variants.assign_value {
                ty == self.of(value)
            } else {
                self.all(&[id], Type::Unit)
            }
        };
        Some(match &self.program.nodes[id].kind {
            Kind::Variable(variable) => variables[*variable].ty == ty,
            Kind::CellContents(cell) => self.types[variables[*cell].ty] == Type::Ref(ty),
            Kind::Constructor(tag) => match self.types[ty] {
                Type::Function(argument, result) => self.constructs(*tag, Some(argument), result),
                _ => self.constructs(*tag, None, ty),
            },
            Kind::Tuple(parts) => self.all(&[id], Type::Tuple(parts.iter().map(|&it| self.of(it)).collect())),
            Kind::Record(fields) => {
                fields.len() == self.types[ty].parts().len()
                    && fields.iter().all(|(label, it)| self.types[ty].field(label) == Some(self.of(*it)))
            }
            Kind::Component(index, tuple) => {
                matches!(&self.types[self.of(*tuple)], Type::Tuple(parts) if parts[*index as usize] == ty)
            }
            Kind::Field(label, record) => self.types[self.of(*record)].field(label) == Some(ty),
            Kind::Inject(side, part) => self.injects(*side, self.of(*part), ty),
            Kind::List(items) => {
                matches!(self.types[ty], Type::List(item) if items.iter().all(|&it| self.of(it) == item))
            }
            Kind::Cons(head, tail) => self.all(&[id, *tail], Type::List(self.of(*head))),
            Kind::Ref(content) => self.all(&[id], Type::Ref(self.of(*content))),
            Kind::Deref(cell) => self.all(&[*cell], Type::Ref(ty)),
            Kind::Assign { target, value } => {
                self.all(&[*target], Type::Ref(self.of(*value))) && stores(*value)
            }
            Kind::Element { array, index } => {
                self.all(&[*array], Type::Array(ty)) && self.all(&[*index], Type::Int)
            }
            Kind::SetElement { array, index, value } => {
                self.all(&[*array], Type::Array(self.of(*value)))
                    && self.all(&[*index], Type::Int)
                    && stores(*value)
            }
            _ => return None,
        })
    }

    fn control(&self, id: NodeId) -> bool {
        let (ty, Program { patterns, variables, dialect, .. }) = (self.of(id), self.program);
        let same = |node: &NodeId| self.of(*node) == ty;
        let is_bool = |node: &NodeId| self.all(&[*node], Type::Bool);
        let repeats = |body| self.is_command(id) && (same(body) || dialect.variants.assign_value);
        match &self.program.nodes[id].kind {
            Kind::Raise | Kind::Predefined(_) => true,
            Kind::Function { parameter, body } => {
                self.all(&[id], Type::Function(patterns[*parameter].ty, self.of(*body)))
            }
            Kind::Apply { function, argument } => {
                self.all(&[*function], Type::Function(self.of(*argument), ty))
            }
            Kind::Fix(it) => {
                matches!(self.types[ty], Type::Function(..)) && self.all(&[*it], Type::Function(ty, ty))
            }
            Kind::Let { pattern, value, body } => patterns[*pattern].ty == self.of(*value) && same(body),
            Kind::LetRec { functions, body } => {
                functions.iter().all(|&(name, it)| variables[name].ty == self.of(it) && self.is_function(it))
                    && same(body)
            }
            Kind::Datatypes { body, .. } | Kind::DoReturn(_, body) | Kind::Ascribe(body) => same(body),
            Kind::Sequence(first, rest) => {
                (self.is_command(*first) || dialect.variants.assign_value) && same(rest)
            }
            Kind::If { condition, then, otherwise } => {
                is_bool(condition) && same(then) && otherwise.as_ref().map_or(self.is_command(id), same)
            }
            Kind::While { condition, body } => is_bool(condition) && repeats(body),
            Kind::For { from, to, body, .. } => self.all(&[*from, *to], Type::Int) && repeats(body),
            Kind::Case { subject, arms } => {
                arms.iter().all(|(pattern, body)| patterns[*pattern].ty == self.of(*subject) && same(body))
            }
            Kind::Try { body, handler } => same(body) && same(handler),
            Kind::Parallel(a, b) => self.all(&[id], Type::Proc) && self.is_command(*a) && self.is_command(*b),
            Kind::Choice(a, b) => self.all(&[id, *a, *b], Type::Unit),
            Kind::Await { guard, body } => is_bool(guard) && self.all(&[id, *body], Type::Unit),
            Kind::Upcast(operand) => !same(operand) && self.is_subtype(self.of(*operand), ty),
            _ => false,
        }
    }

    fn is_function(&self, mut node: NodeId) -> bool {
        while let Kind::Ascribe(inner) | Kind::Upcast(inner) = self.program.nodes[node].kind {
            node = inner;
        }
        matches!(self.program.nodes[node].kind, Kind::Function { .. })
    }

    fn pattern(&self, pattern: &Pattern) -> bool {
        let (ty, of) = (&self.types[pattern.ty], |id: &PatternId| self.program.patterns[*id].ty);
        match &pattern.kind {
            PatternKind::Wildcard => true,
            PatternKind::Bind(variable) => self.program.variables[*variable].ty == pattern.ty,
            PatternKind::Int(_) => *ty == Type::Int,
            PatternKind::Bool(_) => *ty == Type::Bool,
            PatternKind::Skip => *ty == Type::Unit,
            PatternKind::Tuple(parts) => *ty == Type::Tuple(parts.iter().map(of).collect()),
            PatternKind::Inject(side, part) => self.injects(*side, of(part), pattern.ty),
            PatternKind::Constructor(tag, argument) => {
                self.constructs(*tag, argument.as_ref().map(of), pattern.ty)
            }
            PatternKind::List(items) => {
                matches!(*ty, Type::List(item) if items.iter().all(|it| of(it) == item))
            }
            PatternKind::Cons(head, tail) => *ty == Type::List(of(head)) && of(tail) == pattern.ty,
            PatternKind::Annotated(inner) => self.is_subtype(pattern.ty, of(inner)),
        }
    }
}
