//! Flat: the back ends' IR. Top-level functions, each a graph of blocks over mutable registers.
//!
//! Closures are objects by now, and a closure call is a call of a function that dispatches on the tag,
//! so every call names its target. Units are gone. Every edge out of a block is in its [`Exit`].

mod build;
mod graph;
mod interval;
mod liveness;
mod print;
mod promote;
mod raising;
mod ranges;
mod simplify;
mod verify;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

pub use graph::Recursion;
pub use interval::Interval;
pub use liveness::{Liveness, RegisterSet};

pub use crate::core::{
    Class, Constant, GlobalId, Origin, Parameter, Primitive, Rep, Service, Shape, Static, StaticId, Statics,
};
use crate::dialect::{CellSetting, Ints};
use crate::execution::Cause;
use crate::source::Span;
use crate::types::Name;

define_index_type! {
    pub struct FunctionId = u32;
    DISPLAY_FORMAT = "f{}";
}
define_index_type! {
    pub struct BlockId = u32;
    DISPLAY_FORMAT = "b{}";
}
define_index_type! {
    pub struct Register = u32;
    DISPLAY_FORMAT = "r{}";
}

#[derive(Clone, Debug)]
pub struct Program {
    pub functions: IndexVec<FunctionId, Function>,
    /// Takes and returns nothing, and does not raise. It prints the result and the store itself.
    pub main: FunctionId,
    pub globals: IndexVec<GlobalId, Rep>,
    pub statics: Statics,
    /// What the arrays of a class can hold, where that is known.
    pub elements: FxHashMap<Class, Interval>,
    /// The store's cells, for [`Service::InitialInt`] and for a built program's arguments.
    pub cells: Vec<CellSetting>,
    pub ints: Ints,
    /// Whether the seed matters: the program has threads or choices.
    pub is_random: bool,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub origin: Origin,
    pub span: Span,
    /// The parameters are the first registers.
    pub parameter_count: usize,
    pub result: Rep,
    pub registers: IndexVec<Register, RegisterInfo>,
    /// In reverse postorder, all reachable, so only a loop's back edge goes to a block that is not later.
    /// Nothing jumps to the first.
    pub blocks: IndexVec<BlockId, Block>,
    /// Whether objects may move during a call of it.
    pub may_collect: bool,
    /// Whether it may leave by [`Exit::Propagate`], itself or through a tail call.
    pub may_raise: bool,
}

#[derive(Clone, Debug)]
pub struct RegisterInfo {
    /// Never [`Rep::Unit`].
    pub rep: Rep,
    /// The source variable that it holds, for the debugger.
    pub name: Option<Name>,
    pub origin: Origin,
    /// Pointers of different classes are never the same. Optimised code has one for each that is loaded or stored through.
    pub class: Option<Class>,
    /// All that an int is ever given.
    pub range: Interval,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Register(Register),
    Constant(Constant),
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
    pub exit_span: Span,
}

/// `target = operation(operands)`. The target may be one of the operands.
#[derive(Clone, Debug)]
pub struct Instruction {
    /// `None` exactly when the operation gives no value.
    pub target: Option<Register>,
    pub operation: Operation,
    pub operands: Vec<Operand>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Move,
    Primitive(Primitive),
    /// A call that may raise is the last instruction of its block, and the exit is [`Exit::IfRaised`].
    Call(FunctionId),
    /// Calls the function on each of the two operands, each in a new thread, and waits for both.
    /// The function returns nothing and does not raise.
    Parallel(FunctionId),
    /// Remembers the cause and this place for [`Exit::FailAsNoted`].
    NoteRaise(Cause),
}

#[derive(Clone, Debug, Default)]
pub enum Exit {
    Jump(BlockId),
    Branch {
        condition: Operand,
        then: BlockId,
        otherwise: BlockId,
    },
    /// On an int. The cases are sorted and distinct.
    Switch {
        subject: Operand,
        cases: Vec<(i64, BlockId)>,
        default: BlockId,
    },
    /// Follows a call that may raise. On the way to `raised` the call's target is not written.
    IfRaised {
        raised: BlockId,
        returned: BlockId,
    },
    Return(Option<Operand>),
    /// Takes no stack. If the callee raises, so does this function.
    TailCall(FunctionId, Vec<Operand>),
    /// Returns to the caller's [`Exit::IfRaised`], as having raised.
    Propagate,
    /// Ends the program with this error.
    Fail(Cause),
    /// Ends the program with the error of the last [`Operation::NoteRaise`].
    FailAsNoted,
    #[default]
    Unreachable,
}

