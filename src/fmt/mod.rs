//! The formatter. It walks the tree and the tokens together, so that no token or comment can be lost,
//! and builds a document for Wadler's algorithm ("A prettier printer"): each group of possible line breaks
//! is taken as a whole, unless the group fits on one line.
//!
//! A possible break that the author took is a certain one, so it breaks its group too:
//!
//! ```text
//! if a then 1 else if b then 2          if a then 1
//!     else 3                      ⟹     else if b then 2
//!                                       else 3
//! ```

mod arms;
mod body;
mod brackets;
mod breaks;
mod chain;
mod control;
mod expression;
mod forms;
mod page;
mod phrase;
mod printer;
mod shape;
#[cfg(test)]
mod tests;

use printer::Printer;
use shape::shape;

use crate::diagnostic::Diagnostic;
use crate::source::{Source, limits};
use crate::syntax::tree::Syntax;
use crate::syntax::{Mode, Verdict, parse};

pub struct Formatted {
    /// Its lines end in `\n`.
    pub text: String,
    /// Where the old indentation disagreed with the meaning, which the new one follows.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub enum Refusal {
    Syntax,
    /// The new text would be past a limit on size.
    TooLarge,
    /// The new text would be another program, which is a bug in the formatter.
    MeaningChanged,
}

/// Breaks choose the layout, so those that one pass adds can change what the next one does: `}` and `else`
/// share a line once `}` starts one. Passes are made until the text is settled, which takes two or three.
const MOST_PASSES: usize = 8;

pub fn format(source: &Source) -> Result<Formatted, Refusal> {
    let original = parse(source, Mode::Program);
    if original.verdict != Verdict::Sound {
        return Err(Refusal::Syntax);
    }
    let mut latest = None;
    for _ in 0..MOST_PASSES {
        let (input, syntax) = latest.as_ref().map_or((source, &original.syntax), |(text, tree)| (text, tree));
        let output = Source::new(source.name(), Printer::print(input, syntax));
        if output.text() == input.text() {
            break;
        }
        let syntax = reparse(&output, source, &original.syntax)?;
        latest = Some((output, syntax));
    }
    let text = latest.as_ref().map_or(source, |(output, _)| output).text().to_owned();
    Ok(Formatted { text, warnings: original.diagnostics })
}

/// The tree of `result`, if it is that of the `source` that it was formatted from.
fn reparse(result: &Source, source: &Source, original: &Syntax) -> Result<Syntax, Refusal> {
    let parsed = parse(result, Mode::Program);
    match parsed.verdict {
        _ if source.encode(result.text()).len() > limits::FILE_SIZE => Err(Refusal::TooLarge),
        Verdict::Abandoned => Err(Refusal::TooLarge),
        Verdict::Sound if shape(source, original).eq(shape(result, &parsed.syntax)) => Ok(parsed.syntax),
        _ => Err(Refusal::MeaningChanged),
    }
}
