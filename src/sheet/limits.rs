//! Where work on a sheet stops. `docs/sheets.md` states these figures for users.

use std::fmt;
use std::rc::Rc;

use crate::source::limits::figure;

/// Sorts in a sheet. A set of them, with the built-in ones, is one word.
pub const SORTS: usize = 50;
/// Sheets that extend one another.
pub const ANCESTORS: usize = 16;
/// Ways to write out the operators of one production or rule.
pub const OPERATOR_CHOICES: usize = 1_000;
/// Index letters in one rule.
pub const INDICES: usize = 4;
/// Items in a sequence that a rule with `…` is applied to.
pub const SEQUENCE: usize = 64;
/// Premises and side conditions in one rule, as written.
pub const PREMISES: usize = 100;
/// Steps spent on the readings of one term.
pub const PARSING_STEPS: usize = 3_000_000;
/// Nodes in a term that is read, substituted into or stepped.
pub const TERM_SIZE: usize = 200_000;
/// Bits in an integer.
pub const INTEGER_BITS: usize = 100_000;
/// Terms that one transitive relation, or one permutation, is followed to.
pub const RELATED: usize = 1_000;
/// Judgements that one search tries to derive, unless it is told otherwise.
pub const JUDGEMENTS: usize = 100_000;

/// Why a search may have missed a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    Judgements(usize),
    Depth(usize),
    /// A judgement was needed to derive itself, by these rules.
    Loop(Vec<Rc<str>>),
    Related,
    TermSize,
    IntegerBits,
    Sequence,
    /// A term that nothing gives could be any of too many.
    Unknown,
}

impl fmt::Display for Bound {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (limit, unit) = match self {
            Self::Judgements(limit) => (*limit, "judgements"),
            Self::Depth(limit) => (*limit, "premises, one above another"),
            Self::Related => (RELATED, "related terms"),
            Self::TermSize => (TERM_SIZE, "nodes in a term"),
            Self::IntegerBits => (INTEGER_BITS, "bits in an integer"),
            Self::Sequence => (SEQUENCE, "items in a sequence"),
            Self::Loop(rules) => {
                let rules = rules.join(", ");
                return write!(formatter, "the search loops: by {rules}, a judgement is its own premise");
            }
            Self::Unknown => {
                return formatter
                    .write_str("a rule leaves a term open, and not every choice of it can be tried");
            }
        };
        write!(formatter, "the search stopped at the limit of {} {unit}", figure(limit))
    }
}