/// Turns first-order Core into Flat, which is then optimised a little more if `optimise` is set.
pub fn flatten(source: crate::core::Program, optimise: bool) -> Program {
    let mut program = build::build(source, optimise);
    for function in &mut program.functions {
        simplify::simplify_graph(function);
        if optimise {
            promote::promote_cells(function);
        }
    }
    if optimise {
        ranges::remove_needless_checks(&mut program);
    }
    graph::find_collecting(&mut program);
    program.assert_valid();
    program
}

impl RegisterInfo {
    pub fn generated(rep: Rep) -> Self {
        Self { rep, name: None, origin: Origin::Generated, class: None, range: Interval::FULL }
    }
}

impl Operand {
    pub fn register(self) -> Option<Register> {
        match self {
            Self::Register(register) => Some(register),
            Self::Constant(_) => None,
        }
    }
}

impl Function {
    pub fn rep_of(&self, operand: Operand) -> Rep {
        match operand {
            Operand::Register(register) => self.registers[register].rep,
            Operand::Constant(constant) => constant.rep(),
        }
    }

    pub fn class_of(&self, operand: Operand) -> Option<Class> {
        self.registers[operand.register()?].class
    }

    /// Of an int.
    pub fn range_of(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Register(register) => self.registers[register].range,
            Operand::Constant(Constant::Int(number)) => Interval::only(number),
            Operand::Constant(_) => Interval::FULL,
        }
    }

    /// In instructions and blocks.
    pub fn size(&self) -> usize {
        self.blocks.iter().map(|block| 1 + block.instructions.len()).sum()
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> + Clone {
        self.blocks.iter().flat_map(|block| &block.instructions)
    }

    /// In how many places each register is written. Being a parameter counts as one.
    pub fn write_counts(&self) -> IndexVec<Register, usize> {
        let mut counts: IndexVec<_, _> =
            self.registers.indices().map(|register| usize::from(register < self.parameter_count)).collect();
        self.instructions()
            .filter_map(|instruction| instruction.target)
            .for_each(|target| counts[target] += 1);
        counts
    }

    /// The blocks that a back edge goes to, by index.
    pub fn loop_heads(&self) -> FixedBitSet {
        let back_edges = |(id, block): (BlockId, &Block)| {
            block.exit.successors().into_iter().filter(move |&next| next <= id)
        };
        self.blocks.iter_enumerated().flat_map(back_edges).map(|head| head.index()).collect()
    }

    pub fn parameters(&self) -> impl Iterator<Item = Register> + use<> {
        (0..self.parameter_count).map(Register::new)
    }
}

impl Program {
    /// Whether objects may move while the operation runs.
    pub fn may_collect(&self, operation: Operation) -> bool {
        match operation {
            Operation::Primitive(primitive) => primitive.may_collect(),
            Operation::Call(callee) => self.functions[callee].may_collect,
            Operation::Parallel(_) => true,
            Operation::Move | Operation::NoteRaise(_) => false,
        }
    }
}

impl Exit {
    pub fn successors(&self) -> Vec<BlockId> {
        match self {
            Self::Jump(next) => vec![*next],
            Self::Branch { then, otherwise, .. } => vec![*then, *otherwise],
            Self::Switch { cases, default, .. } => {
                cases.iter().map(|case| case.1).chain([*default]).collect()
            }
            Self::IfRaised { raised, returned } => vec![*returned, *raised],
            Self::Return(_) | Self::TailCall(..) => Vec::new(),
            Self::Propagate | Self::Fail(_) | Self::FailAsNoted | Self::Unreachable => Vec::new(),
        }
    }

    pub fn successors_mut(&mut self) -> impl Iterator<Item = &mut BlockId> {
        let successors = match self {
            Self::Jump(next) => vec![next],
            Self::Branch { then, otherwise, .. } => vec![then, otherwise],
            Self::Switch { cases, default, .. } => {
                cases.iter_mut().map(|case| &mut case.1).chain([default]).collect()
            }
            Self::IfRaised { raised, returned } => vec![returned, raised],
            Self::Return(_) | Self::TailCall(..) => Vec::new(),
            Self::Propagate | Self::Fail(_) | Self::FailAsNoted | Self::Unreachable => Vec::new(),
        };
        successors.into_iter()
    }

    pub fn operands(&self) -> &[Operand] {
        match self {
            Self::Branch { condition: operand, .. } | Self::Switch { subject: operand, .. } => {
                std::slice::from_ref(operand)
            }
            Self::Return(value) => value.as_slice(),
            Self::TailCall(_, arguments) => arguments,
            Self::Jump(_) | Self::IfRaised { .. } => &[],
            Self::Propagate | Self::Fail(_) | Self::FailAsNoted | Self::Unreachable => &[],
        }
    }
}
