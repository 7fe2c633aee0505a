//! Pieces of source that are short and safe enough to print.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Location, Sources, Span};
use crate::syntax::is_invisible;

/// The longest line, in bytes, that is shown whole.
const WHOLE_LINE: usize = 160;
/// How much of a longer line is shown before the place, and how much in all.
const CLIPPED_BEFORE: usize = 40;
const CLIPPED_LENGTH: usize = 100;
const ELLIPSIS: &str = "...";

/// The part of one line around a span, with nothing in it that a terminal would obey or hide.
#[derive(Clone, Debug)]
pub struct Window {
    /// The text, with `...` where it is clipped.
    pub text: String,
    /// The source that it shows.
    pub shown: Span,
    /// The offset in the text of each byte that is shown, and of their end.
    offsets: Vec<usize>,
}

impl Window {
    /// The bytes of the text that show a span, or as much of it as is shown.
    pub fn range_of(&self, span: Span) -> Range<usize> {
        let offset = |at: u32| self.offsets[(at.clamp(self.shown.start, self.shown.end) - self.shown.start) as usize];
        offset(span.start)..offset(span.end)
    }
}

impl Sources {
    /// The line in which a span starts, clipped around that place when it is long.
    pub fn window(&self, span: Span) -> Window {
        let source = self.text(span.file);
        let line = self.line_of(span).range();
        let mut shown = line.clone();
        if line.len() > WHOLE_LINE {
            let start = (span.start as usize).saturating_sub(CLIPPED_BEFORE).max(line.start);
            shown = source.floor_char_boundary(start)..source.floor_char_boundary(line.end.min(start + CLIPPED_LENGTH));
        }

        let mut text = String::from(if shown.start > line.start { ELLIPSIS } else { "" });
        let mut offsets = Vec::with_capacity(shown.len() + 1);
        for character in source[shown.clone()].chars() {
            offsets.extend(std::iter::repeat_n(text.len(), character.len_utf8()));
            match character {
                '\t' => text.push_str("    "),
                _ if character.is_whitespace() => text.push(' '),
                _ if is_invisible(character) => text.push(char::REPLACEMENT_CHARACTER),
                _ => text.push(character),
            }
        }
        offsets.push(text.len());
        if shown.end < line.end {
            text.push_str(ELLIPSIS);
        }
        Window { text, shown: Span { start: shown.start as u32, end: shown.end as u32, ..span }, offsets }
    }

    /// The place, the source line and carets under the span, as plain text that ends with a line end.
    pub fn excerpt(&self, span: Span) -> String {
        let Location { line, column } = self.location(span);
        let window = self.window(span);
        let marked = window.range_of(span);
        let gutter = " ".repeat(line.to_string().len());
        let indent = " ".repeat(window.text[..marked.start].width());
        let carets = "^".repeat(window.text[marked].width().max(1));
        let (name, text) = (self.name(span.file), window.text.trim_end());
        format!("{gutter}--> {name}:{line}:{column}\n{gutter} |\n{line} | {text}\n{gutter} | {indent}{carets}\n")
    }
}
