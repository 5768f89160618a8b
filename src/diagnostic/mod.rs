//! What `l3` has to say about a program, as data.

mod draft;
mod json;
mod render;
mod repair;
mod suggestion;

pub use repair::{Findings, review};
pub use suggestion::{Confidence, Edit, Suggestion};

use crate::source::{Span, limits};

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
    pub suggestions: Vec<Suggestion>,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            primary: Label { span, text: String::new() },
            related: Vec::new(),
            notes: Vec::new(),
            suggestions: Vec::new(),
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// The refusal of a program that is past one of the [`limits`].
    pub fn past_limit(span: Span, problem: &str, limit: usize, unit: &str) -> Self {
        Self::error(span, format!("{problem}: the limit is {} {unit}", limits::figure(limit)))
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Sets the words under the primary span.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.primary.text = text.into();
        self
    }

    pub fn related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.related.push(Label { span, text: text.into() });
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn suggest(mut self, suggestion: Suggestion) -> Self {
        self.suggestions.push(suggestion);
        self
    }

    /// Adds suggestions of which at most one is right, as guesses.
    pub fn guess(mut self, rivals: impl IntoIterator<Item = Suggestion>) -> Self {
        self.suggestions.extend(rivals.into_iter().map(Suggestion::unsure));
        self
    }

    pub fn is_guess(&self) -> bool {
        self.suggestions.first().is_some_and(|it| it.confidence == Confidence::Guess)
    }
}

/// Collects diagnostics, up to [`limits::DIAGNOSTICS`] of each severity.
#[derive(Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Diagnostics {
    pub fn push(&mut self, mut diagnostic: Diagnostic) {
        let (count, kind) = match diagnostic.severity {
            Severity::Error => (&mut self.errors, "errors"),
            Severity::Warning => (&mut self.warnings, "warnings"),
        };
        *count += 1;
        if *count == limits::DIAGNOSTICS {
            diagnostic.notes.push(format!("that makes {count} {kind}; any more are not shown"));
        }
        if *count <= limits::DIAGNOSTICS {
            self.kept.push(diagnostic);
        }
    }

    /// The error that was kept with this message.
    pub fn find_error(&mut self, message: &str) -> Option<&mut Diagnostic> {
        self.kept.iter_mut().find(|it| it.is_error() && it.message == message)
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// Whether another error would be dropped, and so is not worth wording.
    pub fn is_full(&self) -> bool {
        self.errors >= limits::DIAGNOSTICS
    }

    pub fn has_room_for_warnings(&self) -> bool {
        self.warnings < limits::DIAGNOSTICS
    }

    pub fn into_vec(self) -> Vec<Diagnostic> {
        self.kept
    }
}
