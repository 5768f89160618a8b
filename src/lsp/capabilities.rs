//! What the client can do, and what the server offers it in return.

use gen_lsp_types as lsp;
use serde_json::{Value, json};

use super::positions::Encoding;

/// The command that applies a quick fix, for a client that takes no code action literals.
pub(super) const APPLY_FIX: &str = "l3.applyFix";

/// The types of semantic token, in the order of `Role`.
const TOKEN_TYPES: [&str; 10] = [
    "keyword",
    "operator",
    "number",
    "string",
    "comment",
    "variable",
    "function",
    "enumMember",
    "type",
    "property",
];

/// A capability that is absent is one that the client lacks.
#[derive(Clone, Copy, Default)]
pub(super) struct Client {
    pub encoding: Encoding,
    pub markdown_hover: bool,
    pub related_information: bool,
    pub code_action_literals: bool,
    pub preferred_actions: bool,
    pub applies_edits: bool,
    /// An edit may name the version of the text that it is for.
    pub versioned_edits: bool,
    pub prepares_renames: bool,
    /// It copes with kinds of completion that the first version of the protocol lacked.
    pub later_completion_kinds: bool,
    pub declaration_modifier: bool,
    token_types: [bool; TOKEN_TYPES.len()],
}

impl Client {
    pub fn new(capabilities: &Value) -> Self {
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let encoding_named = |name: &Value| Encoding::ALL.into_iter().find(|it| name == it.name());
        let hover_format = list(&document["hover"]["contentFormat"])
            .iter()
            .find(|&it| it == "markdown" || it == "plaintext");
        // One that asks for semantic tokens without listing any gets them all.
        let tokens = &document["semanticTokens"];
        let knows = |kinds: &str, name: &str| {
            list(&tokens["tokenTypes"]).is_empty() || list(&tokens[kinds]).contains(&json!(name))
        };
        Self {
            encoding: list(&capabilities["general"]["positionEncodings"])
                .iter()
                .find_map(encoding_named)
                .unwrap_or_default(),
            markdown_hover: hover_format.is_some_and(|it| it == "markdown"),
            related_information: document["publishDiagnostics"]["relatedInformation"] == true,
            code_action_literals: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            preferred_actions: document["codeAction"]["isPreferredSupport"] == true,
            applies_edits: workspace["applyEdit"] == true,
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            prepares_renames: document["rename"]["prepareSupport"] == true,
            later_completion_kinds: document["completion"]["completionItemKind"]["valueSet"].is_array(),
            declaration_modifier: knows("tokenModifiers", "declaration"),
            token_types: TOKEN_TYPES.map(|name| knows("tokenTypes", name)),
        }
    }

    /// The answer to `initialize`.
    pub fn offer(&self) -> Value {
        let types =
            TOKEN_TYPES.iter().zip(self.token_types).filter_map(|(&name, is_known)| is_known.then_some(name));
        let modifiers = self.declaration_modifier.then_some("declaration");
        let legend =
            json!({"tokenTypes": Value::from_iter(types), "tokenModifiers": Value::from_iter(modifiers)});
        let mut capabilities = json!({
            "positionEncoding": self.encoding.name(),
            "textDocumentSync": {"openClose": true, "change": lsp::TextDocumentSyncKind::Full},
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": if self.prepares_renames { json!({"prepareProvider": true}) } else { json!(true) },
            "completionProvider": {"triggerCharacters": ["#"]},
            "inlayHintProvider": true,
            "semanticTokensProvider": {"legend": legend, "full": true},
            "documentFormattingProvider": true,
        });
        if self.code_action_literals {
            capabilities["codeActionProvider"] = json!({"codeActionKinds": ["quickfix"]});
        } else if self.applies_edits {
            capabilities["codeActionProvider"] = json!(true);
            capabilities["executeCommandProvider"] = json!({"commands": [APPLY_FIX]});
        }
        json!({"serverInfo": {"name": "l3", "version": env!("CARGO_PKG_VERSION")}, "capabilities": capabilities})
    }

    /// Where a type of token is in the legend, if the client knows it.
    pub fn token_type(&self, index: usize) -> Option<u32> {
        self.token_types[index]
            .then(|| self.token_types[..index].iter().filter(|&&is_known| is_known).count() as u32)
    }

    /// A hover in Markdown, without its code fences if the client would show them.
    pub fn readable(&self, mut hover: lsp::Hover) -> lsp::Hover {
        if let (lsp::Contents::MarkupContent(content), false) = (&mut hover.contents, self.markdown_hover) {
            let lines = Vec::from_iter(content.value.lines().filter(|line| !line.starts_with("```")));
            *content = lsp::MarkupContent::new(lsp::MarkupKind::PlainText, lines.join("\n"));
        }
        hover
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
