//! The prelude as a file, so that an editor can open a definition in it.

use std::cell::OnceCell;
use std::fs;
use std::path::Path;

use lsp_types::Uri;
use stopwatch_frontend::source::{FileId, Sources};

use crate::platform::{Folder, MakeFolder};
use crate::text::Text;
use crate::uris::uri_of;

const FILE_NAME: &str = "prelude.sw";

pub(crate) struct Prelude {
    /// Empty if the prelude is left out.
    pub text: Text,
    make_folder: MakeFolder,
    /// Known from the first time that it is needed.
    uri: OnceCell<Option<Uri>>,
    /// Holds a read-only copy until the server ends.
    folder: OnceCell<Folder>,
}

impl Prelude {
    pub(crate) fn new(is_included: bool, make_folder: MakeFolder) -> Self {
        let text = Text::new(Sources::new(is_included).text(FileId::PRELUDE).to_owned());
        Self { text, make_folder, uri: OnceCell::new(), folder: OnceCell::new() }
    }

    /// One that never writes its copy, and so has no URI.
    pub(crate) fn without_file() -> Self {
        Self::new(true, || None)
    }

    /// One that is open in the editor already.
    pub(crate) fn at(uri: Uri) -> Self {
        Self { uri: OnceCell::from(Some(uri)), ..Self::without_file() }
    }

    /// Whether a file is a copy that this or any other server wrote.
    pub(crate) fn is_copy(path: &Path) -> bool {
        let folder = path.parent().and_then(Path::file_name).map(|name| name.to_string_lossy());
        path.ends_with(FILE_NAME)
            && folder.is_some_and(|name| name.starts_with("stopwatch-"))
            && !path.metadata().is_ok_and(|file| !file.permissions().readonly())
    }

    pub(crate) fn is_included(&self) -> bool {
        !self.text.as_str().is_empty()
    }

    /// Nothing if the copy cannot be written.
    pub(crate) fn uri(&self) -> Option<Uri> {
        self.uri.get_or_init(|| self.write_copy()).clone()
    }

    fn write_copy(&self) -> Option<Uri> {
        let folder = (self.make_folder)()?;
        let path = (*folder).as_ref().join(FILE_NAME);
        fs::write(&path, self.text.as_str()).ok()?;
        let mut permissions = path.metadata().ok()?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).ok()?;
        self.folder.set(folder).ok()?;
        uri_of(&path)
    }
}
