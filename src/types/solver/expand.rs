//! Reading the solution off: a type with its unknowns replaced.

use rustc_hash::FxHashMap;

use super::{Solver, State};
use crate::stack::with_room;
use crate::types::TypeId;

/// What [`Solver::expand`] leaves in a type, and its earlier answers. The default leaves only free unknowns.
#[derive(Default)]
pub struct Expansion {
    keeps_abbreviations: bool,
    keeps_bounded_unknowns: bool,
    done: FxHashMap<TypeId, TypeId>,
}

impl Expansion {
    pub fn keeping_abbreviations() -> Self {
        Self { keeps_abbreviations: true, ..Self::default() }
    }

    /// For a type of which more may yet be learnt.
    pub fn deciding_nothing() -> Self {
        Self { keeps_bounded_unknowns: true, ..Self::keeping_abbreviations() }
    }
}

impl Solver {
    /// The type with each unknown replaced by its solution or its default.
    pub fn expand(&self, ty: TypeId, expansion: &mut Expansion) -> TypeId {
        if self.types.is_closed(ty) && (expansion.keeps_abbreviations || !self.types.has_abbreviation(ty)) {
            return ty;
        }
        if let Some(&expanded) = expansion.done.get(&ty) {
            return expanded;
        }
        let expanded = with_room(|| match self.unknown(ty) {
            Some(unknown)
                if expansion.keeps_bounded_unknowns && !matches!(unknown.state, State::Solved(_)) =>
            {
                ty
            }
            Some(unknown) => self.default_of(unknown).map_or(ty, |inner| self.expand(inner, expansion)),
            None => {
                let top = self.types[self.types.unfold(ty)].clone();
                self.intern(top.map_parts(|part| self.expand(part, expansion)))
            }
        });
        expansion.done.insert(ty, expanded);
        expanded
    }
}
