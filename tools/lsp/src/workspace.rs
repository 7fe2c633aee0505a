//! The open documents, and which files form a program together.
//!
//! Nothing is invalidated. An analysis is used again if the files that it was made from are still the same, which
//! holds whether they changed in the editor or on disk.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use lsp_types::{TextDocumentContentChangeEvent, Uri};
use serde::Deserialize;
use stopwatch_frontend::source::{MAX_SOURCE_BYTES, Unusable, decode};

use crate::analysis::{Analysis, File, View};
use crate::members::Members;
use crate::platform::MakeFolder;
use crate::prelude::Prelude;
use crate::text::Text;
use crate::uris::{key, path_of, resolved, uri_of};

/// The client's `initializationOptions`.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Settings {
    no_prelude: bool,
    /// Lists of files that are compiled together. Any other program is one file, and those that it uses.
    programs: Vec<Vec<PathBuf>>,
}

pub(crate) struct Workspace {
    roots: Vec<PathBuf>,
    programs: Vec<Vec<PathBuf>>,
    documents: BTreeMap<Vec<u8>, Document>,
    prelude: Rc<Prelude>,
    is_strict: bool,
}

struct Document {
    file: File,
    version: Option<i32>,
    /// The last one that was needed.
    analysis: Option<Rc<Analysis>>,
}

impl Workspace {
    /// A relative name in the settings stands for a file under each of the roots.
    pub(crate) fn new(settings: Settings, roots: &[PathBuf], make_folder: MakeFolder, is_strict: bool) -> Self {
        let mut programs = Vec::new();
        for root in roots {
            programs.extend(settings.programs.iter().map(|files| files.iter().map(|file| root.join(file)).collect()));
        }
        let prelude = Rc::new(Prelude::new(!settings.no_prelude, make_folder));
        let roots = roots.iter().map(|root| resolved(root)).collect();
        Self { roots, programs, documents: BTreeMap::new(), prelude, is_strict }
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
            None => File { uri: uri.clone(), text: saved_text(&path_of(uri)?).ok()? },
        };
        let analysis = self.analyse(&file);
        if let Some(document) = self.documents.get_mut(&key(uri)) {
            document.analysis = Some(Rc::clone(&analysis));
        }
        Some(View { file: analysis.file_id(&file.uri), analysis })
    }

    /// The present files of the program that `file` belongs to, and those that are listed but cannot be read.
    pub(crate) fn program_of(&self, file: &File) -> (Members, Vec<PathBuf>) {
        let own_path = file.location();
        let read = |path: &Path| if Some(resolved(path)) == own_path { Ok(file.clone()) } else { self.file_at(path) };
        let is_own = |path: &PathBuf| Some(resolved(path)) == own_path;
        let Some(paths) = self.programs.iter().find(|paths| paths.iter().any(is_own)) else {
            let main = if self.is_strict { None } else { self.main_file_for(file) }.unwrap_or_else(|| file.clone());
            return (Members::of(vec![main], read), Vec::new());
        };
        let (mut files, mut missing) = (Vec::new(), Vec::new());
        for path in paths {
            match read(path) {
                Ok(found) if files.contains(&found) => {}
                Ok(found) => files.push(found),
                Err(_) => missing.push(path.clone()),
            }
        }
        (Members::of(files, read), missing)
    }

    /// For a file without a `Main`, the nearest one with a `Main` that uses it, directly or not.
    fn main_file_for(&self, file: &File) -> Option<File> {
        if file.text.outline().has_main {
            return None;
        }
        let own_path = file.location()?;
        let mut others: Vec<_> = self.documents.values().map(|document| document.file.clone()).collect();
        others.extend(self.neighbours(&own_path).filter_map(|path| self.file_at(&path).ok()));
        let mut wanted = VecDeque::from([own_path]);
        while let Some(used) = wanted.pop_front() {
            let name = used.file_name()?.to_string_lossy();
            let leads_there = |user: &File, path: &str| user.path_to(path).is_some_and(|path| resolved(&path) == used);
            let uses_it = |user: &mut File| {
                user.text.as_str().contains(&*name)
                    && user.text.outline().paths.iter().any(|path| leads_there(user, path))
            };
            for user in others.extract_if(.., uses_it) {
                if user.text.outline().has_main {
                    return Some(user);
                }
                wanted.extend(user.location());
            }
        }
        None
    }

    /// The sources in a file's folder, and in those above it within the workspace. There are few enough to read often.
    fn neighbours(&self, file: &Path) -> impl Iterator<Item = PathBuf> {
        const MOST: usize = 200;
        let is_inside = |folder: &&Path| self.roots.iter().any(|root| folder.starts_with(root));
        let folders = file.parent().into_iter().chain(file.ancestors().skip(2).take_while(is_inside));
        let sources_in = |folder: &Path| {
            let entries = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
            entries.filter(|path| path.extension().is_some_and(|it| it == "sw")).collect::<BTreeSet<_>>()
        };
        folders.flat_map(sources_in).take(MOST)
    }

    fn analyse(&self, file: &File) -> Rc<Analysis> {
        if path_of(&file.uri).is_some_and(|path| Prelude::is_copy(&path)) {
            let prelude = Prelude::at(file.uri.clone());
            if prelude.text.as_str() == file.text.as_str() {
                return Rc::new(Analysis::new(Rc::new(prelude), Members::default(), false));
            }
        }
        let (members, _) = self.program_of(file);
        let mut known = self.documents.values().filter_map(|document| document.analysis.as_ref());
        match known.find(|analysis| analysis.members == members) {
            Some(analysis) => Rc::clone(analysis),
            None => Rc::new(Analysis::new(Rc::clone(&self.prelude), members, self.is_strict)),
        }
    }

    /// The editor's text if the file is open, and otherwise what is saved.
    fn file_at(&self, path: &Path) -> Result<File, Unusable> {
        let wanted = resolved(path);
        match self.documents.values().find(|document| document.file.location().as_ref() == Some(&wanted)) {
            Some(document) => Ok(document.file.clone()),
            None => {
                let text = saved_text(path)?;
                let spelling = if path.components().any(|part| part == Component::ParentDir) { &wanted } else { path };
                Ok(File { uri: uri_of(spelling).ok_or_else(|| Unusable::Unreadable("it has no URI".into()))?, text })
            }
        }
    }
}

/// Only a plain file is read, since a pipe or a device might never answer.
fn saved_text(path: &Path) -> Result<Rc<Text>, Unusable> {
    // Far enough past the limit for the front end to refuse the file in any encoding.
    const LIMIT: u64 = 4 * MAX_SOURCE_BYTES as u64;
    let unusable = |error| Unusable::because(&error, path);
    if !path.metadata().map_err(unusable)?.is_file() {
        return Err(Unusable::NotAPlainFile);
    }
    let mut bytes = Vec::new();
    fs::File::open(path).and_then(|file| file.take(LIMIT).read_to_end(&mut bytes)).map_err(unusable)?;
    Ok(Rc::new(Text::new(decode(&bytes).text)))
}
