//! Precedence, as the parser and the printer both apply it.
//!
//! A term is open on a side if it has, along that side, a form that a neighbour could reach into. `1 + if a then b else c`
//! is open on the right at the level of `else`, so it cannot be the left operand of a `+` without brackets.

use crate::sheet::grammar::{Associativity, Edge};

/// The loosest forms along one side of a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Opening {
    level: Option<u16>,
    /// Whether one of them has no precedence that the sheet states.
    is_vague: bool,
}

impl Opening {
    /// The side of a form that has this edge, and at it a part with this opening.
    pub fn through(edge: Edge, part: Self) -> Self {
        let loosest = |level: u16| Some(part.level.map_or(level, |inner| inner.min(level)));
        match edge {
            Edge::Closed => Self::default(),
            Edge::Unlisted => Self { is_vague: true, ..part },
            Edge::AtMost(level) => Self { level: loosest(level), is_vague: true },
            Edge::Listed(level, _) => Self { level: loosest(level), ..part },
        }
    }

    /// Whether a term with this opening may stand at an edge. `side` is the side of the form that the edge is on.
    pub fn may_stand_at(self, edge: Edge, side: Associativity) -> bool {
        match (edge, self.level) {
            (Edge::Listed(outer, associativity), Some(inner)) => {
                inner > outer || (inner == outer && associativity == side)
            }
            _ => true,
        }
    }

    /// Whether there it could not be read in another way.
    pub fn is_safe_at(self, edge: Edge, side: Associativity) -> bool {
        match edge {
            Edge::Closed => true,
            Edge::Unlisted => self == Self::default(),
            Edge::AtMost(outer) => !self.is_vague && self.level.is_none_or(|inner| inner > outer),
            Edge::Listed(..) => !self.is_vague && self.may_stand_at(edge, side),
        }
    }
}
