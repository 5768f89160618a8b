//! Derivations: of a program's type, of its value, and of one small step.

mod evaluation;
mod step;
mod subtyping;
pub mod trace;
mod typing;

pub use evaluation::evaluation;
use index_vec::{IndexVec, define_index_type};
pub use step::step;
pub use typing::typing;

use crate::render::notation::{Legend, Phrase};
use crate::semantics::rule::{FAILS, Sheets};
use crate::source::Span;

define_index_type! { pub struct InferenceId = u32; }

/// A tree of inferences, in which each comes after its premises, so that the root is last.
#[derive(Default)]
pub struct Derivation {
    pub inferences: IndexVec<InferenceId, Inference>,
    /// The environments and stores that the judgements mention.
    pub legend: Legend,
}

pub struct Inference {
    pub rule: &'static str,
    pub judgement: Phrase,
    pub premises: Vec<InferenceId>,
    /// The source of the term that the judgement is about.
    pub span: Option<Span>,
    /// Why no rule gives this judgement.
    pub failure: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Deriving {
    pub sheets: Sheets,
    /// A longer term ends in `…`. The premises show what it leaves out.
    pub longest_term: usize,
}

impl Deriving {
    fn longest_among(self, judgements: usize) -> usize {
        self.longest_term.min(room_among(judgements))
    }
}

/// The bytes that one judgement may take. Each repeats its part of the program, so the more there are, the less.
pub fn room_among(judgements: usize) -> usize {
    const MOST_TEXT: usize = 10_000_000;
    (MOST_TEXT / judgements.max(1)).clamp(100, 100_000)
}

impl Derivation {
    pub fn root(&self) -> InferenceId {
        self.inferences.last_idx()
    }

    fn infer(
        &mut self,
        rule: &'static str,
        judgement: Phrase,
        premises: Vec<InferenceId>,
        span: Option<Span>,
    ) -> InferenceId {
        self.inferences.push(Inference { rule, judgement, premises, span, failure: None })
    }

    fn mark_failed(&mut self, id: InferenceId, reason: &str) {
        let inference = &mut self.inferences[id];
        (inference.rule, inference.failure) = (FAILS, Some(reason.to_owned()));
    }
}
