//! Framing, JSON-RPC's errors, the life cycle, and keeping the server's text the client's.

use serde_json::{Value, json};

use super::session::{Session, URI, at, range};

/// Each error's id and code.
fn errors(replies: &[Value]) -> Value {
    let failed = replies.iter().filter(|reply| reply.get("error").is_some());
    failed.map(|reply| json!([reply.get("id").unwrap(), reply["error"]["code"]])).collect()
}

#[test]
fn each_bad_message_gets_its_error_and_the_session_goes_on() {
    let replies = Session::open("1")
        .frame("{{{")
        .frame(b"\xFF\xFE")
        .frame("")
        .bytes(b"Content-Length: many\r\n\r\n{}")
        .bytes(b"Content-Length: 2\r\nContent-Type: application/json; charset=utf-16\r\n\r\n{}")
        .frame("[]")
        .frame(r#"{"jsonrpc": "2.0", "id": [], "method": "shutdown"}"#)
        .frame(r#"{"jsonrpc": "1.0", "id": 1, "method": "shutdown"}"#)
        .frame(r#"{"jsonrpc": "2.0", "id": 2, "method": 7}"#)
        .frame(r#"{"jsonrpc": "2.0", "id": 3, "method": "shutdown", "params": 7}"#)
        .frame(r#"{"jsonrpc": "2.0", "id": "four", "method": "$/no/such"}"#)
        .frame(r#"{"jsonrpc": "2.0", "id": 5000000000, "method": "textDocument/hover", "params": {}}"#)
        .frame(r#"{"jsonrpc": "2.0", "id": 6, "result": null}"#)
        .notify("$/cancelRequest", json!({"id": 1}))
        .ask("hover", at(0, 0))
        .finish();
    let mut expected = vec![json!([null, -32700]); 5];
    expected.extend([json!(null), json!(null), json!(1), json!(2), json!(3)].map(|id| json!([id, -32600])));
    expected.extend([json!(["four", -32601]), json!([5_000_000_000u64, -32602])]);
    assert_eq!(errors(&replies), json!(expected));
    assert_eq!(replies.len(), expected.len() + 2);
    assert_eq!(replies[replies.len() - 1]["result"]["range"], range(0, 0, 1));
}

#[test]
fn a_frame_that_never_ends_takes_no_memory() {
    let replies = Session::default().bytes(b"content-length: 9000000000000000000\r\n\r\n{").run(1);
    assert_eq!(replies, [] as [Value; 0]);
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let document = json!({"textDocument": {"uri": URI, "languageId": "l3", "version": 1, "text": "1"}});
    let replies = Session::default()
        .ask("hover", at(0, 0))
        .notify("textDocument/didOpen", document.clone())
        .request("initialize", json!({"capabilities": {}}))
        .request("initialize", json!({"capabilities": {}}))
        .request("shutdown", Value::Null)
        .notify("textDocument/didOpen", document)
        .ask("hover", at(0, 0))
        .notify("exit", Value::Null)
        .run(0);
    let codes: Value = replies.iter().map(|reply| reply["error"]["code"].clone()).collect();
    assert_eq!(codes, json!([-32002, null, -32600, null, -32600]));
    assert_eq!(Session::open("1").notify("exit", Value::Null).ask("hover", at(0, 0)).run(1).len(), 2);
}

/// A change of the whole text, whose JSON is `before`, then `odd`, then `after`.
fn change_with(before: &str, odd: &[u8], after: &str) -> Vec<u8> {
    let params = json!({"textDocument": {"uri": URI, "version": 2}, "contentChanges": [{"text": "…"}]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params}).to_string();
    let (start, end) = message.split_once('…').unwrap();
    [start.as_bytes(), before.as_bytes(), odd, after.as_bytes(), end.as_bytes()].concat()
}

#[test]
fn text_that_is_not_unicode_is_taken_and_never_overwritten() {
    let one_unit: [&[u8]; 4] = [br"\ud83d", br"\uDE00", b"\xED\xA0\xBD", b"\xE9"];
    for odd in one_unit {
        let edits = Session::open("old")
            .frame(change_with(r#"x^\""#, odd, r#"\"^y"#))
            .answer("formatting", json!({}));
        let expected = [(range(0, 0, 3), "x ^ \""), (range(0, 4, 7), "\" ^ y\n")];
        assert_eq!(edits, json!(expected.map(|(range, text)| json!({"range": range, "newText": text}))));
    }
    let whole = change_with(r"1 // ", br"\ud83d\ude00 \\ud83d", "");
    let edits = Session::open("old").frame(whole).answer("formatting", json!({}));
    assert_eq!(edits[0]["newText"], "1 // 😀 \\ud83d\n");
}

#[test]
fn after_a_lost_change_nothing_is_edited_until_the_whole_text_comes() {
    let losses: [fn(Session) -> Session; 4] = [
        |session| session.change(json!({"text": 7})),
        |session| session.change(json!({"range": {"start": -1}, "text": "b"})),
        |session| session.frame(change_with("b", br"\x", "")),
        |session| session.bytes(b"Length: 2\r\n\r\n{}"),
    ];
    for lose in losses {
        let replies = lose(Session::open("fn a=>a"))
            .change(json!({"range": range(0, 0, 0), "text": " "}))
            .ask("formatting", json!({}))
            .ask("rename", json!({"position": at(0, 3)["position"], "newName": "b"}))
            .ask("codeAction", json!({"range": range(0, 0, 0)}))
            .change(json!({"text": "2"}))
            .ask("formatting", json!({}))
            .finish();
        assert_eq!(replies.iter().filter(|reply| reply["error"]["code"] == -32803).count(), 3);
        assert_eq!(replies[replies.len() - 1]["result"][0]["newText"], "2\n");
    }
}

#[test]
fn changes_apply_to_the_line_ends_as_they_are() {
    let edits = Session::open("1\r\n+2\r+3")
        .change(json!({"range": range(2, 0, 0), "text": "\n"}))
        .change(json!({"range": range(2, 1, 9), "text": "4"}))
        .answer("formatting", json!({}));
    assert_eq!(edits[0]["newText"], "1\r\n  + 2\r\n  + 4\r\n");
}

#[test]
fn a_byte_order_mark_is_counted_but_is_no_part_of_the_program() {
    for text in
        ["\u{FEFF}#!/usr/bin/env l3\n1", "\u{FEFF}func f = 1\n + 2\nf", "\u{FEFF}func f = not\n true\nf"]
    {
        assert_eq!(Session::open(text).finish()[0]["params"]["diagnostics"], json!([]), "{text}");
    }
    let edits = Session::open("\u{FEFF}1+2").answer("formatting", json!({}));
    assert_eq!(edits, json!([{"range": range(0, 1, 4), "newText": "1 + 2\n"}]));
}
