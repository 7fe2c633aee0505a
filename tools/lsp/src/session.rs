//! What exists once the client has said `initialize`, and the way from each message to its feature.
//!
//! Only the parameters that a feature uses are read, so nothing else that a client adds can make it fail.

use std::path::PathBuf;

use lsp_types::notification::{self, Notification as _};
use lsp_types::request;
use lsp_types::{CodeActionContext, Uri};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use stopwatch_frontend::source::Span;

use crate::analysis::View;
use crate::client::Client;
use crate::features::{completion, diagnostics, formatting, hover, navigation, rename, semantic, signature, symbols};
use crate::platform::MakeFolder;
use crate::published::{News, Published};
use crate::uris::{path_of, unwrapped};
use crate::wire::{Code, Failure, Outcome};
use crate::workspace::{Settings, Workspace};

pub(crate) struct Session {
    pub(crate) client: Client,
    workspace: Workspace,
    published: Published,
}

impl Session {
    pub(crate) fn new(params: &Value, make_folder: MakeFolder, is_strict: bool) -> Outcome<Self> {
        // Clients written in Lua send an empty table as a list.
        let has_settings = params["initializationOptions"].is_object();
        let settings = if has_settings { field(params, "/initializationOptions")? } else { Settings::default() };
        Ok(Self {
            client: Client(params["capabilities"].clone()),
            workspace: Workspace::new(settings, &roots(params), make_folder, is_strict),
            published: Published::default(),
        })
    }

    pub(crate) fn news(&mut self) -> News {
        let mut news = self.published.update(&mut self.workspace);
        for params in &mut news.diagnostics {
            params.diagnostics = self.client.diagnostics(std::mem::take(&mut params.diagnostics));
            params.version = params.version.filter(|_| self.client.takes_versions());
        }
        news
    }

    pub(crate) fn notification(&mut self, method: &str, params: &Value) -> Outcome<()> {
        let uri = || field::<Uri>(params, "/textDocument/uri");
        let version = || field(params, "/textDocument/version");
        match method {
            notification::DidOpenTextDocument::METHOD => {
                self.workspace.open(uri()?, version()?, field(params, "/textDocument/text")?);
                self.published.forget(&uri()?);
            }
            notification::DidChangeTextDocument::METHOD => {
                self.workspace.change(&uri()?, version()?, field(params, "/contentChanges")?);
            }
            notification::DidCloseTextDocument::METHOD => self.workspace.close(&uri()?),
            _ => {}
        }
        Ok(())
    }

    pub(crate) fn request(&mut self, method: &str, params: &Value) -> Outcome<Value> {
        use request::*;
        let refused = |reason| Failure(Code::RequestFailed, reason);
        Ok(match method {
            HoverRequest::METHOD => json!(self.at(params, hover::at)?.map(|hover| self.client.hover(hover))),
            GotoDefinition::METHOD => json!(self.at(params, navigation::definition)?),
            DocumentHighlightRequest::METHOD => json!(self.at(params, navigation::highlights)?),
            References::METHOD => {
                let context = field(params, "/context")?;
                json!(self.at(params, |view, cursor| navigation::references(view, cursor, context))?)
            }
            PrepareRenameRequest::METHOD => json!(self.at(params, rename::prepare)?.map_err(refused)?),
            Rename::METHOD => {
                let new_name: String = field(params, "/newName")?;
                json!(self.at(params, |view, cursor| rename::to(view, cursor, &new_name))?.map_err(refused)?)
            }
            Completion::METHOD => json!(self.at(params, completion::at)?.map(|items| self.client.completion(items))),
            SignatureHelpRequest::METHOD => {
                json!(self.at(params, signature::at)?.map(|help| self.client.signature_help(help)))
            }
            DocumentSymbolRequest::METHOD if self.client.nests_symbols() => json!(symbols::nested(&self.view(params)?)),
            DocumentSymbolRequest::METHOD => json!(symbols::flat(&self.view(params)?)),
            SemanticTokensFullRequest::METHOD => json!(semantic::tokens(&self.view(params)?)),
            Formatting::METHOD => json!(formatting::edits(&self.view(params)?)),
            CodeActionRequest::METHOD => {
                let context = CodeActionContext { only: field(params, "/context/only")?, ..Default::default() };
                let fixes = diagnostics::quick_fixes(&self.view(params)?, field(params, "/range")?, &context);
                json!(self.client.code_actions(fixes))
            }
            _ => return Err(Failure(Code::MethodNotFound, format!("the server has no method `{method}`"))),
        })
    }

    fn view(&mut self, params: &Value) -> Outcome<View> {
        let uri: Uri = field(params, "/textDocument/uri")?;
        let unknown = || format!("{} is not open, and is no file that can be read", unwrapped(uri.as_str()));
        self.workspace.view(&uri).ok_or_else(|| Failure(Code::InvalidParams, unknown()))
    }

    fn at<T>(&mut self, params: &Value, feature: impl FnOnce(&View, Span) -> T) -> Outcome<T> {
        let view = self.view(params)?;
        Ok(feature(&view, view.cursor(field(params, "/position")?)))
    }
}

/// The workspace's folders, in the newest of the three ways in which the client names them, or else our own.
fn roots(params: &Value) -> Vec<PathBuf> {
    let path = |uri: &Value| path_of(&uri.as_str()?.parse().ok()?);
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let mut roots: Vec<_> = folders.filter_map(|folder| path(&folder["uri"])).collect();
    if roots.is_empty() {
        let root = path(&params["rootUri"]).or_else(|| params["rootPath"].as_str().map(PathBuf::from));
        roots.push(root.unwrap_or_else(|| ".".into()));
    }
    roots
}

/// One that is left out counts as null.
fn field<T: DeserializeOwned>(params: &Value, pointer: &str) -> Outcome<T> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| Failure(Code::InvalidParams, format!("in {pointer}: {error}")))
}
