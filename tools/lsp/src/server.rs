//! The protocol's life cycle.

use std::io::{self, BufReader, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{InitializeResult, LogMessageParams, MessageType, ServerInfo};
use serde_json::{Value, json};

use crate::client::APPLY_EDIT;
use crate::platform::Platform;
use crate::session::Session;
use crate::wire::{self, Code, Failure, Message, Outcome};

/// How often an idle server looks for files that have changed on disk, and whether the editor is still there.
const IDLE_CHECK: Duration = Duration::from_secs(1);

/// How a session ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The client asked for a shutdown first.
    Orderly,
    /// It did not, for which the protocol asks the status 1.
    Abrupt,
}

/// Serves one client until it says `exit`, or its stream ends.
pub fn serve(input: impl Read + Send + 'static, output: impl Write) -> io::Result<Ending> {
    serve_on(Platform::portable(), input, output)
}

/// Like [`serve`], but it also ends with the editor's process.
#[doc(hidden)]
pub fn serve_on(platform: Platform, input: impl Read + Send + 'static, output: impl Write) -> io::Result<Ending> {
    serve_with(platform, false, input, output)
}

/// Like [`serve_on`], but it refuses the extensions if `is_strict`.
#[doc(hidden)]
pub fn serve_with(
    platform: Platform,
    is_strict: bool,
    input: impl Read + Send + 'static,
    output: impl Write,
) -> io::Result<Ending> {
    let incoming = read_in_background(input)?;
    let mut server =
        Server { output, platform, is_strict, editors: Vec::new(), session: None, is_shut_down: false, requests: 0 };
    server.watch(server.platform.client_process);
    while server.editors.iter().all(|&process| (server.platform.is_running)(process)) {
        // While changes come faster than they are analysed, only the last one is.
        let waiting = incoming.try_recv().ok();
        if !matches!(&waiting, Some(Ok(message)) if is_change(message)) {
            server.publish_diagnostics()?;
        }
        let message = match waiting.map_or_else(|| incoming.recv_timeout(IDLE_CHECK), Ok) {
            Ok(message) => message?,
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => break,
        };
        match message {
            Message::Request { id, method, params } => server.request(id, &method, &params)?,
            Message::Notification { method, .. } if method == notification::Exit::METHOD => break,
            Message::Notification { method, params } => server.notification(&method, &params)?,
            Message::Response => {}
            Message::Malformed { id, failure } => wire::respond(&mut server.output, id, Err(failure))?,
        }
    }
    Ok(if server.is_shut_down { Ending::Orderly } else { Ending::Abrupt })
}

fn is_change(message: &Message) -> bool {
    matches!(message, Message::Notification { method, .. } if method == notification::DidChangeTextDocument::METHOD)
}

fn read_in_background(input: impl Read + Send + 'static) -> io::Result<Receiver<io::Result<Message>>> {
    let (sender, receiver) = mpsc::channel();
    let reader = thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(input);
        while let Some(message) = wire::read(&mut input).transpose() {
            let has_failed = message.is_err();
            if sender.send(message).is_err() || has_failed {
                break;
            }
        }
    });
    reader.map_err(|error| io::Error::new(error.kind(), format!("cannot start a thread to read it: {error}")))?;
    Ok(receiver)
}

struct Server<W> {
    output: W,
    platform: Platform,
    is_strict: bool,
    /// The processes that the server must not outlive.
    editors: Vec<u32>,
    session: Option<Session>,
    is_shut_down: bool,
    /// How many requests the server has made.
    requests: u64,
}

impl<W: Write> Server<W> {
    fn request(&mut self, id: Value, method: &str, params: &Value) -> io::Result<()> {
        let mut edit = None;
        let outcome = surviving_panics(|| match (&mut self.session, method) {
            _ if self.is_shut_down => Err(Failure(Code::InvalidRequest, "the server is shut down".into())),
            (None, request::Initialize::METHOD) => self.initialize(params),
            (None, _) => Err(Failure(Code::ServerNotInitialized, "`initialize` must come first".into())),
            (Some(_), request::Initialize::METHOD) => {
                Err(Failure(Code::InvalidRequest, "the server is already initialized".into()))
            }
            (Some(_), request::Shutdown::METHOD) => {
                // An editor may kill the server once it has the answer, so the copy of the prelude goes first.
                (self.session, self.is_shut_down) = (None, true);
                Ok(Value::Null)
            }
            (Some(session), request::ExecuteCommand::METHOD) => {
                let is_known = params["command"] == APPLY_EDIT && session.client.applies_edits();
                edit = params.pointer("/arguments/0").filter(|_| is_known);
                edit.map(|_| Value::Null).ok_or_else(|| Failure(Code::InvalidParams, "there is no such command".into()))
            }
            (Some(session), method) => session.request(method, params),
        });
        if let Some(edit) = edit {
            self.requests += 1;
            let method = request::ApplyWorkspaceEdit::METHOD;
            wire::write(
                &mut self.output,
                json!({ "id": self.requests, "method": method, "params": { "edit": edit } }),
            )?;
        }
        wire::respond(&mut self.output, id, outcome)
    }

    fn initialize(&mut self, params: &Value) -> Outcome<Value> {
        let session = self.session.insert(Session::new(params, self.platform.make_folder, self.is_strict)?);
        let info = ServerInfo { name: "stopwatch".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        let result = InitializeResult { capabilities: session.client.server_capabilities(), server_info: Some(info) };
        self.watch(params["processId"].as_u64().and_then(|process| process.try_into().ok()));
        Ok(json!(result))
    }

    /// A process that cannot be seen even now is outside our container, and says nothing about the editor.
    fn watch(&mut self, process: Option<u32>) {
        self.editors.extend(process.filter(|&process| (self.platform.is_running)(process)));
    }

    fn notification(&mut self, method: &str, params: &Value) -> io::Result<()> {
        let Some(session) = &mut self.session else { return Ok(()) };
        match surviving_panics(|| session.notification(method, params)) {
            Ok(()) => Ok(()),
            Err(Failure(_, message)) => self.log(format!("{method}: {message}")),
        }
    }

    fn publish_diagnostics(&mut self) -> io::Result<()> {
        let Some(session) = &mut self.session else { return Ok(()) };
        let news = match surviving_panics(|| Ok(session.news())) {
            Ok(news) => news,
            Err(Failure(_, message)) => return self.log(message),
        };
        for path in news.missing {
            self.log(format!("`{}` is listed in `programs`, but is no plain file that can be read", path.display()))?;
        }
        news.diagnostics.into_iter().try_for_each(|params| self.notify::<notification::PublishDiagnostics>(params))
    }

    fn log(&mut self, message: String) -> io::Result<()> {
        self.notify::<notification::LogMessage>(LogMessageParams { typ: MessageType::ERROR, message })
    }

    fn notify<N: notification::Notification>(&mut self, params: N::Params) -> io::Result<()> {
        wire::write(&mut self.output, json!({ "method": N::METHOD, "params": params }))
    }
}

/// An analysis is stored only when it is whole, so a panic leaves nothing half made.
fn surviving_panics<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Failure(Code::InternalError, "this is a bug in stopwatch; its standard error has the details".into()))
    })
}
