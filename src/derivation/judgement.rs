//! What an inference concludes.

use std::rc::Rc;

use index_vec::define_index_type;

use crate::semantics::big::Environment;
use crate::semantics::term::Term;
use crate::semantics::world::Snapshot;
use crate::source::Span;
use crate::types::{Name, TypeId};

pub enum Judgement {
    /// `Γ ⊢ e : T`, where Γ may be empty. If it rests on a judgement that fails, it has no type.
    Typing { context: Option<ContextId>, term: Term, ty: Option<TypeId> },
    /// `T <: T'`
    Subtyping { sub: TypeId, sup: TypeId },
    /// `⟨e, σ⟩ → ⟨e', σ'⟩`
    Step { from: State, to: State, redex: Path },
    /// `⟨e, σ⟩ →* ⟨e', σ'⟩`
    Steps { from: State, to: State },
    /// `ρ ⊢ e, σ ⇓ v, σ'`. Rules that substitute have no ρ, and an evaluation that fails has no result.
    Evaluation { environment: Option<Environment>, from: State, to: Option<State>, shape: Shape },
}

/// What an evaluation concludes. The Verona sheet has all three, and L3's only the last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// `⟨E, s⟩ ⇓ v`, for an expression that leaves the store alone.
    Value,
    /// `⟨C, s⟩ ⇓ s'`, for a command.
    Store,
    /// `⟨C, s⟩ ⇓ ⟨r, s'⟩`
    Both,
}

/// `⟨e, σ⟩`
#[derive(Clone)]
pub struct State {
    pub term: Term,
    pub store: Rc<Snapshot>,
}

define_index_type! { pub struct ContextId = u32; }

/// `Γ, x : T, …`
pub struct Context {
    pub outer: Option<ContextId>,
    pub assumptions: Vec<Assumption>,
}

/// `x : T`, or `x : ∀'a. T` if it is polymorphic.
pub struct Assumption {
    pub name: Name,
    /// Only those that `ty` mentions.
    pub generics: Vec<TypeId>,
    pub ty: TypeId,
}

/// The parts that lead from a term to its redex. The judgements of one step each have an end of the same list.
pub struct Path {
    pub(super) whole: Rc<[usize]>,
    pub(super) start: usize,
}

impl Path {
    pub fn parts(&self) -> &[usize] {
        &self.whole[self.start..]
    }
}

impl Judgement {
    /// The term that it is about.
    pub fn subject(&self) -> Option<&Term> {
        match self {
            Self::Typing { term, .. } => Some(term),
            Self::Subtyping { .. } => None,
            Self::Step { from, .. } | Self::Steps { from, .. } | Self::Evaluation { from, .. } => {
                Some(&from.term)
            }
        }
    }

    pub fn span(&self) -> Option<Span> {
        self.subject().map(|term| term.span())
    }
}
