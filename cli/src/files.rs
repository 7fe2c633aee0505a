//! Finds and reads the files that a command takes.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};

use crate::paths::{self, Identity};

/// Far enough past the limit on sources for the front end to refuse the file in any encoding, and an end to
/// reading something like /dev/zero.
pub(crate) const SOURCE_LIMIT: u64 = 64 << 20;

/// The bytes of a source file.
pub(crate) fn read_source(path: &Path) -> Result<Vec<u8>> {
    File::open(path).and_then(|file| read_at_most(file, SOURCE_LIMIT)).with_context(|| cannot_read(path))
}

pub(crate) fn read_at_most(input: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Gives up on a read that takes longer than `timeout`, as one from a pipe may.
pub(crate) fn within<T: Send + 'static>(
    timeout: Duration,
    read: impl FnOnce() -> T + Send + 'static,
) -> Result<Option<T>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || _ = sender.send(read())).context(NO_THREAD)?;
    Ok(receiver.recv_timeout(timeout).ok())
}

pub(crate) const NO_THREAD: &str = "cannot start a thread, for a limit on processes or on memory";

/// The named files, and the `.sw` files under the named folders, each once.
pub(crate) fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        files.extend(stopwatch_verify::find_programs(path).with_context(|| cannot_read(path))?);
    }
    let (mut names, mut streams) = (HashSet::new(), HashSet::new());
    files.retain(|file| names.insert(file.clone()) && (!paths::is_stream(file) || streams.insert(Identity::of(file))));
    Ok(files)
}

pub(crate) fn cannot_read(path: &Path) -> String {
    format!("cannot read `{}`", path.display())
}
