//! The protocol's life cycle, and the way from each message to its feature.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    InitializeParams, InitializeResult, LogMessageParams, MessageType, PublishDiagnosticsParams, ServerInfo,
    TextDocumentIdentifier, TextDocumentPositionParams, Uri,
};
use serde::de::DeserializeOwned;
use serde_json::Value;
use stopwatch_frontend::source::Span;

use crate::analysis::View;
use crate::features::{
    self, completion, diagnostics, formatting, hover, navigation, rename, semantic, signature, symbols,
};
use crate::workspace::Workspace;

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
    let incoming = read_in_background(BufReader::new(input));
    let mut server = Server { output, session: None, is_shut_down: false };
    loop {
        // While changes come faster than they are analysed, only the last one is.
        let waiting = incoming.try_recv().ok();
        if !matches!(&waiting, Some(Ok(message)) if is_change(message)) {
            server.publish_diagnostics()?;
        }
        match waiting.or_else(|| incoming.recv().ok()) {
            Some(Ok(Message::Request(request))) => server.request(request)?,
            Some(Ok(Message::Notification(next))) if next.method == notification::Exit::METHOD => break,
            Some(Ok(Message::Notification(notification))) => server.notification(notification)?,
            Some(Ok(Message::Response(_))) => {}
            Some(Err(error)) if error.kind() == io::ErrorKind::InvalidData => server.log(error.to_string())?,
            Some(Err(error)) => return Err(error),
            None => break,
        }
    }
    Ok(if server.is_shut_down { Ending::Orderly } else { Ending::Abrupt })
}

fn is_change(message: &Message) -> bool {
    matches!(message, Message::Notification(it) if it.method == notification::DidChangeTextDocument::METHOD)
}

/// Unlike `lsp_server::Connection`, this goes on after a message that is malformed.
fn read_in_background(mut input: impl BufRead + Send + 'static) -> Receiver<io::Result<Message>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        while let Some(message) = Message::read(&mut input).transpose() {
            if sender.send(message).is_err() {
                break;
            }
        }
    });
    receiver
}

/// Why a message could not be served.
struct Failure(ErrorCode, String);

type Outcome<T> = Result<T, Failure>;

struct Server<W> {
    output: W,
    session: Option<Session>,
    is_shut_down: bool,
}

/// What exists once the client has said `initialize`.
struct Session {
    workspace: Workspace,
    nests_symbols: bool,
}

