//! Diagnostics, their suggestions as quick fixes, and formatting.

use gen_lsp_types as lsp;

use super::document::Document;
use crate::diagnostic::{Diagnostic, Edit, Label};
use crate::fmt;
use crate::source::Span;

impl Document {
    pub(super) fn diagnostics(&self) -> Vec<lsp::Diagnostic> {
        self.analysis.diagnostics.iter().map(|diagnostic| self.diagnostic(diagnostic)).collect()
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let mut message = diagnostic.message.clone();
        message.extend(diagnostic.notes.iter().map(|note| format!("\nnote: {note}")));
        message
            .extend(diagnostic.suggestions.iter().map(|suggestion| format!("\nhelp: {}", suggestion.title)));
        let related = |label: &Label| {
            lsp::DiagnosticRelatedInformation::new(self.location(label.span), label.text.clone())
        };
        let severity = if diagnostic.is_error() {
            lsp::DiagnosticSeverity::Error
        } else {
            lsp::DiagnosticSeverity::Warning
        };
        lsp::Diagnostic {
            range: self.range(diagnostic.primary.span),
            severity: Some(severity),
            source: Some("l3".to_owned()),
            message: lsp::Message::String(message),
            related_information: Some(diagnostic.related.iter().map(related).collect()),
            code: None,
            code_description: None,
            tags: None,
            data: None,
        }
    }

    /// The suggestions of the diagnostics on the lines of `selection`.
    pub(super) fn quick_fixes(&self, selection: Span) -> Vec<lsp::CodeAction> {
        let line = |offset| self.source.position(offset).line;
        let is_selected =
            |span: Span| line(span.start) <= line(selection.end) && line(selection.start) <= line(span.end);
        let selected =
            self.analysis.diagnostics.iter().filter(|diagnostic| is_selected(diagnostic.primary.span));
        let suggestions = selected.flat_map(|diagnostic| {
            diagnostic.suggestions.iter().map(move |suggestion| (diagnostic, suggestion))
        });
        let fixes = suggestions.map(|(diagnostic, suggestion)| lsp::CodeAction {
            title: suggestion.title.clone(),
            kind: Some(lsp::CodeActionKind::QuickFix),
            diagnostics: Some(vec![self.diagnostic(diagnostic)]),
            is_preferred: Some(diagnostic.suggestions.len() == 1),
            edit: Some(self.workspace_edit(&suggestion.edits)),
            ..lsp::CodeAction::default()
        });
        fixes.collect()
    }

    pub(super) fn workspace_edit(&self, edits: &[Edit]) -> lsp::WorkspaceEdit {
        let edits =
            edits.iter().map(|edit| lsp::TextEdit::new(self.range(edit.span), edit.replacement.clone()));
        lsp::WorkspaceEdit { changes: Some([(self.uri.clone(), edits.collect())].into()), ..<_>::default() }
    }

    /// `None` if the text does not parse.
    pub(super) fn formatting(&self) -> Option<Vec<lsp::TextEdit>> {
        let text = fmt::format(&self.source).ok()?.text;
        let whole = self.range((0..self.source.text().len()).into());
        let edit = (text != self.source.text())
            .then(|| lsp::TextEdit::new(whole, self.source.with_line_ends(&text)));
        Some(Vec::from_iter(edit))
    }
}
