//! A client is sent only what it has said that it can take.

use serde_json::{Value, json};

use super::session::{Session, URI, at, each, range};

fn client(feature: &str, capabilities: Value, text: &str) -> Session {
    Session::open_with(json!({"textDocument": {feature: capabilities}}), text)
}

fn bare(text: &str) -> Session {
    Session::open_with(json!({}), text)
}

fn offer(session: Session) -> Value {
    session.run(1)[0]["result"]["capabilities"].clone()
}

#[test]
fn positions_are_in_the_first_encoding_that_the_client_names() {
    let text = "\u{FEFF}(* é😀 *) 1";
    let choices = [
        (json!(["utf-8", "utf-16"]), "utf-8", 16),
        (json!(["other", "utf-32"]), "utf-32", 10),
        (json!(null), "utf-16", 11),
    ];
    for (names, chosen, column) in choices {
        let session = || Session::open_with(json!({"general": {"positionEncodings": names}}), text);
        assert_eq!(offer(session())["positionEncoding"], chosen);
        let changed = session().change(json!({"range": range(0, column, column), "text": "4"}));
        assert_eq!(changed.answer("hover", at(0, column))["range"], range(0, column, column + 2));
    }
}

#[test]
fn hover_is_plain_unless_markdown_is_preferred() {
    for session in [bare("1"), client("hover", json!({"contentFormat": ["plaintext", "markdown"]}), "1")] {
        assert_eq!(
            session.answer("hover", at(0, 0))["contents"],
            json!({"kind": "plaintext", "value": "int"})
        );
    }
}

#[test]
fn related_places_go_in_the_message_unless_they_can_go_beside_it() {
    let text = "store {a = 1,\n a = 2}";
    let diagnostic = |session: Session| session.finish()[0]["params"]["diagnostics"][0].clone();
    let plain = diagnostic(bare(text));
    assert!(plain["message"].as_str().unwrap().contains("\nline 1: "), "{plain}");
    assert_eq!(plain.get("relatedInformation"), None);
    let rich = diagnostic(client("publishDiagnostics", json!({"relatedInformation": true}), text));
    assert_eq!(rich["relatedInformation"][0]["location"]["range"], range(0, 7, 8));
}

const UNREAD_REF: &str = "let r = ref 0 in r + 1";

#[test]
fn quick_fixes_are_literals_or_commands_or_nothing() {
    let everything = || json!({"range": range(0, 0, 22)});
    assert_eq!(offer(bare("")).get("codeActionProvider"), None);
    assert_eq!(bare(UNREAD_REF).answer("codeAction", everything()), json!([]));

    let literals = json!({"codeActionLiteralSupport": {}, "isPreferredSupport": true});
    assert_eq!(
        client("codeAction", literals, UNREAD_REF).answer("codeAction", everything())[0]["isPreferred"],
        true
    );
    assert_eq!(Session::open(UNREAD_REF).answer("codeAction", everything())[0].get("isPreferred"), None);
    let other_kinds = json!({"range": range(0, 0, 22), "context": {"only": ["source.organizeImports"]}});
    assert_eq!(Session::open(UNREAD_REF).answer("codeAction", other_kinds), json!([]));

    let commands = || Session::open_with(json!({"workspace": {"applyEdit": true}}), UNREAD_REF);
    let command = commands().answer("codeAction", everything())[0].clone();
    let replies = commands()
        .request("workspace/executeCommand", command.clone())
        .change(json!({"text": "0"}))
        .request("workspace/executeCommand", command)
        .finish();
    assert_eq!(replies[1]["method"], "workspace/applyEdit");
    assert_eq!(
        replies[1]["params"]["edit"]["changes"][URI],
        json!([{"range": range(0, 17, 17), "newText": "!"}])
    );
    assert_eq!(replies[4]["error"]["code"], -32801);
}

#[test]
fn renaming_is_prepared_and_versioned_only_on_request() {
    assert_eq!(offer(bare(""))["renameProvider"], true);
    assert_eq!(
        offer(client("rename", json!({"prepareSupport": true}), ""))["renameProvider"]["prepareProvider"],
        true
    );
    let versioned = json!({"workspace": {"workspaceEdit": {"documentChanges": true}}});
    let params = json!({"position": at(0, 3)["position"], "newName": "b"});
    let edit = Session::open_with(versioned, "fn a => 1").answer("rename", params);
    let edits = json!([{"range": range(0, 3, 4), "newText": "b"}]);
    assert_eq!(
        edit,
        json!({"documentChanges": [{"textDocument": {"uri": URI, "version": 1}, "edits": edits}]})
    );
}

#[test]
fn an_old_client_gets_only_the_first_kinds_of_completion() {
    let highest = |session: Session| {
        each(&session.answer("completion", at(0, 0)), "kind").iter().filter_map(|kind| kind.as_u64()).max()
    };
    assert_eq!(highest(bare("")), Some(14));
    assert_eq!(
        highest(client("completion", json!({"completionItemKind": {"valueSet": [20, 22]}}), "")),
        Some(22)
    );
}

#[test]
fn semantic_tokens_are_of_the_types_that_the_client_knows() {
    let session = || {
        client(
            "semanticTokens",
            json!({"tokenTypes": ["variable", "number"], "tokenModifiers": []}),
            "fn a => 1",
        )
    };
    let legend = json!({"tokenTypes": ["number", "variable"], "tokenModifiers": []});
    assert_eq!(offer(session())["semanticTokensProvider"]["legend"], legend);
    assert_eq!(
        session().answer("semanticTokens/full", json!({}))["data"],
        json!([0, 3, 1, 1, 0, 0, 5, 1, 0, 0])
    );
}
