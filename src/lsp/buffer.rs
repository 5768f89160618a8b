//! The server's copy of a text that the client is editing.

use gen_lsp_types as lsp;
use serde_json::{Value, from_value};

use super::document::Document;
use super::rpc::{Code, Reply};

pub(super) struct Buffer {
    /// Exactly as the client has it.
    pub text: String,
    pub document: Document,
    /// A change may have been lost, so the client's text may be another. Only a whole text cures that.
    pub is_stale: bool,
}

impl Buffer {
    /// The document, for a request whose answer will be written into the client's text.
    pub fn editable(&self) -> Reply<&Document> {
        if self.is_stale {
            let reason = "a change to this document could not be read: edit it, or open it again";
            return Err(Code::RequestFailed.because(reason));
        }
        Ok(&self.document)
    }

    /// The text after the `contentChanges` of a `didChange`.
    pub fn text_after(&self, changes: Value) -> Reply<String> {
        let mut known = (!self.is_stale).then(|| self.text.clone());
        for change in from_value::<Vec<Value>>(changes)? {
            let replacement: String = from_value(change["text"].clone())?;
            match (from_value::<Option<lsp::Range>>(change["range"].clone())?, &mut known) {
                (None, _) => known = Some(replacement),
                (Some(range), Some(text)) => {
                    let offset = |position| self.document.client.encoding.offset_in(text, position);
                    let (start, end) = (offset(range.start), offset(range.end));
                    text.replace_range(start..end.max(start), &replacement);
                }
                (Some(_), None) => {}
            }
        }
        known.ok_or_else(|| {
            Code::InvalidParams.because("an earlier change was lost, so the whole text is needed")
        })
    }
}
