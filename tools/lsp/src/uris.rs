//! Between the protocol's URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// One spelling for each file that exists.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

pub(crate) fn path_of(uri: &Uri) -> Option<PathBuf> {
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    uri.as_str().starts_with("file:").then(|| PathBuf::from(path.as_ref()))
}

pub(crate) fn uri_of(path: &Path) -> Option<Uri> {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    format!("file://{}", utf8_percent_encode(path.to_str()?, ESCAPED)).parse().ok()
}
