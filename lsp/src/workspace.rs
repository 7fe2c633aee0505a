//! The open documents, and which of them form a program together.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{TextDocumentContentChangeEvent, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::Deserialize;
use stopwatch_frontend::source::{FileId, Sources, decode};
use tempfile::TempDir;

use crate::analysis::{Analysis, File, View};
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
    prelude: File,
    /// Holds a copy of the prelude, so that an editor can open a definition in it.
    prelude_folder: Option<TempDir>,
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
        let text = Text::new(Sources::new(!settings.no_prelude).text(FileId::PRELUDE).to_owned());
        let prelude_folder = tempfile::Builder::new().prefix("stopwatch-").tempdir().ok();
        let uri = prelude_folder.as_ref().and_then(|folder| write_prelude(folder.path(), &text));
        Self { settings, documents: BTreeMap::new(), prelude: File { uri, text: Rc::new(text) }, prelude_folder }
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
        Some(View { file: analysis.file_id(uri)?, analysis })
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
        let folder = self.prelude_folder.as_ref().map(|folder| resolved(folder.path()));
        if folder.is_some() && document.path.as_deref().and_then(Path::parent) == folder.as_deref() {
            let prelude = File { uri: Some(document.uri.clone()), ..self.prelude.clone() };
            return Analysis::new(true, prelude, Vec::new());
        }
        let files = match self.settings.program_of(document.path.as_ref()) {
            [] => vec![document.file()],
            paths => paths.iter().filter_map(|path| self.file_at(path, document)).collect(),
        };
        Analysis::new(!self.settings.no_prelude, self.prelude.clone(), files)
    }

    /// The editor's text if the file is open, and otherwise what is saved.
    fn file_at(&self, path: &Path, preferred: &Document) -> Option<File> {
        let mut documents = std::iter::once(preferred).chain(self.documents.values());
        if let Some(document) = documents.find(|document| document.path.as_deref() == Some(path)) {
            return Some(document.file());
        }
        let text = Text::new(decode(&fs::read(path).ok()?).text);
        Some(File { uri: uri_of(path), text: Rc::new(text) })
    }
}

impl Settings {
    fn program_of(&self, path: Option<&PathBuf>) -> &[PathBuf] {
        self.programs.iter().find(|program| path.is_some_and(|path| program.contains(path))).map_or(&[], Vec::as_slice)
    }
}

impl Document {
    fn file(&self) -> File {
        File { uri: Some(self.uri.clone()), text: Rc::clone(&self.text) }
    }
}

fn write_prelude(folder: &Path, text: &Text) -> Option<Uri> {
    let path = folder.join("prelude.sw");
    fs::write(&path, text.as_str()).ok()?;
    let mut permissions = path.metadata().ok()?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).ok()?;
    uri_of(&path)
}

/// One spelling for each file that exists.
fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn path_of(uri: &Uri) -> Option<PathBuf> {
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    uri.as_str().starts_with("file:").then(|| PathBuf::from(path.as_ref()))
}

fn uri_of(path: &Path) -> Option<Uri> {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    format!("file://{}", utf8_percent_encode(path.to_str()?, ESCAPED)).parse().ok()
}
