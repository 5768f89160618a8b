//! Ways to reach the parts of Core without naming every kind of statement.

use super::{Atom, Block, End, Function, Label, Operation, Primitive, Statement, Variable};
use crate::stack::with_room;

/// How a variable is used at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Called,
    /// Called from elsewhere: by a new thread, or as the program fails.
    Spawned,
    Value,
}

impl Statement {
    /// The atoms in the statement itself, and not in blocks inside it.
    pub fn operands(&self) -> &[Atom] {
        match self {
            Self::Let { operands, .. } | Self::Loop { arguments: operands, .. } => operands,
            Self::Functions { .. } | Self::Join { .. } | Self::Try { .. } => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Atom] {
        match self {
            Self::Let { operands, .. } | Self::Loop { arguments: operands, .. } => operands,
            Self::Functions { .. } | Self::Join { .. } | Self::Try { .. } => &mut [],
        }
    }

    pub fn uses(&self) -> impl Iterator<Item = (Variable, Usage)> {
        let first = match self {
            Self::Let { operation: Operation::Call, .. } => Usage::Called,
            Self::Let { operation: Operation::Parallel | Operation::OnUncaught, .. } => Usage::Spawned,
            _ => Usage::Value,
        };
        uses(self.operands(), first)
    }

    /// The values that it brings into scope. Functions are not among them.
    pub fn bound(&self) -> &[Variable] {
        match self {
            Self::Let { target, .. } => std::slice::from_ref(target),
            Self::Join { parameters, .. } | Self::Loop { parameters, .. } => parameters,
            Self::Functions { .. } | Self::Try { .. } => &[],
        }
    }

    /// The target, the primitive and the operands, if it applies a primitive.
    pub fn as_primitive(&self) -> Option<(Variable, Primitive, &[Atom])> {
        let Self::Let { target, operation: Operation::Primitive(primitive), operands, .. } = self else {
            return None;
        };
        Some((*target, *primitive, operands))
    }

    pub fn is_loop(&self) -> bool {
        matches!(self, Self::Loop { .. })
    }

    pub fn label(&self) -> Option<Label> {
        match self {
            Self::Join { label, .. } | Self::Loop { label, .. } => Some(*label),
            _ => None,
        }
    }

    pub fn functions(&self) -> &[Function] {
        match self {
            Self::Functions { functions, .. } => functions,
            _ => &[],
        }
    }

    pub fn functions_mut(&mut self) -> &mut [Function] {
        match self {
            Self::Functions { functions, .. } => functions,
            _ => &mut [],
        }
    }

    /// The block inside it that belongs to the same function.
    pub fn body(&self) -> Option<&Block> {
        match self {
            Self::Join { body, .. } | Self::Try { body } => Some(body),
            Self::Let { .. } | Self::Functions { .. } | Self::Loop { .. } => None,
        }
    }

    pub fn body_mut(&mut self) -> Option<&mut Block> {
        match self {
            Self::Join { body, .. } | Self::Try { body } => Some(body),
            Self::Let { .. } | Self::Functions { .. } | Self::Loop { .. } => None,
        }
    }
}

impl End {
    pub fn operands(&self) -> &[Atom] {
        match self {
            Self::Return(atom) | Self::Switch { subject: atom, .. } => std::slice::from_ref(atom),
            Self::Jump(_, operands) | Self::TailCall(operands) => operands,
            Self::Raise(_) | Self::Reraise | Self::Abandon | Self::Unreachable => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Atom] {
        match self {
            Self::Return(atom) | Self::Switch { subject: atom, .. } => std::slice::from_mut(atom),
            Self::Jump(_, operands) | Self::TailCall(operands) => operands,
            Self::Raise(_) | Self::Reraise | Self::Abandon | Self::Unreachable => &mut [],
        }
    }

    pub fn uses(&self) -> impl Iterator<Item = (Variable, Usage)> {
        uses(self.operands(), if matches!(self, Self::TailCall(_)) { Usage::Called } else { Usage::Value })
    }

    pub fn arms(&self) -> impl Iterator<Item = &Block> {
        let (cases, default) = match self {
            Self::Switch { cases, default, .. } => (cases.as_slice(), Some(&**default)),
            _ => (&[][..], None),
        };
        cases.iter().map(|case| &case.1).chain(default)
    }

    pub fn arms_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let (cases, default) = match self {
            Self::Switch { cases, default, .. } => (cases.as_mut_slice(), Some(&mut **default)),
            _ => (&mut [][..], None),
        };
        cases.iter_mut().map(|case| &mut case.1).chain(default)
    }
}

fn uses(operands: &[Atom], first: Usage) -> impl Iterator<Item = (Variable, Usage)> {
    let usages = std::iter::once(first).chain(std::iter::repeat(Usage::Value));
    operands.iter().zip(usages).filter_map(|(atom, usage)| Some((atom.variable()?, usage)))
}

impl Block {
    /// The uses in the block itself, and not in blocks inside it.
    pub fn uses(&self) -> impl Iterator<Item = (Variable, Usage)> {
        self.statements.iter().flat_map(Statement::uses).chain(self.end.uses())
    }

