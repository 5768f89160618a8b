//! Core: the optimiser's IR, in A-normal form with join points.
//!
//! A block is a flat list of statements and an end, so a long program is not a deep one. Control is
//! structured: a [`Statement::Join`] is a forward label, a [`Statement::Loop`] a backward one, and no
//! jump leaves a function. Every variable and label is bound exactly once in the whole program.
//!
//! A-normal form is from Flanagan, Sabry, Duba and Felleisen, "The essence of compiling with continuations"
//! (1993).

mod builder;
mod flow;
mod origin;
mod primitive;
mod print;
mod rename;
mod signature;
mod tables;
mod uses;
mod value;
mod verify;
mod visit;

use index_vec::define_index_type;

pub use builder::{Builder, Emitter};
pub use flow::{Class, Flow};
pub use origin::{Origin, Parameter};
pub use primitive::{GlobalId, Primitive, Service, Shape};
pub use print::Separated;
pub use tables::Tables;
pub use uses::Uses;
pub use value::{Constant, Rep, Static, StaticId, Statics};
pub use visit::Usage;

use crate::dialect::{CellSetting, Ints};
use crate::execution::Cause;
use crate::source::Span;
use crate::stack::with_room;

define_index_type! { pub struct Variable = u32; }
define_index_type! {
    pub struct Label = u32;
    DISPLAY_FORMAT = "L{}";
}

pub struct Program {
    /// Returns unit, having printed the result and the store.
    pub body: Block,
    pub span: Span,
    pub tables: Tables,
    pub cells: Vec<CellSetting>,
    pub ints: Ints,
    /// Whether the seed matters: the program has threads or choices.
    pub is_random: bool,
    /// How much inlining has added so far, which its budget limits.
    pub inlined: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Variable(Variable),
    Constant(Constant),
}

#[derive(Default)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub end: End,
    pub end_span: Span,
}

pub enum Statement {
    Let {
        target: Variable,
        operation: Operation,
        operands: Vec<Atom>,
        span: Span,
    },
    /// The functions are in scope in each other's bodies. Where `recursive` is false, none uses that.
    Functions {
        functions: Vec<Function>,
        recursive: bool,
    },
    /// Runs the body. A jump to the label from there binds the parameters and goes on after this statement.
    Join {
        label: Label,
        parameters: Vec<Variable>,
        body: Block,
    },
    /// Binds the parameters. A jump to the label from later in the block binds them again and restarts here.
    Loop {
        label: Label,
        parameters: Vec<Variable>,
        arguments: Vec<Atom>,
    },
    /// Runs the body, which has no tail call. A raise there goes on after this statement.
    Try {
        body: Block,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Copy,
    Primitive(Primitive),
    /// The first operand is the function.
    Call,
    /// Calls the first operand, a closed function, on each of the other two, each in a thread of its own.
    Parallel,
    /// Names a closed function of no arguments, which is called just before a raise ends the program. The text
    /// that it writes goes in the error's message. A program has at most one, at its start.
    OnUncaught,
}

#[derive(Default)]
pub enum End {
    Return(Atom),
    Jump(Label, Vec<Atom>),
    /// The first operand is the function.
    TailCall(Vec<Atom>),
    /// On an int, or on a bool with the one case 1.
    Switch {
        subject: Atom,
        cases: Vec<(i64, Block)>,
        default: Box<Block>,
    },
    Raise(Cause),
    /// Raises again what was last raised.
    Reraise,
    /// Ends the program with what was last raised, whatever handlers there are.
    Abandon,
    #[default]
    Unreachable,
}

pub struct Function {
    pub name: Variable,
    pub parameters: Vec<Variable>,
    pub result: Rep,
    pub body: Block,
    pub span: Span,
}

impl Program {
    /// Takes every function out of a first-order program, which leaves the code that starts it.
    pub fn take_functions(&mut self) -> Vec<Function> {
        let mut all = Vec::new();
        self.body.statements.retain_mut(|statement| {
            let Statement::Functions { functions, .. } = statement else { return true };
            all.append(functions);
            false
        });
        all
    }
}

impl Atom {
    pub const UNIT: Self = Self::Constant(Constant::Unit);

    pub fn int(number: i64) -> Self {
        Constant::Int(number).into()
    }

    pub fn bool(truth: bool) -> Self {
        Constant::Bool(truth).into()
    }

    pub fn variable(self) -> Option<Variable> {
        match self {
            Self::Variable(variable) => Some(variable),
            Self::Constant(_) => None,
        }
    }

    pub fn constant(self) -> Option<Constant> {
        match self {
            Self::Variable(_) => None,
            Self::Constant(constant) => Some(constant),
        }
    }
}

impl From<Variable> for Atom {
    fn from(variable: Variable) -> Self {
        Self::Variable(variable)
    }
}

impl From<Constant> for Atom {
    fn from(constant: Constant) -> Self {
        Self::Constant(constant)
    }
}

impl End {
    pub fn branch(condition: Atom, then: Block, otherwise: Block) -> Self {
        Self::Switch { subject: condition, cases: vec![(1, then)], default: Box::new(otherwise) }
    }

    /// A switch whose subject is sure to be one of the cases.
    pub fn exhaustive(subject: Atom, mut cases: Vec<(i64, Block)>) -> Self {
        match cases.pop() {
            Some((_, last)) => Self::Switch { subject, cases, default: Box::new(last) },
            None => Self::Unreachable,
        }
    }

    pub fn tail_call(
        function: impl Into<Atom>,
        arguments: impl IntoIterator<Item = impl Into<Atom>>,
    ) -> Self {
        Self::TailCall(call_operands(function, arguments))
    }
}

/// The operands of a call: the function, then its arguments.
pub fn call_operands(
    function: impl Into<Atom>,
    arguments: impl IntoIterator<Item = impl Into<Atom>>,
) -> Vec<Atom> {
    std::iter::once(function.into()).chain(arguments.into_iter().map(Into::into)).collect()
}

impl Statement {
    pub fn copy(target: Variable, value: impl Into<Atom>, span: Span) -> Self {
        Self::Let { target, operation: Operation::Copy, operands: vec![value.into()], span }
    }

    pub fn primitive(target: Variable, primitive: Primitive, operands: Vec<Atom>, span: Span) -> Self {
        Self::Let { target, operation: Operation::Primitive(primitive), operands, span }
    }
}

impl Block {
    pub fn new(statements: Vec<Statement>, end: End, end_span: Span) -> Self {
        Self { statements, end, end_span }
    }

    pub fn into_parts(mut self) -> (Vec<Statement>, End, Span) {
        (std::mem::take(&mut self.statements), std::mem::take(&mut self.end), self.end_span)
    }

    pub fn prepend(&mut self, statements: Vec<Statement>) {
        self.statements.splice(..0, statements);
    }
}

impl Drop for Block {
    /// Dropping recurses as deep as blocks nest, so it too needs room.
    fn drop(&mut self) {
        let parts = (std::mem::take(&mut self.statements), std::mem::take(&mut self.end));
        with_room(|| drop(parts));
    }
}
