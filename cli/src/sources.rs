//! Reads the files of a program: those that are named, and those that they use.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::path::{Component, Path, PathBuf};
use std::slice;

use anyhow::{Result, ensure};
use stopwatch_frontend::source::{FileId, Sources, Unusable};
use stopwatch_frontend::syntax::outline;

use crate::files;
use crate::paths::{self, Identity};

/// Adds the named files and all that they use, and gives the paths of them all.
pub(crate) fn read(sources: &mut Sources, named: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut reader = Reader::default();
    for path in named {
        let is_repeated = Identity::of(path).is_some_and(|identity| reader.known.contains_key(&identity));
        ensure!(!is_repeated, "`{}` is given twice", path.display());
        reader.add(sources, path.clone(), &files::read_source(path)?);
    }
    sources.follow_uses(|sources, user, path| reader.follow(sources, user, path));
    Ok(sources.files().filter_map(|file| reader.paths.remove(&file)).collect())
}

/// The files that one of these uses, and that have no `Main` of their own. What cannot be read is left to the engines.
pub(crate) fn parts_of(programs: &[PathBuf]) -> HashSet<Identity> {
    let mut is_part = HashMap::new();
    for program in programs.iter().filter(|program| !paths::is_stream(program)) {
        let mut sources = Sources::new(false);
        let paths = read(&mut sources, slice::from_ref(program)).unwrap_or_default();
        for (file, path) in sources.files().skip(1).zip(&paths).skip(1) {
            if let Some(identity) = Identity::of(path) {
                is_part.entry(identity).or_insert_with(|| !outline(&sources, file).has_main);
            }
        }
    }
    is_part.into_iter().filter_map(|(identity, is_part)| is_part.then_some(identity)).collect()
}

#[derive(Default)]
struct Reader {
    known: HashMap<Identity, FileId>,
    paths: HashMap<FileId, PathBuf>,
}

impl Reader {
    fn add(&mut self, sources: &mut Sources, path: PathBuf, bytes: &[u8]) -> FileId {
        let file = sources.add(&path.to_string_lossy(), bytes);
        self.known.extend(Identity::of(&path).map(|identity| (identity, file)));
        self.paths.insert(file, path);
        file
    }

    fn follow(&mut self, sources: &mut Sources, user: FileId, path: &str) -> Result<FileId, Unusable> {
        let path = shortened(&folder_of(&self.paths[&user]).join(path));
        let unusable = |error| Unusable::because(&error, &path);
        // Even opening a pipe could wait for ever.
        let found = path.metadata().map_err(unusable)?;
        if !found.is_file() {
            return Err(Unusable::NotAPlainFile);
        }
        if let Some(&file) = self.known.get(&Identity::from(&found)) {
            return Ok(file);
        }
        let bytes = File::open(&path).and_then(|file| files::read_at_most(file, files::SOURCE_LIMIT));
        Ok(self.add(sources, path.clone(), &bytes.map_err(unusable)?))
    }
}

/// Where a file's paths start from. That is its real folder, so that it means the same through any link. A pipe has
/// none, and gets the current one.
fn folder_of(file: &Path) -> PathBuf {
    if paths::is_stream(file) { PathBuf::new() } else { paths::target(file).parent().unwrap_or(file).to_owned() }
}

/// The same path without `.`, and without each `..` that only undoes a real folder.
fn shortened(path: &Path) -> PathBuf {
    let mut short = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if short.file_name().is_some() && short.is_dir() && !short.is_symlink() => {
                short.pop();
            }
            _ => short.push(component),
        }
    }
    short
}
