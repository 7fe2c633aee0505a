//! What the server needs from an operating system, beyond what the standard library has everywhere.

use std::path::Path;

/// A temporary folder whose name starts with `stopwatch-`. It is removed when this is dropped, or sooner.
pub type Folder = Box<dyn AsRef<Path>>;

pub(crate) type MakeFolder = fn() -> Option<Folder>;

/// The contract with the `stopwatch` command of the same version. It is not a stable interface.
pub struct Platform {
    /// Makes a folder for the copy of the prelude.
    pub make_folder: MakeFolder,
    /// Whether there is a process with this id.
    pub is_running: fn(u32) -> bool,
    /// The editor's process, if the command line names it.
    pub client_process: Option<u32>,
}

impl Platform {
    /// It sees no processes, and its folder outlasts a server that is killed.
    pub(crate) fn portable() -> Self {
        let make_folder = || Some(Box::new(tempfile::Builder::new().prefix("stopwatch-").tempdir().ok()?) as Folder);
        Self { make_folder, is_running: |_| false, client_process: None }
    }
}
