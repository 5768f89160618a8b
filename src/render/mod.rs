//! Traces and derivations in each output format.

pub mod html;
mod json;
mod latex;
mod layout;
pub mod notation;
mod picture;
mod report;
mod text;

use std::io::{self, Write};

pub use report::{GraphFormat, Report};
pub use text::Terminal;

use crate::derivation::Derivation;
use crate::derivation::trace::{Stage, Trace};
use crate::source::Source;
use notation::{Phrase, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For the terminal, and as wide as it is
    Text,
    /// A whole document for pdflatex
    Latex,
    /// One self-contained page
    Html,
    /// For other programs
    Json,
}

impl Format {
    /// How much of a term a judgement shows: a page has less room than a file.
    pub fn longest_term(self) -> usize {
        if matches!(self, Self::Text | Self::Latex) { 600 } else { 100_000 }
    }
}

pub struct Renderer<'a> {
    pub format: Format,
    pub terminal: Terminal,
    pub source: &'a Source,
    pub output: &'a mut dyn Write,
}

impl Renderer<'_> {
    pub fn derivation(self, title: &str, derivation: &Derivation) -> io::Result<()> {
        match self.format {
            Format::Text => self.terminal.derivation(derivation, self.output),
            Format::Latex => latex::derivation(title, derivation, self.output),
            Format::Html => html::derivation(title, derivation, self.source, self.output),
            Format::Json => json::derivation(derivation, self.output),
        }
    }

    pub fn trace(self, trace: &mut Trace) -> io::Result<()> {
        match self.format {
            Format::Text => self.terminal.trace(trace, self.output),
            Format::Latex => latex::trace(trace, self.output),
            Format::Html => html::trace(trace, self.source, self.output),
            Format::Json => json::trace(trace.unabridged(), self.output),
        }
    }
}

/// One line of a trace, before it is broken to fit.
enum Row {
    /// The number of a step, and its rules.
    Step(u64, Phrase),
    Configuration(Phrase),
    /// What a step printed, a configuration's type, or how the run ends.
    Remark(Phrase),
}

impl Stage {
    fn rows(&self) -> Vec<Row> {
        let remark =
            |kind: &str, text: &str| Row::Remark(Phrase::of(kind, Style::Code).with(text, Style::Code));
        let mut rows = Vec::new();
        if !self.rules.is_empty() {
            rows.push(Row::Step(self.number, Phrase::of(&listed(&self.rules), Style::Code)));
        }
        rows.extend(self.output.lines().map(|line| remark("prints ", line)));
        rows.push(Row::Configuration(self.term.with_store(&self.store)));
        if let Some(typing) = &self.typing {
            let locations: Vec<_> =
                typing.locations.iter().map(|(name, ty)| format!("{name} : {ty}")).collect();
            let context = locations.join(", ") + if locations.is_empty() { "" } else { " " };
            rows.push(match &typing.ty {
                Some(ty) => Row::Remark(
                    Phrase::of(&context, Style::Code).sign("⊢ ").with(&format!("e : {ty}"), Style::Code),
                ),
                None => remark("", "this has no type"),
            });
        }
        if let Some((words, output)) = &self.last_words {
            rows.extend(output.lines().map(|line| remark("prints ", line)).chain([remark("", words)]));
        }
        rows
    }
}

/// Deep recursion uses one rule thousands of times over, which is better counted than read.
fn listed(rules: &[&str]) -> String {
    const MOST_REPEATS: usize = 8;
    let run = |run: &[&str]| {
        if run.len() > MOST_REPEATS { format!("{} ({} times)", run[0], run.len()) } else { run.join(", ") }
    };
    rules.chunk_by(|rule, next| rule == next).map(run).collect::<Vec<_>>().join(", ")
}
