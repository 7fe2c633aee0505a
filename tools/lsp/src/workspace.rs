//! The open documents, and which files form a program together.
//!
//! Nothing is invalidated. An analysis is used again if the files that it was made from are still the same, which
//! holds whether they changed in the editor or on disk.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{TextDocumentContentChangeEvent, Uri};
use serde::Deserialize;
use stopwatch_frontend::source::{MAX_SOURCE_BYTES, decode};

use crate::analysis::{Analysis, File, View};
use crate::platform::MakeFolder;
use crate::prelude::Prelude;
use crate::text::Text;
use crate::uris::{key, path_of, resolved, uri_of};

/// The client's `initializationOptions`.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Settings {
    no_prelude: bool,
    /// Lists of files that are compiled together. Any other file is a program by itself.
    programs: Vec<Vec<PathBuf>>,
}

pub(crate) struct Workspace {
    programs: Vec<Vec<PathBuf>>,
    documents: BTreeMap<Vec<u8>, Document>,
    prelude: Rc<Prelude>,
}

struct Document {
    file: File,
    version: Option<i32>,
    /// The last one that was needed.
    analysis: Option<Rc<Analysis>>,
}

impl Workspace {
    /// A relative name in the settings stands for a file under each of the roots.
    pub(crate) fn new(settings: Settings, roots: &[PathBuf], make_folder: MakeFolder) -> Self {
        let mut programs = Vec::new();
        for root in roots {
            programs.extend(settings.programs.iter().map(|files| files.iter().map(|file| root.join(file)).collect()));
        }
        let prelude = Rc::new(Prelude::new(!settings.no_prelude, make_folder));
        Self { programs, documents: BTreeMap::new(), prelude }
    }

    pub(crate) fn open(&mut self, uri: Uri, version: Option<i32>, text: String) {
        let file = File { uri, text: Rc::new(Text::new(text)) };
        self.documents.insert(key(&file.uri), Document { file, version, analysis: None });
    }

    pub(crate) fn change(&mut self, uri: &Uri, version: Option<i32>, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.documents.get_mut(&key(uri)) else { return };
        document.version = version;
        for change in changes {
            document.file.text = Rc::new(document.file.text.changed(change));
        }
    }

    pub(crate) fn close(&mut self, uri: &Uri) {
        self.documents.remove(&key(uri));
    }

    /// Each open document, with its version.
    pub(crate) fn documents(&self) -> Vec<(File, Option<i32>)> {
        self.documents.values().map(|document| (document.file.clone(), document.version)).collect()
    }

    pub(crate) fn is_open(&self, uri: &Uri) -> bool {
        self.documents.contains_key(&key(uri))
    }

    /// A file in its analysed program. One that is not open is read from disk.
    pub(crate) fn view(&mut self, uri: &Uri) -> Option<View> {
        let file = match self.documents.get(&key(uri)) {
            Some(document) => document.file.clone(),
            None => File { uri: uri.clone(), text: saved_text(&path_of(uri)?)? },
        };
        let analysis = self.analyse(&file);
        if let Some(document) = self.documents.get_mut(&key(uri)) {
            document.analysis = Some(Rc::clone(&analysis));
        }
        Some(View { file: analysis.file_id(&file.uri), analysis })
    }

    /// The present files of the program that `file` belongs to, and those that are listed but cannot be read.
    pub(crate) fn program_of(&self, file: &File) -> (Vec<File>, Vec<PathBuf>) {
        let own_path = location(file);
        let is_own = |path: &PathBuf| Some(resolved(path)) == own_path;
        let Some(paths) = self.programs.iter().find(|paths| paths.iter().any(is_own)) else {
            return (vec![file.clone()], Vec::new());
        };
        let (mut files, mut missing) = (Vec::new(), Vec::new());
        for path in paths {
            match if is_own(path) { Some(file.clone()) } else { self.file_at(path) } {
                Some(found) if files.contains(&found) => {}
                Some(found) => files.push(found),
                None => missing.push(path.clone()),
            }
        }
        (files, missing)
    }

    fn analyse(&self, file: &File) -> Rc<Analysis> {
        if path_of(&file.uri).is_some_and(|path| Prelude::is_copy(&path)) {
            let prelude = Prelude::at(file.uri.clone());
            if prelude.text.as_str() == file.text.as_str() {
                return Rc::new(Analysis::new(Rc::new(prelude), Vec::new()));
            }
        }
        let (files, _) = self.program_of(file);
        let mut known = self.documents.values().filter_map(|document| document.analysis.as_ref());
        match known.find(|analysis| analysis.files().eq(&files)) {
            Some(analysis) => Rc::clone(analysis),
            None => Rc::new(Analysis::new(Rc::clone(&self.prelude), files)),
        }
    }

    /// The editor's text if the file is open, and otherwise what is saved.
    fn file_at(&self, path: &Path) -> Option<File> {
        let wanted = Some(resolved(path));
        match self.documents.values().find(|document| location(&document.file) == wanted) {
            Some(document) => Some(document.file.clone()),
            None => Some(File { uri: uri_of(path)?, text: saved_text(path)? }),
        }
    }
}

fn location(file: &File) -> Option<PathBuf> {
    path_of(&file.uri).map(|path| resolved(&path))
}

/// Only a plain file is read, since a pipe or a device might never answer.
fn saved_text(path: &Path) -> Option<Rc<Text>> {
    // Far enough past the limit for the front end to refuse the file in any encoding.
    const LIMIT: u64 = 4 * MAX_SOURCE_BYTES as u64;
    if !path.is_file() {
        return None;
    }
    let mut bytes = Vec::new();
    fs::File::open(path).ok()?.take(LIMIT).read_to_end(&mut bytes).ok()?;
    Some(Rc::new(Text::new(decode(&bytes).text)))
}
