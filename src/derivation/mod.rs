//! Why a program has its type and its value, as data: derivations and traces. `render` puts them into words.

mod citation;
mod evaluation;
mod judgement;
mod labels;
mod shapes;
mod step;
pub mod stepper;
mod subtyping;
pub mod trace;
mod typing;

pub use citation::{Citation, Condition};
pub use evaluation::{evaluation, evaluation_from};
use index_vec::{IndexVec, define_index_type};
pub use judgement::{Assumption, Context, ContextId, Judgement, Path, Shape, State};
use rustc_hash::FxHashMap;
pub use step::step;
pub use typing::typing;

use crate::semantics::rule::{BigRule, SmallRule, TypingRule};
use crate::semantics::world::{Cells, World};
use crate::types::tree::Program;
use crate::types::{Name, TypeId, Types};

define_index_type! { pub struct InferenceId = u32; }

/// A tree of inferences, in which each comes after its premises, so that the root is last.
pub struct Derivation<'a> {
    pub program: &'a Program,
    pub cells: Cells,
    /// In a derivation, a record's labels may be in any order.
    pub types: &'a Types,
    pub contexts: IndexVec<ContextId, Context>,
    pub inferences: IndexVec<InferenceId, Inference>,
    /// While it is being made, the type of each variable in scope, by its level.
    variables: FxHashMap<u32, TypeId>,
}

pub struct Inference {
    pub rule: Result<Rule, Fault>,
    pub judgement: Judgement,
    pub premises: Vec<InferenceId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    Typing(TypingRule),
    Small(SmallRule),
    Big(BigRule),
}

/// Why no rule gives a judgement.
pub enum Fault {
    Unbound(Name),
    Mismatch {
        found: TypeId,
        needed: TypeId,
    },
    /// Any other error that the checker found, in its words.
    Rejected(String),
    /// A run-time error, in its words.
    Failed(String),
    Blocked,
}

/// The bytes that one judgement may take. Each repeats its part of the program, so the more there are, the less.
pub fn room_among(judgements: usize) -> usize {
    const MOST_TEXT: usize = 10_000_000;
    (MOST_TEXT / judgements.max(1)).clamp(100, 100_000)
}

impl<'a> Derivation<'a> {
    fn new(program: &'a Program, world: &World) -> Self {
        let (cells, types) = (world.cells.clone(), &program.types);
        Self {
            program,
            cells,
            types,
            contexts: IndexVec::new(),
            inferences: IndexVec::new(),
            variables: FxHashMap::default(),
        }
    }

    pub fn root(&self) -> InferenceId {
        self.inferences.last_idx()
    }

    fn infer(
        &mut self,
        rule: Result<Rule, Fault>,
        judgement: Judgement,
        premises: Vec<InferenceId>,
    ) -> InferenceId {
        self.inferences.push(Inference { rule, judgement, premises })
    }
}
