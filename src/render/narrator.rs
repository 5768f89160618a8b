//! The states and moves of a graph in words, for a program of the whole language.

use serde_json::{Value, json};

use super::notation::{Names, Printer};
use crate::explore::graph::{LONGEST_STORE, Move, Stored};
use crate::semantics::world::{Cells, Snapshot};
use crate::source::{Source, Span};
use crate::types::tree::Program;

/// What a report needs to be told of a graph's states and moves.
pub trait Narrator {
    type Label;
    type Step;

    fn state(&self, label: &Self::Label) -> String;
    /// One line of a schedule.
    fn columns(&self, step: &Self::Step) -> Vec<String>;
    fn caption(&self, step: &Self::Step) -> String;
    fn json(&self, step: &Self::Step) -> Value;
    /// The source that took the step, and a number for its thread.
    fn origin(&self, step: &Self::Step) -> (Option<Span>, u32);
}

pub struct ProgramNarrator<'a> {
    source: &'a Source,
    names: Names<'a>,
}

/// How many characters of the source stand for a move.
const LONGEST_QUOTATION: usize = 48;

impl Narrator for ProgramNarrator<'_> {
    type Label = Stored;
    type Step = Move;

    fn state(&self, store: &Stored) -> String {
        store.as_ref().map(|store| self.store(store)).unwrap_or_default()
    }

    fn columns(&self, step: &Move) -> Vec<String> {
        let position = self.source.position(step.span.start);
        let place = format!("{}:{}:{}", self.source.name(), position.line, position.column);
        vec![mover(step), place, self.quote(step), self.store(&step.store)]
    }

    fn caption(&self, step: &Move) -> String {
        format!("{}, line {}: {}", mover(step), self.source.position(step.span.start).line, self.quote(step))
    }

    fn json(&self, step: &Move) -> Value {
        let position = self.source.position(step.span.start);
        json!({"thread": thread(step), "line": position.line, "column": position.column, "source": self.quote(step)})
    }

    fn origin(&self, step: &Move) -> (Option<Span>, u32) {
        (Some(step.span), step.thread.iter().sum())
    }
}

impl<'a> ProgramNarrator<'a> {
    pub fn new(program: &'a Program, cells: &'a Cells, source: &'a Source) -> Self {
        Self { source, names: Names::new(program, cells) }
    }

    fn store(&self, store: &Snapshot) -> String {
        Printer::new(&self.names).within(LONGEST_STORE).store(store).text().to_owned()
    }

    /// The start of the expression that took the step, on one line.
    fn quote(&self, step: &Move) -> String {
        let words: Vec<_> =
            self.source.text()[step.span.range()].split_whitespace().take(LONGEST_QUOTATION).collect();
        let text = words.join(" ").replace(char::is_control, "\u{fffd}");
        match text.char_indices().nth(LONGEST_QUOTATION) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text,
        }
    }
}

fn mover(step: &Move) -> String {
    if step.thread.is_empty() { "main".into() } else { format!("thread {}", thread(step)) }
}

/// `2.1` is the first thread of a `||` inside the second.
fn thread(step: &Move) -> String {
    step.thread.iter().map(u32::to_string).collect::<Vec<_>>().join(".")
}
