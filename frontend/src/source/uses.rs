//! The files that `use` lines bring into a program, and the order that they take.

use std::io;
use std::path::Path;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::{FileId, Sources};
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::syntax::{Use, is_invisible, outline};

/// Why a path in a `use` line leads to no source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unusable {
    /// Nothing is at this place.
    Missing(String),
    /// It is a folder, a pipe or a device.
    NotAPlainFile,
    /// The system's reason.
    Unreadable(String),
    /// The program stands in this place, which has no other files.
    NoFiles(&'static str),
}

impl Unusable {
    /// For a failure to look at or to read a path.
    pub fn because(error: &io::Error, path: &Path) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::Missing(path.display().to_string()),
            _ => Self::Unreadable(error.to_string()),
        }
    }
}

/// What following the `use` lines has found.
#[derive(Clone, Debug, Default)]
pub(super) struct Links {
    /// By the file that says it, and the path.
    targets: FxHashMap<(FileId, String), Result<FileId, Unusable>>,
    /// The files that had been added by then, in running order.
    order: Vec<FileId>,
    /// Those that only a `use` line has brought.
    brought: EntitySet<FileId>,
}

impl Sources {
    /// Takes in the files that those added so far use, directly or not. `open` is given a file and one of its paths.
    /// It answers with a file that is there already, or adds one.
    #[doc(hidden)]
    pub fn follow_uses(&mut self, mut open: impl FnMut(&mut Self, FileId, &str) -> Result<FileId, Unusable>) {
        let (named, mut begun, mut links) = (self.files.len(), EntitySet::new(), Links::default());
        for root in self.files() {
            // The search keeps its own stack, since a chain of files may be as long as there are files.
            let mut chain = Vec::from_iter(begun.insert(root).then(|| (root, self.paths_to_follow(root))));
            while let Some((user, paths)) = chain.last_mut() {
                let user = *user;
                let Some(path) = paths.next() else {
                    links.order.push(user);
                    chain.pop();
                    continue;
                };
                if self.oversized.is_none() && path_mistake(&path).is_none() {
                    let target = open(self, user, &path);
                    if let Ok(file) = target
                        && begun.insert(file)
                    {
                        chain.push((file, self.paths_to_follow(file)));
                    }
                    links.targets.insert((user, path), target);
                }
            }
        }
        links.brought.extend(self.files().skip(named));
        self.links = links;
    }

    /// The file that a `use` line has led to.
    #[doc(hidden)]
    pub fn used_by(&self, line: &Use) -> Option<FileId> {
        self.target(line)?.as_ref().ok().copied()
    }

    /// Whether a file would be in the program without any `use` line.
    pub(crate) fn is_named(&self, file: FileId) -> bool {
        !self.links.brought.contains(file)
    }

    /// Each file after those that it uses, but for one that is already begun.
    pub(crate) fn in_running_order(&self) -> impl Iterator<Item = FileId> {
        self.links.order.iter().copied().chain(self.files().skip(self.links.order.len()))
    }

    /// The error for a `use` line that has led to no file.
    pub(crate) fn refusal_of(&self, line: &Use) -> Option<Diagnostic> {
        let path = quoted(&line.path.replace(|c: char| c.is_control() || is_invisible(c), "\u{FFFD}"));
        let error = |cause: &str| Diagnostic::error(Code::Syntax, line.span, format!("cannot use {path}: {cause}"));
        if let Some((cause, help)) = path_mistake(&line.path) {
            return Some(error(cause).help(help));
        }
        let unusable = match self.target(line) {
            Some(target) => target.as_ref().err()?,
            None if self.oversized.is_some() => return None,
            None => &Unusable::NoFiles("a program that is given as text"),
        };
        Some(match unusable {
            Unusable::Missing(place) => error("there is no such file")
                .label(format!("nothing is at `{}`", place.replace(char::is_control, "\u{FFFD}")))
                .help("the path starts from the folder of the file that says `use`"),
            Unusable::NotAPlainFile => {
                error("it is not a plain file").help("name one source file, not a folder, a pipe or a device")
            }
            Unusable::Unreadable(reason) => error("it cannot be read")
                .label(reason)
                .help("check the permissions of the file, and the folders and links that lead to it"),
            Unusable::NoFiles(place) => {
                error(&format!("{place} has only one file")).help("put the other file's text in place of this line")
            }
        })
    }

    fn target(&self, line: &Use) -> Option<&Result<FileId, Unusable>> {
        self.links.targets.get(&(line.span.file, line.path.clone()))
    }

    fn paths_to_follow(&self, file: FileId) -> std::vec::IntoIter<String> {
        // Most files need not be parsed twice: only a text or a comment can follow the `use` of such a line.
        let may_use = self.text(file).split("use").skip(1).any(|after| after.trim_start().starts_with(['"', '/']));
        let is_followed = may_use && !self.is_strict && file != FileId::PRELUDE;
        if is_followed { outline(self, file).paths } else { Vec::new() }.into_iter()
    }
}

/// What is wrong with a path whatever the files are, and what to do about it.
fn path_mistake(path: &str) -> Option<(&'static str, &'static str)> {
    if !path.ends_with(".sw") {
        Some(("its name does not end in `.sw`", "name a source file in full, as in `use \"helpers.sw\"`"))
    } else if path.contains('\\') {
        Some(("its path has a backslash", "write `/` between folders, on every system"))
    } else {
        None
    }
}
