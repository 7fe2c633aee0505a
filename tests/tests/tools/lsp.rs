//! Each feature of the language server. The emoji is two columns wide in the protocol, and four bytes.

use std::fs;

use serde_json::{Value, json};
use stopwatch_tests::Folder;

use crate::editor::{Editor, URI, range};

const PROGRAM: &str = "\
// Lets a watch run.
// It ends stopped.
advance(w, by) { start w sleep by stop w }
Main() {
  /* 😀 */ clock = watch
  advance(clock, add(1, 2))
  inner() { out 65 }
}
";

fn fields(list: &Value, pointer: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|element| element.pointer(pointer).unwrap().clone()).collect()
}

#[test]
fn diagnostics_follow_the_typing() {
    let mut editor = Editor::start(json!({ "capabilities": {} }));
    let found = editor.open(URI, "Main() {\r\n  /* 😀 */ slep 1\r\n}");
    assert_eq!((found.len(), &found[0]["code"], &found[0]["range"]), (1, &json!("unknown-name"), &range(1, 11, 15)));

    let changes = json!([{ "range": range(1, 13, 13), "text": "e" }, { "range": range(1, 17, 99), "text": "2" }]);
    editor.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": changes }),
    );
    assert_eq!(editor.diagnostics(URI), [Value::Null; 0]);

    let changes = json!([{ "text": "\u{FEFF}Main() { start 5 }" }]);
    editor.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": URI, "version": 3 }, "contentChanges": changes }),
    );
    assert_eq!(editor.diagnostics(URI)[0]["range"], range(0, 10, 15));

    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(editor.diagnostics(URI), [Value::Null; 0]);
}

#[test]
fn hover_gives_kinds_and_doc_comments() {
    let mut editor = Editor::with(PROGRAM);
    let mut hover = |place| editor.result("hover", place, json!({}))["contents"]["value"].as_str().map(str::to_owned);
    let advance = "```stopwatch\nadvance(w, by)\n```\n\nglobal: function\n\nLets a watch run.\nIt ends stopped.";
    assert_eq!(hover((5, 3)).unwrap(), advance);
    assert!(hover((4, 12)).unwrap().ends_with("local: watch"));
    assert!(hover((2, 11)).unwrap().ends_with("parameter: number"));
    assert!(hover((5, 18)).unwrap().contains("prelude: function\n\n"));
    assert!(hover((2, 27)).unwrap().contains("Waits `n` seconds"));
    assert_eq!(hover((0, 5)), None);
}

#[test]
fn definitions_and_references() {
    let mut editor = Editor::with(PROGRAM);
    assert_eq!(editor.result("definition", (5, 12), json!({})), json!({ "uri": URI, "range": range(4, 11, 16) }));
    for (include, expected) in [(true, vec![range(4, 11, 16), range(5, 10, 15)]), (false, vec![range(5, 10, 15)])] {
        let found = editor.result("references", (4, 11), json!({ "context": { "includeDeclaration": include } }));
        assert_eq!(fields(&found, "/range"), expected);
    }
    assert_eq!(editor.result("documentHighlight", (2, 8), json!({})).as_array().unwrap().len(), 3);
}