    /// The atoms in the block itself.
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        self.statements.iter_mut().flat_map(Statement::operands_mut).chain(self.end.operands_mut())
    }

    /// The operands of each call in the block itself.
    pub fn calls(&self) -> impl Iterator<Item = &[Atom]> {
        let inner = self.statements.iter().filter_map(|statement| match statement {
            Statement::Let { operation: Operation::Call, operands, .. } => Some(operands.as_slice()),
            _ => None,
        });
        inner.chain(matches!(self.end, End::TailCall(_)).then(|| self.end.operands()))
    }

    pub fn calls_mut(&mut self) -> impl Iterator<Item = &mut Vec<Atom>> {
        let inner = self.statements.iter_mut().filter_map(|statement| match statement {
            Statement::Let { operation: Operation::Call, operands, .. } => Some(operands),
            _ => None,
        });
        inner.chain(if let End::TailCall(operands) = &mut self.end { Some(operands) } else { None })
    }

    /// The functions that the block itself defines.
    pub fn functions(&self) -> impl Iterator<Item = &Function> {
        self.statements.iter().flat_map(Statement::functions)
    }

    pub fn functions_mut(&mut self) -> impl Iterator<Item = &mut Function> {
        self.statements.iter_mut().flat_map(Statement::functions_mut)
    }

    /// The blocks directly inside it that belong to the same function.
    pub fn children(&self) -> impl Iterator<Item = &Block> {
        self.statements.iter().filter_map(Statement::body).chain(self.end.arms())
    }

    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        self.statements.iter_mut().filter_map(Statement::body_mut).chain(self.end.arms_mut())
    }

    /// Visits it and then every block inside it that belongs to the same function.
    pub fn walk_local<'a>(&'a self, visit: &mut impl FnMut(&'a Block)) {
        visit(self);
        with_room(|| self.children().for_each(|child| child.walk_local(visit)));
    }

    /// Visits every block inside it that belongs to the same function, and then itself.
    pub fn walk_local_mut(&mut self, visit: &mut impl FnMut(&mut Block)) {
        with_room(|| self.children_mut().for_each(|child| child.walk_local_mut(visit)));
        visit(self);
    }

    /// Visits it and then every block inside it, the bodies of functions too.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Block)) {
        self.walk_local(&mut |block| {
            visit(block);
            with_room(|| block.functions().for_each(|function| function.body.walk(visit)));
        });
    }

    /// Visits every block inside it, the bodies of functions too, and then itself.
    pub fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Block)) {
        self.walk_local_mut(&mut |block| {
            with_room(|| block.functions_mut().for_each(|function| function.body.walk_mut(visit)));
            visit(block);
        });
    }

    /// The number of statements and ends in it, at any depth; or `None` as soon as that passes `limit`.
    pub fn size_within(&self, limit: usize) -> Option<usize> {
        let mut size = self.statements.len() + 1;
        limit.checked_sub(size)?;
        for inner in self.children().chain(self.functions().map(|function| &function.body)) {
            size += with_room(|| inner.size_within(limit - size))?;
        }
        Some(size)
    }
}
