//! JSON-RPC 2.0: requests, which get a result or an error, and notifications, which get nothing.

use serde_json::{Value, json};

use super::transport::{self, Frame};

#[derive(Clone, Copy)]
pub(super) enum Code {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    ContentModified = -32801,
    RequestFailed = -32803,
}

pub(super) struct Error {
    pub code: Code,
    pub message: String,
}

pub(super) type Reply<T> = Result<T, Error>;

impl Code {
    pub fn because(self, reason: impl ToString) -> Error {
        Error { code: self, message: reason.to_string() }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Code::InvalidParams.because(error)
    }
}

pub(super) enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    Response,
    /// `id` is null if none could be found.
    Invalid {
        id: Value,
        error: Error,
        may_change_text: bool,
    },
}

impl Message {
    pub fn new(frame: Frame) -> Self {
        let text = match frame {
            Frame::Body(body) => transport::decode(&body),
            Frame::Unreadable(why) => {
                return Self::Invalid {
                    id: Value::Null,
                    error: Code::ParseError.because(why),
                    may_change_text: true,
                };
            }
        };
        let invalid = |id, error| {
            let may_change_text =
                ["didOpen", "didChange", "contentChanges"].iter().any(|word| text.contains(word));
            Self::Invalid { id, error, may_change_text }
        };
        let mut message: Value = match serde_json::from_str(&text) {
            Ok(message) => message,
            Err(error) => return invalid(Value::Null, Code::ParseError.because(error)),
        };
        let id = message.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
        let method = message["method"].as_str().map(str::to_owned);
        let params = message.get_mut("params").map(Value::take).unwrap_or_default();
        let has = |key: &str| message.get(key).is_some();
        let fault = match method {
            _ if message["jsonrpc"] != "2.0" => r#"a message is one object, with `"jsonrpc": "2.0"`"#,
            None if has("result") || has("error") => return Self::Response,
            None => "`method` must be a string",
            _ if has("id") && id.is_none() => "`id` must be a number or a string",
            _ if !matches!(params, Value::Null | Value::Object(_) | Value::Array(_)) => {
                "`params` must be an object"
            }
            Some(method) => {
                return match id {
                    Some(id) => Self::Request { id, method, params },
                    None => Self::Notification { method, params },
                };
            }
        };
        invalid(id.unwrap_or_default(), Code::InvalidRequest.because(fault))
    }
}

pub(super) fn response(id: Value, reply: Reply<Value>) -> Value {
    match reply {
        Ok(result) => json!({"jsonrpc": "2.0", "id": id, "result": result}),
        Err(Error { code, message }) => {
            json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}})
        }
    }
}

pub(super) fn request(id: u64, method: &str, params: Value) -> Value {
    json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params})
}

pub(super) fn notification(method: &str, params: Value) -> Value {
    json!({"jsonrpc": "2.0", "method": method, "params": params})
}
