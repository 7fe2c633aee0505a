//! The formatter, as an edit.

use lsp_types::TextEdit;
use stopwatch_frontend::source::Sources;

use crate::analysis::View;

/// Nothing for a document with a syntax error. Other files of its program do not matter.
pub(crate) fn edits(view: &View) -> Option<Vec<TextEdit>> {
    let text = view.text().as_str();
    let mut sources = Sources::new(false);
    let file = sources.add("", text.as_bytes());
    let mut formatted = String::from_utf8(stopwatch_fmt::format(&sources, file).ok()?).ok()?;
    // The editor owns the choice of line ends.
    if text.contains("\r\n") {
        formatted = formatted.replace('\n', "\r\n");
    }
    Some(if formatted == text { Vec::new() } else { vec![TextEdit::new(view.text().whole_range(), formatted)] })
}
