//! The formatter. It walks the tree and the tokens together, so that no token or comment can be lost.

mod chain;
mod control;
mod expression;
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
use crate::syntax::{Mode, Verdict, parse};

pub struct Formatted {
    /// Its lines end in `\n`.
    pub text: String,
    /// Where the old indentation disagreed with the meaning, which the new one follows.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub enum Refusal {
    Syntax(Vec<Diagnostic>),
    /// The new text would be past a limit on size.
    TooLarge,
    /// The new text would be another program, which is a bug in the formatter.
    MeaningChanged,
}

pub fn format(source: &Source) -> Result<Formatted, Refusal> {
    let before = parse(source, Mode::Program);
    if before.verdict != Verdict::Sound {
        return Err(Refusal::Syntax(before.diagnostics));
    }
    let text = Printer::print(source, &before.syntax);
    let result = Source::new(source.name(), text.as_str());
    let after = parse(&result, Mode::Program);
    match after.verdict {
        _ if source.encode(&text).len() > limits::FILE_SIZE => Err(Refusal::TooLarge),
        Verdict::Abandoned => Err(Refusal::TooLarge),
        Verdict::Sound if shape(source, &before.syntax).eq(shape(&result, &after.syntax)) => {
            Ok(Formatted { text, warnings: before.diagnostics })
        }
        _ => Err(Refusal::MeaningChanged),
    }
}
