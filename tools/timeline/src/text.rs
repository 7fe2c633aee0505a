//! Making any text safe and short enough to show.

use std::fmt::{self, Write};

use unicode_width::UnicodeWidthChar;

/// Text with an escape for each character that XML forbids, or that would hide or reorder its neighbours.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let disturbs = matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}');
        if character.is_control() || disturbs {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// How many columns a text takes. Every character counts, so that a limit on columns is one on length too.
pub(crate) fn columns(text: &str) -> usize {
    text.chars().map(columns_of).sum()
}

fn columns_of(character: char) -> usize {
    character.width().unwrap_or(1).max(1)
}

/// The start of a text, with an ellipsis if that is not all, in at most `limit` columns.
pub(crate) fn clipped(text: &str, limit: usize) -> String {
    let (mut used, mut fits_before_ellipsis) = (0, 0);
    for (at, character) in text.char_indices() {
        if used < limit {
            fits_before_ellipsis = at;
        }
        used += columns_of(character);
        if used > limit {
            return format!("{}…", text[..fits_before_ellipsis].trim_end());
        }
    }
    text.to_owned()
}

/// Text as the content of an element or of a quoted attribute, in XML or HTML.
pub(crate) struct Markup<'a>(pub(crate) &'a str);

impl fmt::Display for Markup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ => f.write_char(character),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clipping_counts_columns() {
        assert_eq!(clipped("sleep", 5), "sleep");
        assert_eq!(clipped("sleep 1", 5), "slee…");
        assert_eq!(clipped("時計時計", 6), "時計…");
    }

    #[test]
    fn only_what_would_do_harm_is_escaped() {
        assert_eq!(printable("é\"<\n\0\u{202E}\u{FFFF}😀"), "é\"<\\n\\u{0}\\u{202e}\\u{ffff}😀");
    }
}
