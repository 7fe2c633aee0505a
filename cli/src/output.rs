//! Writes files so that nothing is ever lost.

use std::collections::BTreeMap;
use std::fs::{File, Metadata};
use std::io::{self, Read, Write};
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use rustix::fs::{getxattr, listxattr};
use tempfile::NamedTempFile;

use crate::paths::{self, Identity};
use crate::streams::{self, Stream};

/// Linux's limit on the names of a file's extended attributes together, and on each value.
const ATTRIBUTE_BYTES: usize = 64 * 1024;

/// Refuses an output that would take the place of a source, a folder or another output. Call it before the work,
/// to fail early.
pub(crate) fn check(output: &Path, sources: &[PathBuf]) -> Result<()> {
    if let Some(source) = sources.iter().find(|source| paths::same_file(source, output)) {
        return refuse(output, &format!("it would overwrite the source file `{}`", source.display()));
    }
    if output.is_dir() {
        return refuse(output, "it is a folder");
    }
    if paths::is_stream(output) {
        return Ok(());
    }
    let is_named_as_source = |path: &Path| path.extension().is_some_and(|extension| extension == "sw");
    if output.is_file() && (is_named_as_source(output) || is_named_as_source(&paths::target(output))) {
        return refuse(output, "it would overwrite what looks like a Stopwatch source file");
    }
    check_against(output, &streams::stdout(), "standard output")?;
    check_against(output, &streams::stderr(), "standard error")
}

/// Refuses an output that is the file behind one of the standard streams.
pub(crate) fn check_against(output: &Path, stream: &Stream, name: &str) -> Result<()> {
    if output.is_file() && Identity::of(output) == Identity::of_stream(stream) {
        return refuse(output, &format!("it would overwrite the file that is {name}"));
    }
    Ok(())
}

pub(crate) fn refuse(output: &Path, reason: &str) -> Result<()> {
    bail!("cannot write `{}`: {reason}; choose another name", output.display())
}

/// What a written file is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    /// It keeps all but the content of the file that it replaces.
    Data,
    /// It is always a new file, since the old one may be running.
    Executable,
}

/// Replaces a file's content: after a failure, the old one is still there. A symbolic link stays a link, and
/// something like /dev/null is written to, never replaced.
pub(crate) fn write(path: &Path, bytes: &[u8], kind: FileKind) -> Result<()> {
    replace(path, bytes, kind).with_context(|| format!("cannot write `{}`", path.display()))
}

fn replace(path: &Path, bytes: &[u8], kind: FileKind) -> Result<()> {
    if paths::is_stream(path) {
        return Ok(File::options().append(true).open(path)?.write_all(bytes)?);
    }
    let old = match path.metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        old => Some(old?),
    };
    ensure!(!old.as_ref().is_some_and(|old| old.permissions().readonly()), "it is read-only");
    let target = paths::target(path);
    let folder = target.parent().unwrap_or(&target);
    ensure!(folder.is_dir(), "the folder `{}` does not exist", folder.strip_prefix(".").unwrap_or(folder).display());

    match (kind, old) {
        (FileKind::Executable, _) => create(folder, &target, bytes, 0o777)?,
        (FileKind::Data, None) => create(folder, &target, bytes, 0o666)?,
        (FileKind::Data, Some(old)) => {
            if !swap_for_twin(folder, &target, &old, bytes)? {
                overwrite(&target, &old, bytes)?;
            }
        }
    }
    Ok(())
}

fn draft(folder: &Path, mode: u32) -> io::Result<NamedTempFile> {
    let open = |name: &Path| File::options().write(true).create_new(true).mode(mode).open(name);
    tempfile::Builder::new().prefix(".stopwatch-").make_in(folder, open)
}

fn create(folder: &Path, target: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    let mut draft = draft(folder, mode)?;
    draft.as_file_mut().write_all(bytes)?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}

/// Replaces a file in one step, if a new one can be made that is like it in every other way. Tells whether it could.
fn swap_for_twin(folder: &Path, target: &Path, old: &Metadata, bytes: &[u8]) -> io::Result<bool> {
    // On macOS a file also has access lists and flags, which are not among its attributes.
    if old.nlink() > 1 || cfg!(target_os = "macos") {
        return Ok(false);
    }
    let Ok(mut twin) = draft(folder, 0o600) else { return Ok(false) };
    twin.as_file_mut().write_all(bytes)?;
    // In this order, since a write and a change of owner each clear the set-user-ID bit.
    let is_alike = fchown(twin.as_file(), Some(old.uid()), Some(old.gid())).is_ok()
        && twin.as_file().set_permissions(old.permissions()).is_ok()
        && attributes(twin.path()) == attributes(target);
    // What it replaces may be the only copy of someone's work.
    twin.as_file().sync_all()?;
    // A file that is mounted by itself, as in a container, cannot be renamed over.
    Ok(is_alike && twin.persist(target).is_ok())
}

/// A file's extended attributes, which hold its access lists and security labels too.
fn attributes(path: &Path) -> BTreeMap<Vec<u8>, Option<Vec<u8>>> {
    let mut names = vec![0_u8; ATTRIBUTE_BYTES];
    // A file system that has no attributes fails to list them.
    let length = listxattr(path, &mut names[..]).unwrap_or(0);
    let value = |name: &[u8]| {
        let mut value = vec![0_u8; ATTRIBUTE_BYTES];
        let length = getxattr(path, name, &mut value[..]).ok()?;
        Some(value[..length].to_vec())
    };
    let names = names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty());
    names.map(|name| (name.to_vec(), value(name))).collect()
}

/// Changes the file itself, and puts its bytes back if that fails.
fn overwrite(target: &Path, old: &Metadata, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().read(true).write(true).open(target)?;
    let mut old_bytes = Vec::new();
    file.read_to_end(&mut old_bytes)?;
    let fill = |bytes: &[u8]| file.write_all_at(bytes, 0).and_then(|()| file.set_len(bytes.len() as u64));
    // The first failure is the one to report.
    fill(bytes).inspect_err(|_| _ = fill(&old_bytes))?;
    // Only the owner may bring back a set-user-ID bit that the write has cleared.
    let _ = file.set_permissions(old.permissions());
    file.sync_all()
}
