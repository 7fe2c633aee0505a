//! The user's own words, as messages show them.

use alloc::format;
use alloc::string::String;

/// A word in backquotes, clipped if it is long.
pub(super) fn quoted(word: &[u8]) -> String {
    const LONGEST: usize = 48;
    let ellipsis = if word.len() > LONGEST { "..." } else { "" };
    format!("`{}{ellipsis}`", path_text(&word[..word.len().min(LONGEST)]))
}

/// Bytes as text that cannot disturb a terminal.
pub(super) fn path_text(path: &[u8]) -> String {
    let printable = |character: char| if character.is_control() { char::REPLACEMENT_CHARACTER } else { character };
    String::from_utf8_lossy(path).chars().map(printable).collect()
}
