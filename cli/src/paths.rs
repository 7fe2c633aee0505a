//! What a path leads to, through whatever links.

use std::fs::{File, Metadata};
use std::iter;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::streams::Stream;

/// As many as Linux follows, and an end to a cycle.
const MAX_LINKS: usize = 40;

/// Tells one file, pipe or device from every other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Identity(u64, u64);

impl Identity {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        path.metadata().ok().as_ref().map(Self::from)
    }

    pub(crate) fn of_stream(stream: &Stream) -> Option<Self> {
        File::from(stream.descriptor().try_clone_to_owned().ok()?).metadata().ok().as_ref().map(Self::from)
    }
}

impl From<&Metadata> for Identity {
    fn from(file: &Metadata) -> Self {
        Self(file.dev(), file.ino())
    }
}

/// Whether two paths lead to one plain file, or will once it is made.
pub(crate) fn same_file(a: &Path, b: &Path) -> bool {
    let place = |path: &Path| {
        let target = target(path);
        Some((Identity::of(target.parent()?)?, target.file_name()?.to_owned()))
    };
    if a.exists() {
        a.is_file() && Identity::of(a) == Identity::of(b)
    } else {
        place(a).is_some_and(|a| Some(a) == place(b))
    }
}

/// Whether a path leads to something that can be used only once, or only by this process: a pipe, a device, or one
/// of our descriptors, as /dev/stdin does.
pub(crate) fn is_stream(path: &Path) -> bool {
    let is_descriptor = |link: PathBuf| {
        let folder = link.parent().and_then(|folder| folder.canonicalize().ok());
        folder.is_some_and(|folder| {
            folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
        })
    };
    path.metadata().is_ok_and(|file| !file.is_dir() && (!file.is_file() || links(path).any(is_descriptor)))
}

/// Where the last of a path's symbolic links leads. Nothing need be there.
pub(crate) fn target(path: &Path) -> PathBuf {
    links(path).last().unwrap_or_else(|| path.to_owned())
}

/// The path itself, and each that it leads to in turn. All have a parent.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    iter::successors(Some(Path::new(".").join(path)), follow).take(MAX_LINKS + 1)
}
