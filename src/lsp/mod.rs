//! The language server. It answers one message at a time, and checks a document again whenever it changes.

mod completion;
mod document;
mod edits;
mod highlight;
mod hints;
mod navigation;

use std::io::{self, BufReader, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use document::Document;
use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use rustc_hash::FxHashMap;
use serde_json::{Value, from_value, json};

use crate::dialect::{CellSetting, Dialect};

/// How every document is to be read.
#[derive(Clone)]
pub struct Settings {
    pub dialect: Dialect,
    pub cells: Vec<CellSetting>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Starting,
    Running,
    ShutDown,
}

/// Serves one client until it says `exit` or goes away, and tells how far it had got.
pub fn serve(input: impl Read, mut output: impl Write, settings: Settings) -> io::Result<Phase> {
    let mut input = BufReader::new(input);
    let mut server = Server { settings, phase: Phase::Starting, documents: FxHashMap::default() };
    loop {
        let reply = match Message::read(&mut input) {
            Ok(Some(Message::Notification(notification))) if notification.method == "exit" => break,
            Ok(Some(Message::Notification(notification))) => {
                match catch_panic(|| server.on_notification(notification)) {
                    Ok(reply) => reply,
                    Err(error) => Some(log(&error.message)),
                }
            }
            Ok(Some(Message::Request(Request { id, method, params }))) => Some(
                Response { id, response_result: catch_panic(|| server.on_request(&method, params)) }.into(),
            ),
            Ok(Some(Message::Response(_))) => None,
            Ok(None) => break,
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => break,
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                Some(log("a message could not be read"))
            }
            Err(error) => return Err(error),
        };
        reply.map_or(Ok(()), |reply| reply.write(&mut output))?;
    }
    Ok(server.phase)
}

type Reply<T> = Result<T, ResponseError>;

fn response_error(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

fn invalid_params(error: serde_json::Error) -> ResponseError {
    response_error(ErrorCode::InvalidParams, error)
}

/// A bug in `l3` fails one message, not the session.
fn catch_panic<T>(work: impl FnOnce() -> Reply<T>) -> Reply<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(response_error(ErrorCode::InternalError, "a bug in l3")))
}

fn log(error: &str) -> Message {
    Notification::new("window/logMessage".to_owned(), json!({"type": 1, "message": error})).into()
}

struct Server {
    settings: Settings,
    phase: Phase,
    documents: FxHashMap<lsp::Uri, Document>,
}

impl Server {
    fn on_request(&mut self, method: &str, params: Value) -> Reply<Value> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Running;
                Ok(initialize_result())
            }
            (Phase::Starting, _) => {
                Err(response_error(ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Phase::ShutDown, _) => {
                Err(response_error(ErrorCode::InvalidRequest, "the server has been shut down"))
            }
            (Phase::Running, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Running, _) => self.query(method, &params),
        }
    }

    fn query(&self, method: &str, params: &Value) -> Reply<Value> {
        let document = || {
            let uri: lsp::Uri = from_value(params["textDocument"]["uri"].clone()).map_err(invalid_params)?;
            self.documents
                .get(&uri)
                .ok_or_else(|| response_error(ErrorCode::InvalidParams, format!("{uri} is not open")))
        };
        let offset =
            || Ok(document()?.offset(from_value(params["position"].clone()).map_err(invalid_params)?));
        let span = || Ok(document()?.span(from_value(params["range"].clone()).map_err(invalid_params)?));
        Ok(match method.strip_prefix("textDocument/").unwrap_or_default() {
            "hover" => json!(document()?.hover(offset()?)),
            "definition" => json!(document()?.definition(offset()?)),
            "references" => {
                json!(document()?.references(offset()?, params["context"]["includeDeclaration"] != false))
            }
            "prepareRename" => json!(document()?.renamable(offset()?)),
            "rename" => {
                let name: String = from_value(params["newName"].clone()).map_err(invalid_params)?;
                let edit = document()?.rename(offset()?, &name, &self.settings);
                json!(edit.map_err(|why| response_error(ErrorCode::RequestFailed, why))?)
            }
            "completion" => json!(document()?.completions(offset()?)),
            "inlayHint" => json!(document()?.inlay_hints(span()?)),
            "semanticTokens/full" => json!(document()?.semantic_tokens()),
            "codeAction" => json!(document()?.quick_fixes(span()?)),
            "formatting" => json!(document()?.formatting()),
            _ => {
                return Err(response_error(
                    ErrorCode::MethodNotFound,
                    format!("l3 does not answer `{method}`"),
                ));
            }
        })
    }

    fn on_notification(&mut self, Notification { method, params }: Notification) -> Reply<Option<Message>> {
        let (uri, version, text) = match method.as_str() {
            _ if self.phase != Phase::Running => return Ok(None),
            "textDocument/didOpen" => {
                let opened = from_value::<lsp::DidOpenTextDocumentParams>(params)
                    .map_err(invalid_params)?
                    .text_document;
                (opened.uri, opened.version, opened.text)
            }
            "textDocument/didChange" => {
                let change: lsp::DidChangeTextDocumentParams = from_value(params).map_err(invalid_params)?;
                let uri = change.text_document.text_document_identifier.uri;
                let Some(old) = self.documents.remove(&uri) else { return Ok(None) };
                (uri, change.text_document.version, old.text_after(change.content_changes))
            }
            "textDocument/didClose" => {
                let closed = from_value::<lsp::DidCloseTextDocumentParams>(params)
                    .map_err(invalid_params)?
                    .text_document;
                self.documents.remove(&closed.uri);
                return Ok(Some(publish(closed.uri, None, Vec::new())));
            }
            _ => return Ok(None),
        };
        let document = Document::new(uri.clone(), text, &self.settings);
        let message = publish(uri.clone(), Some(version), document.diagnostics());
        self.documents.insert(uri, document);
        Ok(Some(message))
    }
}

fn publish(uri: lsp::Uri, version: Option<i32>, diagnostics: Vec<lsp::Diagnostic>) -> Message {
    let params = lsp::PublishDiagnosticsParams { uri, version, diagnostics };
    Notification::new("textDocument/publishDiagnostics".to_owned(), params).into()
}

fn initialize_result() -> Value {
    json!({
        "serverInfo": {"name": "l3", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": lsp::TextDocumentSyncKind::Full},
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": {"prepareProvider": true},
            "completionProvider": {"triggerCharacters": ["#"]},
            "inlayHintProvider": true,
            "semanticTokensProvider": {"legend": highlight::legend(), "full": true},
            "codeActionProvider": {"codeActionKinds": ["quickfix"]},
            "documentFormattingProvider": true,
        },
    })
}
