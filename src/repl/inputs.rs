//! The inputs that have been run. A function from one can fail during another, and must be found again.

use crate::execution::Failure;
use crate::source::{Source, Span};
use crate::types::tree::Program;

/// Each input, with the offset at which it would start if they were all one text.
#[derive(Default)]
pub struct Inputs(Vec<(u32, Source)>);

impl Inputs {
    /// Takes in a program's source, and moves the program's spans past those of the earlier ones.
    pub(super) fn add(&mut self, source: Source, program: &mut Program) {
        let start = self.0.last().map_or(0, |(start, last)| start + last.text().len() as u32 + 1);
        let nodes = program.nodes.iter_mut().map(|node| &mut node.span);
        for span in nodes.chain(program.variables.iter_mut().map(|variable| &mut variable.span)) {
            *span = Span { start: span.start + start, end: span.end + start };
        }
        self.0.push((start, source));
    }

    /// Reports a failure in the input where it happened.
    pub fn render(&self, failure: &Failure) -> String {
        let (start, source) = &self.0[self.0.partition_point(|(start, _)| *start <= failure.span.start) - 1];
        let local = |span: &Span| {
            let offset = span.start.checked_sub(*start)?;
            (offset as usize <= source.text().len()).then(|| Span::at(offset))
        };
        let waiting = failure.waiting.iter().filter_map(local).collect();
        Failure { span: Span::at(failure.span.start - start), waiting, ..failure.clone() }
            .render(source, None)
    }
}
