//! The files that form one program: some that are named, and all that those use.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use stopwatch_frontend::source::Unusable;

use crate::analysis::File;
use crate::uris::{path_of, resolved};

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Members {
    /// The named files, and then the used ones.
    pub files: Vec<File>,
    pub named: usize,
    /// From the index of a file and a path that it uses, to the index of that file.
    pub links: BTreeMap<(usize, String), Result<usize, Unusable>>,
}

impl Members {
    /// `read` gives the present text of a file, whether that is in the editor or on disk.
    pub(crate) fn of(named: Vec<File>, read: impl Fn(&Path) -> Result<File, Unusable>) -> Self {
        let mut known: BTreeMap<_, _> =
            named.iter().zip(0..).filter_map(|(file, index)| Some((file.location()?, index))).collect();
        let mut members = Self { named: named.len(), files: named, links: BTreeMap::new() };
        let mut next = 0;
        while let Some(user) = members.files.get(next).cloned() {
            for path in user.text.outline().paths.iter().filter(|path| path.ends_with(".sw")) {
                let target =
                    user.path_to(path).ok_or(Unusable::NoFiles("a document that is not saved")).and_then(|path| {
                        if let Some(&index) = known.get(&resolved(&path)) {
                            return Ok(index);
                        }
                        members.files.push(read(&path)?);
                        Ok(*known.entry(resolved(&path)).or_insert(members.files.len() - 1))
                    });
                members.links.insert((next, path.clone()), target);
            }
            next += 1;
        }
        members
    }

    /// One text, in a place that has no files.
    pub(crate) fn lone(file: File, place: &'static str) -> Self {
        let links = file.text.outline().paths.iter().map(|path| ((0, path.clone()), Err(Unusable::NoFiles(place))));
        Self { links: links.collect(), files: vec![file], named: 1 }
    }
}

impl File {
    /// The one spelling of its path; nothing unless it is a file of this machine.
    pub(crate) fn location(&self) -> Option<PathBuf> {
        path_of(&self.uri).map(|path| resolved(&path))
    }

    /// Where a path in one of its `use` lines leads.
    pub(crate) fn path_to(&self, path: &str) -> Option<PathBuf> {
        Some(self.location()?.parent()?.join(path))
    }
}
