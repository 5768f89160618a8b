//! A client for the tests.

use serde_json::{Value, json};

use crate::support::Folder;

pub const URI: &str = "file:///prog.l3";

/// What a client sends. All of it is written first, and then the replies are read.
#[derive(Default)]
pub struct Session(Vec<u8>);

impl Session {
    /// A client with the usual capabilities, and one document open.
    pub fn open(text: &str) -> Self {
        let document = json!({
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        });
        Self::open_with(json!({"textDocument": document}), text)
    }

    pub fn open_with(capabilities: Value, text: &str) -> Self {
        let document = json!({"uri": URI, "languageId": "l3", "version": 1, "text": text});
        Self::default()
            .request("initialize", json!({"capabilities": capabilities}))
            .notify("initialized", json!({}))
            .notify("textDocument/didOpen", json!({"textDocument": document}))
    }

    pub fn bytes(mut self, bytes: &[u8]) -> Self {
        self.0.extend(bytes);
        self
    }

    pub fn frame(self, body: impl AsRef<[u8]>) -> Self {
        self.bytes(format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes()).bytes(body.as_ref())
    }

    pub fn request(self, method: &str, params: Value) -> Self {
        let id = self.0.len();
        self.frame(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string())
    }

    pub fn notify(self, method: &str, params: Value) -> Self {
        self.frame(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string())
    }

    pub fn ask(self, method: &str, mut params: Value) -> Self {
        params["textDocument"] = json!({"uri": URI});
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn change(self, change: Value) -> Self {
        let params = json!({"textDocument": {"uri": URI, "version": 2}, "contentChanges": [change]});
        self.notify("textDocument/didChange", params)
    }

    /// All that the server sent before it exited with `status`.
    pub fn run(self, status: i32) -> Vec<Value> {
        let output = Folder::new().l3_with_input(&["lsp"], self.0).exits(status).stdout;
        let mut rest = output.as_str();
        let next = || {
            let (header, after) = rest.split_once("\r\n\r\n")?;
            let body;
            (body, rest) = after.split_at(header.strip_prefix("Content-Length: ").unwrap().parse().unwrap());
            Some(serde_json::from_str(body).unwrap())
        };
        std::iter::from_fn(next).collect()
    }

    /// All that the server sent between its answers to `initialize` and `shutdown`.
    pub fn finish(self) -> Vec<Value> {
        let messages = self.request("shutdown", Value::Null).notify("exit", Value::Null).run(0);
        messages[1..messages.len() - 1].to_vec()
    }

    /// The result or the error of one more request.
    pub fn answer(self, method: &str, params: Value) -> Value {
        let reply = self.ask(method, params).finish().pop().unwrap();
        reply.get("error").unwrap_or(&reply["result"]).clone()
    }
}

pub fn answer(text: &str, method: &str, params: Value) -> Value {
    Session::open(text).answer(method, params)
}

pub fn at(line: u32, character: u32) -> Value {
    json!({"position": {"line": line, "character": character}})
}

pub fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

pub fn each<'v>(list: &'v Value, key: &str) -> Vec<&'v Value> {
    list.as_array().unwrap().iter().map(|item| &item[key]).collect()
}
