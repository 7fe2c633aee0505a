//! The prelude as a file, so that an editor can open a definition in it.

use std::cell::OnceCell;
use std::fs;
use std::path::Path;

use lsp_types::Uri;
use stopwatch_frontend::source::{FileId, Sources};
use tempfile::TempDir;

use crate::paths::{resolved, uri_of};
use crate::text::Text;

const FILE_NAME: &str = "prelude.sw";

pub(crate) struct Prelude {
    /// Empty if the prelude is left out.
    pub text: Text,
    /// Holds a read-only copy, from the first time that it is needed until the server ends.
    folder: OnceCell<Option<TempDir>>,
}

impl Prelude {
    pub(crate) fn new(is_included: bool) -> Self {
        Self { text: Text::new(Sources::new(is_included).text(FileId::PRELUDE).to_owned()), folder: OnceCell::new() }
    }

    /// One that never writes its copy, and so has no URI.
    pub(crate) fn without_file() -> Self {
        Self { folder: OnceCell::from(None), ..Self::new(true) }
    }

    pub(crate) fn is_included(&self) -> bool {
        !self.text.as_str().is_empty()
    }

    /// Nothing if the copy cannot be written.
    pub(crate) fn uri(&self) -> Option<Uri> {
        uri_of(&self.folder.get_or_init(|| self.write_copy().ok()).as_ref()?.path().join(FILE_NAME))
    }

    pub(crate) fn is_at(&self, path: &Path) -> bool {
        matches!(self.folder.get(), Some(Some(folder)) if resolved(&folder.path().join(FILE_NAME)) == path)
    }

    fn write_copy(&self) -> std::io::Result<TempDir> {
        let folder = tempfile::Builder::new().prefix("stopwatch-").tempdir()?;
        let path = folder.path().join(FILE_NAME);
        fs::write(&path, self.text.as_str())?;
        let mut permissions = path.metadata()?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions)?;
        Ok(folder)
    }
}
