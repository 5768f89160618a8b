//! Diagnostics for graders and editors.

use serde_json::{Value, json};

use super::{Diagnostic, Edit, Label, Suggestion};
use crate::source::{Source, Span};

impl Diagnostic {
    pub fn to_json(&self, source: &Source) -> Value {
        let label = |label: &Label| placed(source, label.span, json!({"message": label.text}));
        let edit = |edit: &Edit| placed(source, edit.span, json!({"replacement": edit.replacement}));
        let suggestion = |Suggestion { title, edits, .. }: &Suggestion| json!({"title": title, "edits": Value::from_iter(edits.iter().map(edit))});
        let fields = json!({
            "severity": if self.is_error() { "error" } else { "warning" },
            "message": self.message,
            "label": self.primary.text,
            "file": source.name(),
            "related": Value::from_iter(self.related.iter().map(label)),
            "notes": self.notes,
            // Graders depend on this key, so it keeps its spelling.
            "mends": Value::from_iter(self.suggestions.iter().map(suggestion)),
        });
        placed(source, self.primary.span, fields)
    }
}

/// Adds where `span` starts and ends to an object.
fn placed(source: &Source, span: Span, mut object: Value) -> Value {
    let (start, end) = (source.position(span.start), source.position(span.end));
    object["line"] = start.line.into();
    object["column"] = start.column.into();
    object["end"] = json!({"line": end.line, "column": end.column});
    object
}