impl<W: Write> Server<W> {
    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let outcome = surviving_panics(|| match (&mut self.session, method.as_str()) {
            _ if self.is_shut_down => Err(Failure(ErrorCode::InvalidRequest, "the server is shut down".into())),
            (None, request::Initialize::METHOD) => answer::<request::Initialize>(params, |p| self.initialize(p)),
            (None, _) => Err(Failure(ErrorCode::ServerNotInitialized, "`initialize` must come first".into())),
            (Some(_), request::Initialize::METHOD) => {
                Err(Failure(ErrorCode::InvalidRequest, "the server is already initialized".into()))
            }
            (Some(_), request::Shutdown::METHOD) => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            (Some(session), method) => session.request(method, params),
        });
        self.send(match outcome {
            Ok(result) => Response::new_ok(id, result),
            Err(Failure(code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    fn initialize(&mut self, params: InitializeParams) -> Outcome<InitializeResult> {
        // Clients written in Lua send an empty table as a list.
        let options = params.initialization_options.filter(Value::is_object);
        let settings = options.map(parse).transpose()?.unwrap_or_default();
        #[expect(deprecated, reason = "clients without workspace folders send only this")]
        let root = params.workspace_folders.and_then(|folders| Some(folders.first()?.uri.clone())).or(params.root_uri);
        let symbols = params.capabilities.text_document.and_then(|capabilities| capabilities.document_symbol);
        self.session = Some(Session {
            workspace: Workspace::new(settings, root.as_ref()),
            nests_symbols: symbols.and_then(|symbols| symbols.hierarchical_document_symbol_support) == Some(true),
        });
        let info = ServerInfo { name: "stopwatch".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities: features::capabilities(), server_info: Some(info) })
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let Some(session) = &mut self.session else { return Ok(()) };
        match surviving_panics(|| session.notification(&method, params)) {
            Ok(None) => Ok(()),
            Ok(Some(closed)) => {
                self.notify::<notification::PublishDiagnostics>(PublishDiagnosticsParams::new(closed, Vec::new(), None))
            }
            Err(Failure(_, message)) => self.log(format!("{method}: {message}")),
        }
    }

    fn publish_diagnostics(&mut self) -> io::Result<()> {
        while let Some(session) = &mut self.session
            && let Some((uri, version)) = session.workspace.take_unpublished()
        {
            match surviving_panics(|| Ok(session.workspace.view(&uri).as_ref().map(diagnostics::all))) {
                Ok(found) => {
                    let params = PublishDiagnosticsParams::new(uri, found.unwrap_or_default(), Some(version));
                    self.notify::<notification::PublishDiagnostics>(params)?;
                }
                Err(Failure(_, message)) => self.log(message)?,
            }
        }
        Ok(())
    }

    fn log(&mut self, message: String) -> io::Result<()> {
        self.notify::<notification::LogMessage>(LogMessageParams { typ: MessageType::ERROR, message })
    }

    fn notify<N: notification::Notification>(&mut self, params: N::Params) -> io::Result<()> {
        self.send(Notification::new(N::METHOD.to_owned(), params))
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}

impl Session {
    /// Gives the document that the notification closed, if it closed one.
    fn notification(&mut self, method: &str, params: Value) -> Outcome<Option<Uri>> {
        match method {
            notification::DidOpenTextDocument::METHOD => {
                let document = parse::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
                self.workspace.open(document.uri, document.version, document.text);
            }
            notification::DidChangeTextDocument::METHOD => {
                let params: lsp_types::DidChangeTextDocumentParams = parse(params)?;
                self.workspace.change(&params.text_document.uri, params.text_document.version, params.content_changes);
            }
            notification::DidCloseTextDocument::METHOD => {
                let uri = parse::<lsp_types::DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.workspace.close(&uri);
                return Ok(Some(uri));
            }
            _ => {}
        }
        Ok(None)
    }

    fn request(&mut self, method: &str, params: Value) -> Outcome<Value> {
        use request::*;
        let refused = |reason| Failure(ErrorCode::RequestFailed, reason);
        match method {
            HoverRequest::METHOD => {
                answer::<HoverRequest>(params, |p| self.at(&p.text_document_position_params, hover::at))
            }
            GotoDefinition::METHOD => {
                answer::<GotoDefinition>(params, |p| self.at(&p.text_document_position_params, navigation::definition))
            }
            DocumentHighlightRequest::METHOD => answer::<DocumentHighlightRequest>(params, |p| {
                self.at(&p.text_document_position_params, navigation::highlights)
            }),
            References::METHOD => answer::<References>(params, |p| {
                self.at(&p.text_document_position, |view, cursor| navigation::references(view, cursor, p.context))
            }),
            PrepareRenameRequest::METHOD => {
                answer::<PrepareRenameRequest>(params, |p| self.at(&p, rename::prepare)?.map_err(refused))
            }
            Rename::METHOD => answer::<Rename>(params, |p| {
                self.at(&p.text_document_position, |view, cursor| rename::to(view, cursor, &p.new_name))?
                    .map_err(refused)
            }),
            Completion::METHOD => answer::<Completion>(params, |p| self.at(&p.text_document_position, completion::at)),
            SignatureHelpRequest::METHOD => {
                answer::<SignatureHelpRequest>(params, |p| self.at(&p.text_document_position_params, signature::at))
            }
            DocumentSymbolRequest::METHOD => answer::<DocumentSymbolRequest>(params, |p| {
                Ok(Some(symbols::all(&self.view(&p.text_document)?, self.nests_symbols)))
            }),
            SemanticTokensFullRequest::METHOD => answer::<SemanticTokensFullRequest>(params, |p| {
                Ok(Some(semantic::tokens(&self.view(&p.text_document)?)))
            }),
            Formatting::METHOD => {
                answer::<Formatting>(params, |p| Ok(formatting::edits(&self.view(&p.text_document)?)))
            }
            CodeActionRequest::METHOD => answer::<CodeActionRequest>(params, |p| {
                Ok(Some(diagnostics::quick_fixes(&self.view(&p.text_document)?, p.range, &p.context)))
            }),
            _ => Err(Failure(ErrorCode::MethodNotFound, format!("the server has no method `{method}`"))),
        }
    }

    fn view(&mut self, document: &TextDocumentIdentifier) -> Outcome<View> {
        let not_open = || Failure(ErrorCode::InvalidParams, format!("{} is not open", document.uri.as_str()));
        self.workspace.view(&document.uri).ok_or_else(not_open)
    }

    fn at<T>(&mut self, place: &TextDocumentPositionParams, feature: impl FnOnce(&View, Span) -> T) -> Outcome<T> {
        let view = self.view(&place.text_document)?;
        Ok(feature(&view, view.cursor(place.position)))
    }
}

fn answer<R: request::Request>(params: Value, handler: impl FnOnce(R::Params) -> Outcome<R::Result>) -> Outcome<Value> {
    serde_json::to_value(handler(parse(params)?)?).map_err(|error| Failure(ErrorCode::InternalError, error.to_string()))
}

fn parse<T: DeserializeOwned>(params: Value) -> Outcome<T> {
    serde_json::from_value(params).map_err(|error| Failure(ErrorCode::InvalidParams, error.to_string()))
}

/// An analysis is stored only when it is whole, so a panic leaves nothing half made.
fn surviving_panics<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Failure(ErrorCode::InternalError, "this is a bug in stopwatch; its standard error has the details".into()))
    })
}
