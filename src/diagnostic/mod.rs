//! What `l3` has to say about a program, as data.

use crate::source::{Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub primary: Label,
    /// Other places that explain the message.
    pub related: Vec<Label>,
    pub notes: Vec<String>,
    pub mends: Vec<Mend>,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// A change to the source that would answer a diagnostic.
#[derive(Clone, Debug)]
pub struct Mend {
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            primary: Label { span, text: String::new() },
            related: Vec::new(),
            notes: Vec::new(),
            mends: Vec::new(),
        }
    }

    pub fn render(&self, source: &Source, _colour: bool) -> String {
        let place = source.position(self.primary.span.start);
        format!("{}:{}:{}: {}", source.name(), place.line, place.column, self.message)
    }
}
