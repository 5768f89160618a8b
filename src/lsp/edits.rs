//! Diagnostics, their suggestions as quick fixes, and formatting.

use gen_lsp_types as lsp;
use serde_json::{Value, json};

use super::capabilities::APPLY_FIX;
use super::document::Document;
use super::transport::SUBSTITUTES;
use crate::diagnostic::{Diagnostic, Edit, Label, Suggestion};
use crate::fmt;
use crate::source::Span;

impl Document {
    pub(super) fn diagnostics(&self) -> Vec<lsp::Diagnostic> {
        self.analysis.diagnostics.iter().map(|diagnostic| self.diagnostic(diagnostic)).collect()
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let mut message = diagnostic.message.clone();
        if !self.client.related_information {
            let line = |label: &Label| self.source.position(label.span.start).line;
            message.extend(diagnostic.related.iter().map(|it| format!("\nline {}: {}", line(it), it.text)));
        }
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
            related_information: self
                .client
                .related_information
                .then(|| diagnostic.related.iter().map(related).collect()),
            code: None,
            code_description: None,
            tags: None,
            data: None,
        }
    }

    /// The suggestions of the diagnostics on the lines of `selection`, unless only other kinds are wanted.
    pub(super) fn quick_fixes(&self, selection: Span, only: Option<Vec<String>>) -> Vec<Value> {
        if only.is_some_and(|kinds| !kinds.iter().any(|kind| kind.is_empty() || kind == "quickfix")) {
            return Vec::new();
        }
        let line = |offset| self.source.position(offset).line;
        let is_selected =
            |span: Span| line(span.start) <= line(selection.end) && line(selection.start) <= line(span.end);
        let selected =
            self.analysis.diagnostics.iter().filter(|diagnostic| is_selected(diagnostic.primary.span));
        let fixes =
            selected.flat_map(|it| it.suggestions.iter().filter_map(move |fix| self.quick_fix(it, fix)));
        fixes.collect()
    }

    /// A code action, or else a command, if the client can carry out either.
    fn quick_fix(
        &self,
        diagnostic: &Diagnostic,
        Suggestion { title, edits, .. }: &Suggestion,
    ) -> Option<Value> {
        let edit = self.workspace_edit(edits);
        if !self.client.code_action_literals {
            let fix = json!({"textDocument": self.versioned_name(), "edit": edit});
            return self
                .client
                .applies_edits
                .then(|| json!({"title": title, "command": APPLY_FIX, "arguments": [fix]}));
        }
        let mut action = json!({"title": title, "kind": "quickfix", "diagnostics": [self.diagnostic(diagnostic)], "edit": edit});
        if self.client.preferred_actions {
            action["isPreferred"] = json!(diagnostic.suggestions.len() == 1);
        }
        Some(action)
    }

    /// With a version, the client can refuse an edit that its text has outrun.
    pub(super) fn workspace_edit(&self, edits: &[Edit]) -> Value {
        let edits = Vec::from_iter(edits.iter().map(|edit| self.text_edit(edit.span, &edit.replacement)));
        if self.client.versioned_edits {
            json!({"documentChanges": [{"textDocument": self.versioned_name(), "edits": edits}]})
        } else {
            json!({"changes": {self.uri.to_string(): edits}})
        }
    }

    fn versioned_name(&self) -> Value {
        json!({"uri": self.uri, "version": self.version})
    }

    fn text_edit(&self, span: Span, replacement: &str) -> lsp::TextEdit {
        lsp::TextEdit::new(self.range(span), self.source.with_line_ends(replacement))
    }

    /// `None` if the text does not parse. The edits go around any [`SUBSTITUTES`], which the formatter
    /// keeps in their strings and comments, so that the client keeps what they stand for.
    pub(super) fn formatting(&self) -> Option<Vec<lsp::TextEdit>> {
        let (text, formatted) = (self.source.text(), fmt::format(&self.source).ok()?.text);
        let substitutes = text.match_indices(SUBSTITUTES).map(|(offset, it)| offset + it.len());
        let pieces = std::iter::once(0).chain(substitutes).zip(text.split(SUBSTITUTES));
        let changed = pieces.zip(formatted.split(SUBSTITUTES)).filter(|((_, old), new)| old != new);
        Some(
            changed
                .map(|((start, old), new)| self.text_edit((start..start + old.len()).into(), new))
                .collect(),
        )
    }
}
