//! A temporary folder that goes away however this process ends.

use std::fs::{self, DirBuilder, Permissions};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, io};

use anyhow::{Context, Result};

/// The second `rm` is for a linker that made a file while the first was at work.
const JANITOR: &str = r#"read -r _; for _ in 1 2; do command -p rm -rf -- "$1" 2>/dev/null && break; done"#;

/// No signal handler could clean up after SIGKILL, and one would change what an executed program inherits. So a
/// janitor, outside our process group, reads a pipe from us and removes the folder if that ever closes.
pub(crate) struct Scratch {
    path: PathBuf,
    janitor: Child,
}

impl Scratch {
    pub(crate) fn new() -> Result<Self> {
        let scratch = Self::make().with_context(no_room)?;
        // The umask may have taken some of these away.
        fs::set_permissions(&scratch.path, Permissions::from_mode(0o700)).with_context(no_room)?;
        Ok(scratch)
    }

    /// Makes a file in the folder, and gives its path.
    pub(crate) fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<PathBuf> {
        let path = self.path.join(name);
        fs::write(&path, bytes)
            .and_then(|()| fs::set_permissions(&path, Permissions::from_mode(0o700)))
            .with_context(no_room)?;
        Ok(path)
    }

    /// Leaves the janitor's pipe to the program that this process becomes, so the folder stays until that ends.
    #[cfg(target_os = "macos")]
    pub(crate) fn last_beyond_exec(&self) -> io::Result<()> {
        use rustix::io::{FdFlags, fcntl_setfd};
        self.janitor.stdin.iter().try_for_each(|pipe| Ok(fcntl_setfd(pipe, FdFlags::empty())?))
    }

    fn make() -> io::Result<Self> {
        let made = tempfile::Builder::new().prefix("stopwatch-").disable_cleanup(true).make(|path| {
            let mut janitor = Command::new("/bin/sh");
            janitor.args(["-c", JANITOR, "stopwatch-janitor"]).arg(path).process_group(0);
            // A shell complains if its folder has been removed. The path is absolute.
            janitor.current_dir("/");
            // It keeps standard error, so whoever reads that to its end finds the folder gone.
            let mut janitor = janitor.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().map_err(|error| {
                io::Error::other(format!("cannot start `/bin/sh`, which would remove them: {error}"))
            })?;
            match DirBuilder::new().mode(0o700).create(path) {
                Ok(()) => Ok(Self { path: path.to_owned(), janitor }),
                Err(error) => {
                    dismiss(&mut janitor);
                    Err(error)
                }
            }
        })?;
        Ok(made.into_file())
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }
}

impl AsRef<Path> for Scratch {
    fn as_ref(&self) -> &Path {
        &self.path
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.path);
        dismiss(&mut self.janitor);
    }
}

fn no_room() -> String {
    format!("cannot write temporary files in `{}` (TMPDIR names another folder)", env::temp_dir().display())
}

fn dismiss(janitor: &mut Child) {
    let _ = janitor.kill();
    let _ = janitor.wait();
}
