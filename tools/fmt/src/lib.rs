//! Lays out Stopwatch source in the one style.
//!
//! Promises: the result has the same syntax tree and the same comments, each between the same two
//! tokens, and formatting it again changes nothing. It must not know what names mean, and does no I/O.

mod page;
mod printer;
mod words;

use stopwatch_frontend::diagnostic::Diagnostic;
use stopwatch_frontend::source::{FileId, Sources};
use stopwatch_frontend::syntax::parse_strictly;

/// Formats one file, or gives the syntax errors of the sources.
///
/// The result is UTF-8 with LF line ends, but for bytes in comments that were not UTF-8, which are kept.
pub fn format(sources: &Sources, file: FileId) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let tree = parse_strictly(sources)?;
    let comments = tree.files.iter().find(|parsed| parsed.id == file).map_or(&[][..], |parsed| &parsed.comments);
    let words = words::of_file(sources, &tree, file, comments);
    Ok(printer::print(sources, &words, comments))
}
