//! Reads sources, and writes files so that nothing is ever lost.

use std::collections::HashSet;
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

/// Far enough past the limit on sources for the front end to refuse the file in any encoding, and an end to
/// reading something like /dev/zero.
const READ_LIMIT: u64 = 64 << 20;

/// The bytes of a source file.
pub(crate) fn read_source(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(READ_LIMIT).read_to_end(&mut bytes))
        .with_context(|| cannot_read(path))?;
    Ok(bytes)
}

/// The named files, and the `.sw` files under the named folders, each once.
pub(crate) fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        files.extend(stopwatch_verify::find_programs(path).with_context(|| cannot_read(path))?);
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.clone()));
    Ok(files)
}

pub(crate) fn cannot_read(path: &Path) -> String {
    format!("cannot read `{}`", path.display())
}

/// Whether two paths lead to one regular file, by whatever links.
pub(crate) fn same_file(a: &Path, b: &Path) -> bool {
    let identity =
        |path: &Path| path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()));
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

/// Refuses an output that would take the place of a source or a folder. Call it before the work, to fail early.
pub(crate) fn check_output(output: &Path, sources: &[PathBuf]) -> Result<()> {
    let refusal = if let Some(source) = sources.iter().find(|source| same_file(source, output)) {
        format!("it would overwrite the source file `{}`", source.display())
    } else if output.is_dir() {
        "it is a folder".to_owned()
    } else if output.is_file() && output.extension().is_some_and(|extension| extension == "sw") {
        "it would overwrite what looks like a Stopwatch source file".to_owned()
    } else {
        return Ok(());
    };
    bail!("cannot write `{}`: {refusal}; choose another name", output.display())
}

/// What a written file is for, which decides its permissions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    /// It keeps the permissions of the file that it replaces.
    Data,
    Executable,
}

/// Replaces a file in one step: after a failure, the old one is untouched. A symbolic link stays a link, and
/// something like /dev/null is written to, never replaced.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8], kind: FileKind) -> Result<()> {
    replace(path, bytes, kind).with_context(|| format!("cannot write `{}`", path.display()))
}

fn replace(path: &Path, bytes: &[u8], kind: FileKind) -> Result<()> {
    let old = match path.metadata() {
        Ok(old) if !old.is_file() => return Ok(fs::write(path, bytes)?),
        Ok(old) => Some(old.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    ensure!(!old.as_ref().is_some_and(Permissions::readonly), "it is read-only");

    // `metadata` would have failed on a cycle of links.
    let mut target = Path::new(".").join(path);
    while let Ok(next) = target.read_link() {
        target.pop();
        target.push(next);
    }
    let folder = target.parent().unwrap_or(&target);
    ensure!(folder.is_dir(), "the folder `{}` does not exist", folder.strip_prefix(".").unwrap_or(folder).display());

    let mode = if kind == FileKind::Executable { 0o777 } else { 0o666 };
    let create = |name: &Path| File::options().write(true).create_new(true).mode(mode).open(name);
    let mut draft = tempfile::Builder::new().prefix(".stopwatch-").make_in(folder, create)?;
    draft.as_file_mut().write_all(bytes)?;
    if let (Some(old), FileKind::Data) = (old, kind) {
        draft.as_file().set_permissions(old)?;
        // What it replaces may be the only copy of someone's work.
        draft.as_file().sync_all()?;
    }
    draft.persist(&target).map_err(|failure| failure.error)?;
    Ok(())
}
