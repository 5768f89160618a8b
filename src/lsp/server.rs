//! The life cycle of a session, and the handler for each message in it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use gen_lsp_types as lsp;
use rustc_hash::FxHashMap;
use serde_json::{Value, from_value, json};

use super::buffer::Buffer;
use super::capabilities::{APPLY_FIX, Client};
use super::document::{Document, Settings};
use super::rpc::{self, Code, Message, Reply};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Starting,
    Running,
    ShutDown,
}

pub(super) struct Server {
    pub phase: Phase,
    /// The messages that are ready to be sent.
    pub outbox: Vec<Value>,
    settings: Settings,
    client: Client,
    buffers: FxHashMap<lsp::Uri, Buffer>,
    requests_sent: u64,
}

impl Server {
    pub fn new(settings: Settings) -> Self {
        let (client, buffers) = Default::default();
        Self { phase: Phase::Starting, outbox: Vec::new(), settings, client, buffers, requests_sent: 0 }
    }

    pub fn receive(&mut self, message: Message) {
        match message {
            Message::Request { id, method, params } => {
                let reply = catch_panic(|| self.on_request(&method, &params));
                self.outbox.push(rpc::response(id, reply));
            }
            Message::Notification { method, params } if self.phase == Phase::Running => {
                let uri = uri_in(&params).ok();
                if let Err(error) = catch_panic(|| self.on_notification(&method, params)) {
                    self.lose_track(uri.as_ref());
                    let message = format!("`{method}` failed: {}", error.message);
                    self.outbox
                        .push(rpc::notification("window/logMessage", json!({"type": 1, "message": message})));
                }
            }
            Message::Notification { .. } | Message::Response => {}
            Message::Invalid { id, error, may_change_text } => {
                if may_change_text {
                    self.lose_track(None);
                }
                self.outbox.push(rpc::response(id, Err(error)));
            }
        }
    }

    /// Marks the buffer that a lost change was for, or all of them if that is not known.
    fn lose_track(&mut self, changed: Option<&lsp::Uri>) {
        for (uri, buffer) in &mut self.buffers {
            buffer.is_stale |= changed.is_none_or(|changed| changed == uri);
        }
    }

    fn on_request(&mut self, method: &str, params: &Value) -> Reply<Value> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                (self.phase, self.client) = (Phase::Running, Client::new(&params["capabilities"]));
                Ok(self.client.offer())
            }
            (Phase::Starting, _) => Err(Code::ServerNotInitialized.because("`initialize` must come first")),
            (Phase::ShutDown, _) => Err(Code::InvalidRequest.because("the server has been shut down")),
            (Phase::Running, "initialize") => {
                Err(Code::InvalidRequest.because("`initialize` comes only once"))
            }
            (Phase::Running, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Running, "workspace/executeCommand") => self.apply_fix(params),
            (Phase::Running, _) => self.query(method, params),
        }
    }

    fn buffer(&self, params: &Value) -> Reply<&Buffer> {
        let uri = uri_in(params)?;
        self.buffers.get(&uri).ok_or_else(|| Code::InvalidParams.because(format!("{uri} is not open")))
    }

    fn query(&self, method: &str, params: &Value) -> Reply<Value> {
        let document = || self.buffer(params).map(|buffer| &buffer.document);
        let editable = || self.buffer(params)?.editable();
        let offset = || Reply::Ok(document()?.offset(from_value(params["position"].clone())?));
        let span = || Reply::Ok(document()?.span(from_value(params["range"].clone())?));
        let refused = |why: String| Code::RequestFailed.because(why);
        Ok(match method.strip_prefix("textDocument/").unwrap_or_default() {
            "hover" => json!(document()?.hover(offset()?).map(|hover| self.client.readable(hover))),
            "definition" => json!(document()?.definition(offset()?)),
            "references" => {
                json!(document()?.references(offset()?, params["context"]["includeDeclaration"] != false))
            }
            "completion" => json!(document()?.completions(offset()?)),
            "inlayHint" => json!(document()?.inlay_hints(span()?)),
            "semanticTokens/full" => json!(document()?.semantic_tokens()),
            "prepareRename" => json!(editable()?.prepare_rename(offset()?).map_err(refused)?),
            "rename" => {
                let name: String = from_value(params["newName"].clone())?;
                editable()?.rename(offset()?, &name, &self.settings).map_err(refused)?
            }
            "codeAction" => {
                json!(editable()?.quick_fixes(span()?, from_value(params["context"]["only"].clone())?))
            }
            "formatting" => json!(editable()?.formatting()),
            _ => return Err(Code::MethodNotFound.because(format!("l3 does not answer `{method}`"))),
        })
    }

    /// Has the client make the edit of a command from [`Document::quick_fixes`], if its text is still there.
    fn apply_fix(&mut self, params: &Value) -> Reply<Value> {
        if params["command"] != APPLY_FIX {
            return Err(Code::InvalidParams.because(format!("there is no command {}", params["command"])));
        }
        let fix = &params["arguments"][0];
        if fix["textDocument"]["version"] != self.buffer(fix)?.editable()?.version {
            return Err(Code::ContentModified.because("the text has changed since this fix was offered"));
        }
        self.requests_sent += 1;
        self.outbox.push(rpc::request(
            self.requests_sent,
            "workspace/applyEdit",
            json!({"edit": fix["edit"]}),
        ));
        Ok(Value::Null)
    }

    fn on_notification(&mut self, method: &str, mut params: Value) -> Reply<()> {
        let text = match method {
            "textDocument/didOpen" => from_value(params["textDocument"]["text"].clone())?,
            "textDocument/didChange" => {
                let changes = params.get_mut("contentChanges").map(Value::take).unwrap_or_default();
                self.buffer(&params)?.text_after(changes)?
            }
            "textDocument/didClose" => {
                let uri = uri_in(&params)?;
                self.buffers.remove(&uri);
                self.publish(uri, None, Vec::new());
                return Ok(());
            }
            _ => return Ok(()),
        };
        let (uri, version) = (uri_in(&params)?, from_value(params["textDocument"]["version"].clone())?);
        let document = Document::new(uri.clone(), version, &text, &self.settings, self.client);
        self.publish(uri.clone(), Some(version), document.diagnostics());
        self.buffers.insert(uri, Buffer { text, document, is_stale: false });
        Ok(())
    }

    fn publish(&mut self, uri: lsp::Uri, version: Option<i32>, diagnostics: Vec<lsp::Diagnostic>) {
        let params = lsp::PublishDiagnosticsParams { uri, version, diagnostics };
        self.outbox.push(rpc::notification("textDocument/publishDiagnostics", json!(params)));
    }
}

fn uri_in(params: &Value) -> Reply<lsp::Uri> {
    Ok(from_value(params["textDocument"]["uri"].clone())?)
}

/// A bug in `l3` fails one message, not the session.
fn catch_panic<T>(work: impl FnOnce() -> Reply<T>) -> Reply<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Code::InternalError.because("a bug in l3")))
}
