//! The language server among all the clients that LSP 3.17 and JSON-RPC allow.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpListener;
use std::os::unix::net::UnixListener;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::Signal;
use serde_json::{Value, json};
use stopwatch_tests::{Folder, TIMEOUT, stopwatch};

use crate::editor::{Editor, URI, range};

const MISSPELT: &str = "Main() {\n  total = add(60, 5)\n  out totl\n}\n";

fn place(uri: &str, line: u32, character: u32) -> Value {
    json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": character } })
}

/// An editor that knows `game.sw` and `board.sw` as one program, and their URIs.
fn with_program(folder: &Folder) -> (Editor, [String; 2]) {
    let root = format!("file://{}", folder.path().display());
    let settings = json!({ "programs": [["game.sw", "board.sw"]] });
    let folders = json!([{ "uri": "file:///elsewhere", "name": "" }, { "uri": root, "name": "" }]);
    let editor = Editor::start(json!({ "workspaceFolders": folders, "initializationOptions": settings }));
    (editor, ["game.sw", "board.sw"].map(|name| format!("{root}/{name}")))
}

#[test]
fn every_malformed_message_is_answered() {
    let mut editor = Editor::with(MISSPELT);
    for (body, id, code) in [
        ("{ not json", Value::Null, -32700),
        ("", Value::Null, -32700),
        ("[]", Value::Null, -32600),
        ("7", Value::Null, -32600),
        (r#"{"jsonrpc":"2.0","id":"a"}"#, json!("a"), -32600),
        (r#"{"jsonrpc":"2.0","id":80,"method":4}"#, json!(80), -32600),
        (r#"{"jsonrpc":"2.0","id":[],"method":"shutdown"}"#, Value::Null, -32600),
        (r#"{"jsonrpc":"2.0","id":9007199254740991,"method":"$/novel"}"#, json!(9_007_199_254_740_991_u64), -32601),
        (r#"{"jsonrpc":"2.0","id":null,"method":"textDocument/hover"}"#, Value::Null, -32602),
    ] {
        editor.send(body);
        let answer = editor.wait_for(|message| message.get("error").is_some());
        assert_eq!((answer.get("id"), &answer["error"]["code"]), (Some(&id), &json!(code)), "{body}");
    }
    let body = r#"{"jsonrpc":"2.0","id":81,"method":"novel"}"#;
    for (header, code) in [
        (format!("Content-Type: application/vscode-jsonrpc; charset=utf8\r\ncontent-length:{}", body.len()), -32601),
        (format!("Content-Length: {}\r\nContent-Type: a/b; charset=latin1", body.len()), -32600),
        ("Content-Length: many".to_owned(), -32700),
    ] {
        editor.send_bytes(format!("{header}\r\n\r\n{body}").as_bytes());
        assert_eq!(editor.wait_for(|message| message.get("error").is_some())["error"]["code"], code, "{header}");
    }
    assert_eq!(editor.result("definition", (0, 0), json!({}))["range"], range(0, 0, 4));
}

#[test]
fn half_a_surrogate_pair_moves_no_position() {
    let mut editor = Editor::start(json!({}));
    let document = format!(r#"{{"uri":"{URI}","text":"Main() {{ /* \ud83d \\ud83d \ud83d\ude00 */ slep 1 }}"}}"#);
    editor.send(&format!(r#"{{"method":"textDocument/didOpen","params":{{"textDocument":{document}}}}}"#));
    assert_eq!(editor.diagnostics(URI)[0]["range"], range(0, 27, 31));
}

#[test]
fn any_uri_is_served_and_comes_back_as_it_was_spelt() {
    let mut editor = Editor::start(json!({}));
    for uri in
        ["file:///a[b]^|é c%.sw", "file:/a#b.sw", "untitled:Untitled 1", "file:///%FF.sw", "stopwatch-wrapped:%41"]
    {
        assert_eq!(editor.open(uri, MISSPELT).len(), 1);
        assert_eq!(editor.request("textDocument/definition", place(uri, 0, 0))["result"]["uri"], uri);
        let mut rename = place(uri, 1, 3);
        rename["newName"] = json!("sum");
        assert_eq!(editor.request("textDocument/rename", rename)["result"]["changes"][uri][0]["newText"], "sum");
    }
    let found = editor.request("textDocument/definition", place("FILE://localhost/a%23b.sw", 0, 0));
    assert_eq!(found["result"]["uri"], "file:/a#b.sw");
}

#[test]
fn a_client_gets_only_the_forms_that_it_has_announced() {
    let hover = json!({ "contentFormat": ["novel", "plaintext", "markdown"] });
    let workspace = json!({ "workspaceEdit": { "failureHandling": "novel" } });
    let mut editor =
        Editor::start(json!({ "capabilities": { "textDocument": { "hover": hover }, "workspace": workspace } }));
    let announced = &editor.greeting["capabilities"];
    assert_eq!((&announced["renameProvider"], &announced["codeActionProvider"]), (&json!(true), &json!(false)));
    assert_eq!(editor.open(URI, MISSPELT)[0].get("relatedInformation"), None);

    let hover = editor.result("hover", (1, 3), json!({}));
    assert_eq!(hover["contents"], json!({ "kind": "plaintext", "value": "total\n\nlocal: number" }));
    assert!(!editor.result("completion", (2, 7), json!({})).to_string().contains("markdown"));
    let signature = editor.result("signatureHelp", (1, 14), json!({}))["signatures"][0].take();
    assert!(signature["documentation"].is_string() && signature["parameters"][1]["label"] == "b", "{signature}");
    assert_eq!(editor.result("codeAction", (0, 0), json!({ "range": range(2, 0, 0), "context": {} })), json!([]));
}

#[test]
fn a_client_without_code_actions_gets_its_fixes_as_commands() {
    let mut editor = Editor::start(json!({ "capabilities": { "workspace": { "applyEdit": true } } }));
    editor.open(URI, MISSPELT);
    let command = editor.result("codeAction", (0, 0), json!({ "range": range(2, 0, 0), "context": {} }))[0].take();
    assert_eq!(editor.greeting["capabilities"]["executeCommandProvider"]["commands"][0], command["command"]);
    editor.send(
        &json!({ "jsonrpc": "2.0", "id": "x", "method": "workspace/executeCommand", "params": command }).to_string(),
    );
    let request = editor.wait_for(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(request["params"]["edit"]["changes"][URI], json!([{ "range": range(2, 6, 10), "newText": "total" }]));
}

#[test]
fn closed_files_are_followed_on_disk_and_their_errors_are_published() {
    let folder = Folder::new();
    folder.write("board.sw", "score() { return nowhere }");
    let (mut editor, [game, board]) = with_program(&folder);
    assert_eq!(editor.open(&game, "Main() { out score() }"), [Value::Null; 0]);
    assert_eq!(editor.diagnostics(&board)[0]["code"], "unknown-name");

    // Nobody tells the server.
    fs::rename(folder.write("draft", "score() { return 65 }"), folder.path().join("board.sw")).unwrap();
    assert_eq!(editor.diagnostics(&board), [Value::Null; 0]);

    fs::rename(folder.write("draft", "\n\nscore() { return lost }"), folder.path().join("board.sw")).unwrap();
    let mut rename = place(&game, 0, 14);
    rename["newName"] = json!("points");
    assert_eq!(editor.request("textDocument/rename", rename)["result"]["changes"][&board][0]["range"], range(2, 0, 5));
    assert_eq!(editor.request("textDocument/definition", place(&board, 2, 1))["result"]["uri"], board);

    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": game } }));
    while !editor.diagnostics(&board).is_empty() {}
}

#[test]
fn a_listed_file_that_is_a_pipe_is_reported_and_not_read() {
    let folder = Folder::new();
    assert!(Command::new("mkfifo").arg(folder.path().join("board.sw")).status().unwrap().success());
    let (mut editor, [game, _]) = with_program(&folder);
    editor.notify("textDocument/didOpen", json!({ "textDocument": { "uri": game, "text": "Main() {}" } }));
    let log = editor.wait_for(|message| message["method"] == "window/logMessage");
    assert!(log["params"]["message"].as_str().unwrap().contains("board.sw"));
}

#[test]
fn the_copy_of_the_prelude_suits_any_server_and_goes_however_its_own_ends() {
    for signal in [Signal::TERM, Signal::KILL] {
        let mut editor = Editor::with(MISSPELT);
        let uri = editor.result("definition", (1, 11), json!({}))["uri"].as_str().unwrap().to_owned();
        let path = std::path::Path::new(uri.strip_prefix("file://").unwrap());
        let text = fs::read_to_string(path).unwrap();
        let mut second = Editor::start(json!({ "initializationOptions": { "noPrelude": true } }));
        assert_eq!(second.open(&uri, &text), [Value::Null; 0]);
        assert_eq!(second.open(&uri, &format!("// Another version.\n{text}")), [Value::Null; 0]);

        editor.signal(signal);
        let started = Instant::now();
        while path.parent().unwrap().exists() {
            assert!(started.elapsed() < TIMEOUT, "the copy stays");
            sleep(Duration::from_millis(10));
        }
    }
}

#[test]
fn the_server_ends_with_the_editors_process() {
    for is_in_arguments in [true, false] {
        let mut process = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        let mut editor = if is_in_arguments {
            Editor::start_with(&["--stdio", &format!("--clientProcessId={}", process.id())], json!({}))
        } else {
            Editor::start(json!({ "processId": process.id() }))
        };
        editor.open(URI, MISSPELT);
        process.wait().unwrap();
        assert_eq!(editor.await_end(), Some(1));
    }
}

#[test]
fn it_connects_to_the_editors_socket() {
    fn converse(mut link: impl Read + Write) {
        for body in [r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{}}"#, r#"{"method":"exit"}"#] {
            write!(link, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        }
        let mut answer = String::new();
        link.read_to_string(&mut answer).unwrap();
        assert!(answer.contains("hoverProvider"), "{answer}");
    }

    let folder = Folder::new();
    let listener = UnixListener::bind(folder.path().join("link")).unwrap();
    let mut server = folder.command(&["lsp", "--pipe=link"]).spawn().unwrap();
    converse(listener.accept().unwrap().0);
    server.wait().unwrap();

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    for arguments in [format!("--socket={port}"), format!("--socket --port={port}")] {
        let mut server = stopwatch().arg("lsp").args(arguments.split(' ')).spawn().unwrap();
        converse(listener.accept().unwrap().0);
        server.wait().unwrap();
    }
}
