//! What the server tells about a program.

use serde_json::{Value, json};

use super::session::{Session, URI, answer, at, each, range};

/// The emoji is two code units, and the arrow and the accent are one each.
const WIDE: &str = "(* 😀 *) let é = fn n ⇒ n + 1 in é (é 2)";

#[test]
fn diagnostics_follow_the_text() {
    let replies = Session::open("\"😀é\" ^ true")
        .change(json!({"range": range(0, 8, 12), "text": "\"!\""}))
        .change(json!({"text": "1 +\r\n2 + skip"}))
        .notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}))
        .finish();
    let ranges: Vec<_> =
        replies.iter().map(|reply| json!(each(&reply["params"]["diagnostics"], "range"))).collect();
    assert_eq!(ranges, [json!([range(0, 8, 12)]), json!([]), json!([range(1, 4, 8)]), json!([])]);
}

#[test]
fn suggestions_are_quick_fixes() {
    let actions = answer("let r = ref 0 in\n(* 😀 *) r + 1", "codeAction", json!({"range": range(1, 9, 9)}));
    assert_eq!(actions[0]["kind"], "quickfix");
    assert_eq!(actions[0]["edit"]["changes"][URI], json!([{"range": range(1, 9, 9), "newText": "!"}]));
}

#[test]
fn hover_shows_types() {
    let hover = |text, column| answer(text, "hover", at(0, column))["contents"]["value"].clone();
    assert_eq!(hover(WIDE, 33), "```l3\né : int -> int\n```");
    assert_eq!(hover(WIDE, 26), "```l3\nint\n```");
    assert_eq!(hover("print [1]", 0), "```l3\nprint : int list -> unit\n```");
    assert_eq!(hover("type t = int ref; fn x : t => x", 25), "```l3\ntype t = int ref\n```");
    assert_eq!(hover("let id (x : 'a) = x in id 1", 4), "```l3\nid : 'a -> 'a\n```");
    assert_eq!(hover("let id (x : 'a) = x in id 1", 23), "```l3\nid : int -> int\n```");
    assert_eq!(hover("rev [1]", 0), "```l3\nrev : int list -> int list\n```");
    assert_eq!(hover("datatype 'e box = Box of 'e", 18), "```l3\nBox : 'e -> 'e box\n```");
    assert_eq!(hover("datatype 'e box = Box of 'e", 12), "```l3\ntype 'e box\n```");
    assert_eq!(hover("type 'e twin = 'e * 'e", 8), "```l3\ntype 'e twin = 'e * 'e\n```");
    assert_eq!(hover("exception E of int", 10), "```l3\nE : int -> exn\n```");
    assert_eq!(hover("type t = int ref; fn x : t => x", 30), "```l3\nx : t\n```");
    assert_eq!(hover(WIDE, 3), Value::Null);
}

#[test]
fn names_lead_to_their_definitions_and_uses() {
    assert_eq!(answer(WIDE, "definition", at(0, 36)), json!({"uri": URI, "range": range(0, 13, 14)}));
    assert_eq!(answer("datatype t = A | B; B", "definition", at(0, 20))["range"], range(0, 17, 18));
    assert_eq!(answer("print 1", "definition", at(0, 0)), Value::Null);

    let mut params = at(0, 4);
    params["context"] = json!({"includeDeclaration": false});
    let uses = answer("let x = 1 in (fn x => x) x", "references", params);
    assert_eq!(each(&uses, "range"), [&range(0, 25, 26)]);
}

#[test]
fn completion_offers_what_is_in_scope_in_unfinished_code() {
    let offers = |text: &str, word: &str| {
        each(&answer(text, "completion", at(0, text.len() as u32)), "label").contains(&&json!(word))
    };
    let text = "let outer = (let inner = 1 in inner) in fn n => n + ";
    assert_eq!(
        ["outer", "n", "print", "while", "inner"].map(|word| offers(text, word)),
        [true, true, true, true, false]
    );
    let text = "exception Stop; let f (x : 'item) = ";
    assert_eq!(["Stop", "foldl", "explode", "exn", "'item"].map(|word| offers(text, word)), [true; 5]);
    assert_eq!(["width", "p"].map(|word| offers("let p = {width = 1} in #", word)), [true, false]);
}

#[test]
fn inlay_hints_stand_for_missing_annotations() {
    let hints = answer(
        "let f x (y : int) = x + y in let a : int = 1 in let b = f a in b",
        "inlayHint",
        json!({"range": range(0, 0, 99)}),
    );
    assert_eq!(each(&hints, "label"), [": int", ": int", ": int -> int"]);
    assert_eq!(
        each(&hints, "position"),
        [7, 17, 53].map(|column| at(0, column)["position"].clone()).each_ref()
    );
}

#[test]
fn semantic_tokens_stay_within_lines() {
    let tokens = answer("(* 😀\n*) fn é ⇒ é", "semanticTokens/full", json!({}));
    let expected = [
        [0, 0, 5, 4, 0],
        [1, 0, 2, 4, 0],
        [0, 3, 2, 0, 0],
        [0, 3, 1, 5, 1],
        [0, 2, 1, 1, 0],
        [0, 2, 1, 5, 0],
    ];
    assert_eq!(tokens["data"], json!(expected.as_flattened()));
}

#[test]
fn formatting_replaces_the_text() {
    assert_eq!(
        answer("1+2", "formatting", json!({})),
        json!([{"range": range(0, 0, 3), "newText": "1 + 2\n"}])
    );
    assert_eq!(answer("1+", "formatting", json!({})), Value::Null);
}

#[test]
fn every_request_is_answered_while_a_program_is_typed() {
    let program = "datatype t = A of {é: int}\nfunc f(x) = case x of A r => #é r (* 😀 *)\nlet rec g y = \"s\" in f(A {é = 1})";
    let methods =
        "hover definition references completion inlayHint semanticTokens/full codeAction formatting";
    let mut session = Session::open("");
    for (end, _) in program.char_indices() {
        session = session.change(json!({"text": &program[..end]}));
        for method in methods.split(' ') {
            session = session.ask(
                method,
                json!({"position": at(1, end as u32 % 50)["position"], "range": range(1, 0, 99)}),
            );
        }
    }
    let replies = session.finish();
    assert_eq!(replies.len(), 1 + 9 * program.chars().count());
    assert_eq!(
        replies.iter().find(|it| it.get("error").is_some() || it["method"] == "window/logMessage"),
        None
    );
}
