//! Recognises, in a program that has been rejected, the habits of other languages and of lecture notes.
//!
//! Such a habit often gives an error far from itself, or several. So the parser knows nothing of them. Each is
//! a rule here, which looks at the tokens around one place and says how L3 would put them:
//!
//! ```text
//! while c do a; b done      the checker only finds that `done` is not defined
//! while c do (a; b)         what `closers` suggests
//! ```
//!
//! A rule rewrites one thing, and the text is then checked again, so it may leave other habits in place.
//! Foreign names that change no grammar, such as `True`, are in `types/check/foreign.rs`.

mod assignment;
mod c;
mod closers;
mod comments;
mod data;
mod equations;
mod extent;
mod haskell;
mod library;
mod ml;
mod notes;
mod python;
mod returns;
mod rewrite;
mod scan;
mod slips;
#[cfg(test)]
mod tests;
mod words;

pub use scan::Evidence;
use scan::Scan;

use super::Parse;
use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// Recognises a habit at the token with this index.
type Rule = fn(&Scan, usize) -> Option<Diagnostic>;

/// These go first, and look past a syntax error, since the other rules need their tokens out of the way.
const EVERYWHERE: &[&[Rule]] = &[comments::RULES, words::RULES, closers::RULES];

/// At one token, the earlier rule wins.
const UP_TO_SYNTAX_ERROR: &[&[Rule]] = &[
    notes::RULES,
    c::RULES,
    python::RULES,
    ml::RULES,
    haskell::RULES,
    equations::RULES,
    assignment::RULES,
    library::RULES,
    data::RULES,
    slips::RULES,
];

const MOST_GUESSES: usize = 6;

/// Errors that say which habits the text shows: the first that is certain, or else some guesses.
pub fn recognise(source: &Source, parse: &Parse, evidence: &Evidence) -> Vec<Diagnostic> {
    let scan = Scan::new(source, parse, evidence);
    let end = parse.syntax.lexemes.len() - 1;
    let passes = EVERYWHERE
        .chunks(1)
        .map(|rules| (rules, end))
        .chain([(UP_TO_SYNTAX_ERROR, parse.stuck.unwrap_or(end))]);
    let mut guesses = Vec::new();
    for (rules, last) in passes {
        for index in (0..=last).take_while(|_| !scan.is_exhausted()) {
            for found in rules.iter().copied().flatten().filter_map(|rule| rule(&scan, index)) {
                if !found.is_guess() {
                    return vec![found];
                }
                guesses.push(found);
            }
        }
    }
    guesses.truncate(MOST_GUESSES);
    // What a `return` skips shows only when all else has its proper shape.
    guesses.extend(returns::early_or_final(&scan));
    guesses
}