#[test]
fn a_prelude_definition_opens_in_a_file_that_goes_with_the_server() {
    let mut editor = Editor::with(PROGRAM);
    let found = editor.result("definition", (5, 18), json!({}));
    let uri = found["uri"].as_str().unwrap();
    let path = uri.strip_prefix("file://").unwrap();
    let prelude = fs::read_to_string(path).unwrap();
    assert!(
        prelude.lines().nth(found["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap().starts_with("add(")
    );
    assert_eq!(editor.open(uri, &prelude), [Value::Null; 0]);
    drop(editor);
    assert!(!fs::exists(path).unwrap());
}

#[test]
fn rename_keeps_the_meaning_or_refuses() {
    let mut editor = Editor::with(PROGRAM);
    assert_eq!(editor.result("prepareRename", (5, 12), json!({})), range(5, 10, 15));
    let edits = &editor.result("rename", (5, 12), json!({ "newName": "時計" }))["changes"][URI];
    assert_eq!(fields(edits, "/range"), [range(4, 11, 16), range(5, 10, 15)]);
    assert_eq!(fields(edits, "/newText"), ["時計"; 2]);
    for (place, name) in [
        ((5, 12), "time"),
        ((5, 12), "a b"),
        ((5, 12), "add"),
        ((5, 12), "inner"),
        ((2, 8), "by"),
        ((5, 18), "x"),
        ((3, 0), "x"),
    ] {
        assert_eq!(editor.ask("rename", place, json!({ "newName": name }))["error"]["code"], -32803, "{name}");
    }
}

#[test]
fn completion_and_signatures_work_in_unfinished_code() {
    let mut editor =
        Editor::with("f(hidden) {}\nmix(é, b) {}\nMain() { // note\n  do { var gone }\n  var here\n  mix(f(1), ");
    let labels = fields(&editor.result("completion", (5, 12), json!({})), "/label");
    for (label, is_offered) in
        [("here", true), ("mix", true), ("println", true), ("sleep", true), ("gone", false), ("hidden", false)]
    {
        assert_eq!(labels.contains(&json!(label)), is_offered, "{label}");
    }
    assert!(labels.iter().all(|label| !label.as_str().unwrap().starts_with('_')));
    assert_eq!(editor.result("completion", (2, 14), json!({})), Value::Null);

    let help = editor.result("signatureHelp", (5, 12), json!({}));
    assert_eq!((&help["signatures"][0]["label"], &help["activeParameter"]), (&json!("mix(é, b)"), &json!(1)));
    assert_eq!(fields(&help["signatures"][0]["parameters"], "/label"), [json!([4, 5]), json!([7, 8])]);
    assert_eq!(editor.result("signatureHelp", (5, 8), json!({}))["signatures"][0]["label"], "f(hidden)");
    assert_eq!(editor.result("signatureHelp", (4, 3), json!({})), Value::Null);
}

#[test]
fn symbols_nest_if_the_client_can_show_that() {
    let flat = Editor::with(PROGRAM).result("documentSymbol", (0, 0), json!({}));
    assert_eq!(fields(&flat, "/name"), ["advance", "Main", "inner"]);
    assert_eq!(flat[2]["containerName"], "Main");

    let nesting = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    let mut editor = Editor::start(json!({ "capabilities": nesting }));
    editor.open(URI, PROGRAM);
    assert_eq!(editor.result("documentSymbol", (0, 0), json!({}))[1]["children"][0]["selectionRange"], range(6, 2, 7));
}

#[test]
fn semantic_tokens_cover_words_and_comments_line_by_line() {
    let mut editor = Editor::with("/* a\r\n😀 */ f(x) { out add(x, 1) }");
    let legend = editor.greeting["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let data: Vec<usize> =
        serde_json::from_value(editor.result("semanticTokens/full", (0, 0), json!({}))["data"].take()).unwrap();
    let tokens: Vec<_> =
        data.chunks(5).map(|it| (it[0], it[1], it[2], legend[it[3]].as_str().unwrap(), it[4])).collect();
    assert_eq!(
        tokens,
        [
            (0, 0, 4, "comment", 0),
            (1, 0, 5, "comment", 0),
            (0, 6, 1, "function", 1),
            (0, 2, 1, "parameter", 1),
            (0, 5, 3, "keyword", 0),
            (0, 4, 3, "function", 2),
            (0, 4, 1, "parameter", 0),
            (0, 3, 1, "number", 0),
        ]
    );
}

#[test]
fn formatting_replaces_the_text_unless_it_is_broken() {
    let options = json!({ "options": { "tabSize": 8, "insertSpaces": false } });
    let edits = Editor::with("Main(){out 1}//😀").result("formatting", (0, 0), options.clone());
    assert_eq!(edits, json!([{ "range": range(0, 0, 17), "newText": "Main() {\n  out 1\n} //😀\n" }]));
    assert_eq!(Editor::with("Main(){").result("formatting", (0, 0), options), Value::Null);
}

#[test]
fn quick_fixes_mend_a_near_match_and_a_missing_var() {
    let mut editor = Editor::with("Main() {\n  slep 1\n  repeat { /* 😀 */ c = wait in }\n}");
    for (line, place, text) in [(1, range(1, 2, 6), "sleep"), (2, range(2, 20, 20), "var ")] {
        let actions = editor.result(
            "codeAction",
            (0, 0),
            json!({ "range": range(line, 0, 0), "context": { "diagnostics": [] } }),
        );
        assert_eq!(fields(&actions, "/edit/changes"), [json!({ URI: [{ "range": place, "newText": text }] })]);
    }
}

#[test]
fn listed_files_are_one_program_and_unsaved_text_counts() {
    let folder = Folder::new();
    folder.write("my lib.sw", "helper() {}");
    let root = format!("file://{}", folder.path().canonicalize().unwrap().display());
    let (main, library) = (format!("{root}/main.sw"), format!("{root}/my%20lib.sw"));
    let settings = json!({ "programs": [["main.sw", "my lib.sw"]], "noPrelude": true });
    let mut editor = Editor::start(json!({ "capabilities": {}, "rootUri": root, "initializationOptions": settings }));
    assert_eq!(editor.open(&main, "Main() { helper() }"), [Value::Null; 0]);
    let place = json!({ "textDocument": { "uri": main }, "position": { "line": 0, "character": 10 } });
    assert_eq!(editor.request("textDocument/definition", place)["result"]["uri"], library);

    let document = json!({ "uri": library, "languageId": "stopwatch", "version": 1, "text": "other() { add(1, 2) }" });
    editor.notify("textDocument/didOpen", json!({ "textDocument": document }));
    assert_eq!(editor.diagnostics(&main)[0]["range"], range(0, 9, 15));
    assert_eq!(editor.diagnostics(&library)[0]["range"], range(0, 10, 13));
}

#[test]
fn used_files_are_one_program_with_no_setting() {
    let folder = Folder::new();
    folder.write("main.sw", "use \"lib/a.sw\"\nMain() { helper() }");
    folder.write("lib/a.sw", "use \"b.sw\"\nother() { unknown }");
    folder.write("lib/b.sw", "helper() { other() }");
    let root = format!("file://{}", folder.path().canonicalize().unwrap().display());
    let [main, a, b] = ["main", "lib/a", "lib/b"].map(|name| format!("{root}/{name}.sw"));
    let at = |uri: &str, line, character| json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": character } });

    // A part that is opened alone finds the program that it belongs to.
    let mut editor = Editor::start(json!({ "capabilities": {}, "rootUri": root }));
    assert_eq!(editor.open(&b, "helper() { other() }"), [Value::Null; 0]);
    assert_eq!(editor.diagnostics(&a)[0]["range"], range(1, 10, 17));
    assert_eq!(editor.request("textDocument/definition", at(&b, 0, 12))["result"]["uri"], a);

    assert_eq!(editor.open(&main, "use \"lib/a.sw\"\nMain() { helper() }"), [Value::Null; 0]);
    assert_eq!(editor.request("textDocument/definition", at(&main, 1, 10))["result"]["uri"], b);
    assert_eq!(editor.request("textDocument/definition", at(&main, 0, 8))["result"]["uri"], a);
    let mut rename = at(&main, 1, 10);
    rename["newName"] = json!("aide");
    let changes = editor.request("textDocument/rename", rename)["result"]["changes"].take();
    assert_eq!((&changes[&main][0]["range"], &changes[&b][0]["range"]), (&range(1, 9, 15), &range(0, 0, 6)));

    // A missing file is an error until it is saved.
    let found = editor.open(&main, "use \"late.sw\"\nMain() { helper() }");
    assert_eq!((found.len(), &found[0]["range"]), (1, &range(0, 4, 13)));
    fs::rename(folder.write("late.draft", "helper() {}"), folder.path().join("late.sw")).unwrap();
    assert_eq!(editor.diagnostics(&main), [Value::Null; 0]);
}

#[test]
fn paths_are_completed_and_other_texts_are_not() {
    let folder = Folder::new();
    for name in ["main.sw", "more.sw", "notes.txt", ".hidden.sw", "lib/é.sw"] {
        folder.write(name, "");
    }
    let main = format!("file://{}/main.sw", folder.path().display());
    let mut editor = Editor::start(json!({ "capabilities": {} }));
    let mut complete = |text: &str, character: u32| {
        editor.open(&main, text);
        let place = json!({ "textDocument": { "uri": main }, "position": { "line": 0, "character": character } });
        editor.request("textDocument/completion", place)["result"].take()
    };
    assert_eq!(fields(&complete("use \"", 5), "/label"), ["lib/", "more.sw"]);
    assert_eq!(complete("use \"lib/x\"", 10)[0]["textEdit"], json!({ "range": range(0, 9, 10), "newText": "é.sw" }));
    assert!(fields(&complete("us", 2), "/label").contains(&json!("use")));
    for (text, character) in [("Main() { write(\"a\") }", 17), ("Main() { write(\"", 16), ("Main() { /", 10)] {
        assert_eq!(complete(text, character), Value::Null, "{text}");
    }
}

#[test]
fn texts_and_characters_have_their_colour_and_their_hover() {
    let mut editor = Editor::with("A = \"😀 //\" Main() { out 'a' }");
    let legend = editor.greeting["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let data: Vec<usize> =
        serde_json::from_value(editor.result("semanticTokens/full", (0, 0), json!({}))["data"].take()).unwrap();
    let tokens: Vec<_> = data.chunks(5).map(|it| (it[2], legend[it[3]].as_str().unwrap())).collect();
    assert_eq!(tokens, [(1, "variable"), (7, "string"), (4, "function"), (3, "keyword"), (3, "string")]);
    assert!(editor.result("hover", (0, 26), json!({}))["contents"]["value"].as_str().unwrap().ends_with("number 97"));
}

#[test]
fn a_strict_server_reports_each_extension() {
    let mut editor = Editor::start_with(&["--strict"], json!({ "capabilities": {} }));
    let found = editor.open(URI, "use instant\nMain() { write(\"a\") out 'b' }");
    assert_eq!(fields(&json!(found), "/range"), [range(0, 0, 11), range(1, 15, 18), range(1, 24, 27)]);
}

#[test]
fn every_request_is_answered_at_every_stage_of_typing() {
    let mut editor = Editor::with("");
    for (offset, _) in PROGRAM.char_indices().skip(40).step_by(3) {
        let typed = &PROGRAM[..offset];
        editor.open(URI, typed);
        let end = (typed.matches('\n').count() as u32, 999);
        let params = json!({ "context": { "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false } });
        for method in [
            "hover",
            "definition",
            "references",
            "completion",
            "signatureHelp",
            "documentSymbol",
            "semanticTokens/full",
        ] {
            editor.result(method, end, params.clone());
        }
    }
}

#[test]
fn it_outlives_failed_requests_and_ends_as_the_protocol_says() {
    let mut editor = Editor::with(PROGRAM);
    assert_eq!(editor.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.request("textDocument/hover", json!({ "position": "here" }))["error"]["code"], -32602);
    let unopened = json!({ "textDocument": { "uri": "file:///other.sw" } });
    assert_eq!(editor.request("textDocument/documentSymbol", unopened)["error"]["code"], -32602);
    editor.notify("textDocument/didChange", json!(7));
    editor.send("{ not json");
    assert_eq!(editor.result("hover", (999, 999), json!({})), Value::Null);
    assert_eq!(editor.result("definition", (5, 3), json!({}))["range"], range(2, 0, 7));

    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.ask("hover", (5, 3), json!({}))["error"]["code"], -32600);
    assert_eq!(editor.exit(), Some(0));
    assert_eq!(Editor::with("").exit(), Some(1));
}
