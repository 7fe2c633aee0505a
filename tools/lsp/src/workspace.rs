//! The open documents, and which of them form a program together.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{TextDocumentContentChangeEvent, Uri};
use serde::Deserialize;
use stopwatch_frontend::source::decode;

use crate::analysis::{Analysis, File, View};
use crate::paths::{path_of, resolved, uri_of};
use crate::prelude::Prelude;
use crate::text::Text;

/// The client's `initializationOptions`.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Settings {
    no_prelude: bool,
    /// Lists of files that are compiled together. Any other file is a program by itself.
    programs: Vec<Vec<PathBuf>>,
}

pub(crate) struct Workspace {
    settings: Settings,
    documents: BTreeMap<String, Document>,
    prelude: Rc<Prelude>,
}

struct Document {
    uri: Uri,
    path: Option<PathBuf>,
    version: i32,
    text: Rc<Text>,
    /// Nothing after a change, until it is needed.
    analysis: Option<Rc<Analysis>>,
    /// Whether the client has the diagnostics of the current text.
    is_published: bool,
}

impl Workspace {
    pub(crate) fn new(mut settings: Settings, root: Option<&Uri>) -> Self {
        let root = root.and_then(path_of).unwrap_or_default();
        for file in settings.programs.iter_mut().flatten() {
            *file = resolved(&root.join(&file));
        }
        Self { prelude: Rc::new(Prelude::new(!settings.no_prelude)), settings, documents: BTreeMap::new() }
    }

    pub(crate) fn open(&mut self, uri: Uri, version: i32, text: String) {
        let (path, text) = (path_of(&uri).map(|path| resolved(&path)), Rc::new(Text::new(text)));
        let document = Document { uri: uri.clone(), path, version, text, analysis: None, is_published: false };
        self.documents.insert(uri.to_string(), document);
        self.invalidate(&uri);
    }

    pub(crate) fn change(&mut self, uri: &Uri, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.documents.get_mut(uri.as_str()) else { return };
        document.version = version;
        for change in changes {
            document.text = Rc::new(document.text.changed(change));
        }
        self.invalidate(uri);
    }

    pub(crate) fn close(&mut self, uri: &Uri) {
        self.invalidate(uri);
        self.documents.remove(uri.as_str());
    }

    /// A document whose diagnostics the client lacks, with its version. It counts as published from now on.
    pub(crate) fn take_unpublished(&mut self) -> Option<(Uri, i32)> {
        let document = self.documents.values_mut().find(|document| !document.is_published)?;
        document.is_published = true;
        Some((document.uri.clone(), document.version))
    }

    /// An open document in its analysed program.
    pub(crate) fn view(&mut self, uri: &Uri) -> Option<View> {
        let document = self.documents.get(uri.as_str())?;
        let analysis = document.analysis.clone().unwrap_or_else(|| Rc::new(self.analyse(document)));
        self.documents.get_mut(uri.as_str())?.analysis = Some(Rc::clone(&analysis));
        Some(View { file: analysis.file_id(uri), analysis })
    }

    fn invalidate(&mut self, uri: &Uri) {
        let path = self.documents.get(uri.as_str()).and_then(|document| document.path.clone());
        for document in self.documents.values_mut() {
            let program = self.settings.program_of(document.path.as_ref());
            if document.uri == *uri || path.as_ref().is_some_and(|path| program.contains(path)) {
                (document.analysis, document.is_published) = (None, false);
            }
        }
    }

    fn analyse(&self, document: &Document) -> Analysis {
        let files = match self.settings.program_of(document.path.as_ref()) {
            _ if document.path.as_ref().is_some_and(|path| self.prelude.is_at(path)) => Vec::new(),
            [] => vec![document.file()],
            paths => paths.iter().filter_map(|path| self.file_at(path, document)).collect(),
        };
        Analysis::new(Rc::clone(&self.prelude), files)
    }

    /// The editor's text if the file is open, and otherwise what is saved.
    fn file_at(&self, path: &Path, preferred: &Document) -> Option<File> {
        let mut documents = std::iter::once(preferred).chain(self.documents.values());
        if let Some(document) = documents.find(|document| document.path.as_deref() == Some(path)) {
            return Some(document.file());
        }
        let text = Text::new(decode(&fs::read(path).ok()?).text);
        Some(File { uri: uri_of(path)?, text: Rc::new(text) })
    }
}

impl Settings {
    fn program_of(&self, path: Option<&PathBuf>) -> &[PathBuf] {
        self.programs.iter().find(|program| path.is_some_and(|path| program.contains(path))).map_or(&[], Vec::as_slice)
    }
}

impl Document {
    fn file(&self) -> File {
        File { uri: self.uri.clone(), text: Rc::clone(&self.text) }
    }
}
