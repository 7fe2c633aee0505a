//! The client's URIs, and the paths that they stand for.
//!
//! Editors leave all kinds of characters unescaped, and want their own spelling back. The protocol's types hold only
//! strict URIs, so any other is wrapped on its way in, and unwrapped on its way out.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

const WRAPPER: &str = "stopwatch-wrapped:";

pub(crate) fn take_in(message: &mut Value) {
    respell(message, |uri| match uri.parse::<Uri>() {
        Ok(_) if !uri.starts_with(WRAPPER) => uri.to_owned(),
        _ => format!("{WRAPPER}{}", percent_encode(uri.as_bytes(), NON_ALPHANUMERIC)),
    });
}

pub(crate) fn give_back(message: &mut Value) {
    respell(message, unwrapped);
}

/// As the client spelt it.
pub(crate) fn unwrapped(uri: &str) -> String {
    uri.strip_prefix(WRAPPER).map_or(uri.into(), |inner| percent_decode_str(inner).decode_utf8_lossy()).into_owned()
}

fn respell(value: &mut Value, spell: fn(&str) -> String) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| respell(item, spell)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field) {
                    ("uri" | "rootUri", Value::String(uri)) => *uri = spell(uri),
                    ("changes", Value::Object(edits)) => {
                        *edits = std::mem::take(edits).into_iter().map(|(uri, edits)| (spell(&uri), edits)).collect();
                    }
                    (_, field) => respell(field, spell),
                }
            }
        }
        _ => {}
    }
}

/// What every spelling of one document has in common.
pub(crate) fn key(uri: &Uri) -> Vec<u8> {
    local_path(uri).unwrap_or_else(|| percent_decode_str(&unwrapped(uri.as_str())).collect())
}

/// Nothing unless it is a file of this machine.
pub(crate) fn path_of(uri: &Uri) -> Option<PathBuf> {
    let bytes = local_path(uri)?;
    #[cfg(unix)]
    let name = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
    #[cfg(not(unix))]
    let name = String::from_utf8(bytes).ok()?;
    Some(name.into())
}

/// A file has no query or fragment, so a `?` or a `#` is taken as part of its name.
fn local_path(uri: &Uri) -> Option<Vec<u8>> {
    let uri = unwrapped(uri.as_str());
    let (scheme, rest) = uri.split_once(':')?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let is_local = scheme.eq_ignore_ascii_case("file") && (host.is_empty() || host.eq_ignore_ascii_case("localhost"));
    is_local.then(|| percent_decode_str(path).collect())
}

pub(crate) fn uri_of(path: &Path) -> Option<Uri> {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let path = std::path::absolute(path).ok()?;
    format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)).parse().ok()
}

/// One spelling for each file, even one that has not been saved yet.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let in_its_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_its_folder).unwrap_or_else(|| path.to_owned())
}
