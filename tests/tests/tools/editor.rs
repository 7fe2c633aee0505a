//! A small client that talks to `stopwatch lsp` over its standard streams.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};
use stopwatch_tests::{TIMEOUT, stopwatch};

pub(crate) const URI: &str = "file:///project/main.sw";

pub(crate) struct Editor {
    server: Child,
    messages: Receiver<Value>,
    last_id: u64,
    /// The result of `initialize`.
    pub greeting: Value,
}

impl Editor {
    pub(crate) fn start(initialize: Value) -> Self {
        Self::start_with(&[], initialize)
    }

    pub(crate) fn start_with(arguments: &[&str], initialize: Value) -> Self {
        let mut server =
            stopwatch().arg("lsp").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it)));
        let mut editor = Self { server, messages, last_id: 0, greeting: Value::Null };
        editor.greeting = editor.request("initialize", initialize)["result"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    /// A session with one open document, whose first diagnostics have been taken.
    pub(crate) fn with(text: &str) -> Self {
        let signatures = json!({ "parameterInformation": { "labelOffsetSupport": true } });
        let capabilities = json!({
            "hover": { "contentFormat": ["markdown"] },
            "signatureHelp": { "signatureInformation": signatures },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
        });
        let mut editor = Self::start(json!({ "capabilities": { "textDocument": capabilities } }));
        editor.open(URI, text);
        editor
    }

    pub(crate) fn open(&mut self, uri: &str, text: &str) -> Vec<Value> {
        let document = json!({ "uri": uri, "languageId": "stopwatch", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.diagnostics(uri)
    }

    /// The next diagnostics that are published for a document.
    pub(crate) fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let message =
            self.wait_for(|it| it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The whole response to a request about the one document, at a line and a column.
    pub(crate) fn ask(&mut self, method: &str, (line, character): (u32, u32), mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": URI });
        params["position"] = json!({ "line": line, "character": character });
        self.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    pub(crate) fn result(&mut self, method: &str, place: (u32, u32), params: Value) -> Value {
        let response = self.ask(method, place, params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string());
        self.wait_for(|message| message["id"] == id)
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub(crate) fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_ref().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.server), signal).unwrap();
    }

    pub(crate) fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.await_end()
    }

    /// The server's status. Its input stays open until it has ended.
    pub(crate) fn await_end(mut self) -> Option<i32> {
        assert_eq!(self.messages.recv_timeout(TIMEOUT), Err(mpsc::RecvTimeoutError::Disconnected));
        self.server.wait().unwrap().code()
    }

    pub(crate) fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| self.messages.recv_timeout(TIMEOUT).expect("the server answers"))
            .find(is_wanted)
            .unwrap()
    }
}

impl Drop for Editor {
    /// Waiting closes the server's input, which ends it.
    fn drop(&mut self) {
        self.server.wait().unwrap();
    }
}

fn read_message(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let headers: Vec<_> = output.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let mut body = vec![0; headers.first()?.strip_prefix("Content-Length: ")?.parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// A range within one line.
pub(crate) fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}
