//! A document's text, and the protocol's positions in it, whose columns count UTF-16 units.

use std::cell::OnceCell;

use lsp_types::{Position, Range, TextDocumentContentChangeEvent};
use stopwatch_frontend::source::{Sources, Span};
use stopwatch_frontend::syntax::{Outline, outline};

const BYTE_ORDER_MARK: char = '\u{FEFF}';

pub(crate) struct Text {
    string: String,
    line_starts: Vec<usize>,
    /// After each character that is not ASCII, the bytes and the UTF-16 units so far.
    wide_characters: Vec<(usize, usize)>,
    outline: OnceCell<Outline>,
}

impl Text {
    pub(crate) fn new(string: String) -> Self {
        let (mut line_starts, mut wide_characters, mut units) = (vec![0], vec![(0, 0)], 0);
        for (offset, character) in string.char_indices() {
            let end = offset + character.len_utf8();
            units += character.len_utf16();
            if !character.is_ascii() {
                wide_characters.push((end, units));
            } else if character == '\n' || character == '\r' && !string[end..].starts_with('\n') {
                line_starts.push(end);
            }
        }
        Self { string, line_starts, wide_characters, outline: OnceCell::new() }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.string
    }

    pub(crate) fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| {
            let mut sources = Sources::new(false);
            let file = sources.add("", self.string.as_bytes());
            outline(&sources, file)
        })
    }

    pub(crate) fn changed(&self, change: TextDocumentContentChangeEvent) -> Self {
        let Some(range) = change.range else { return Self::new(change.text) };
        let (start, end) = (self.byte_at(range.start), self.byte_at(range.end));
        Self::new([&self.string[..start], &change.text, &self.string[end.max(start)..]].concat())
    }

    /// The front end's offset for a position. One past the end of its line means the end.
    pub(crate) fn offset(&self, position: Position) -> u32 {
        self.byte_at(position).saturating_sub(self.mark_length()) as u32
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        let [start, end] = [span.start, span.end].map(|offset| self.position_at(offset as usize + self.mark_length()));
        Range { start, end }
    }

    pub(crate) fn whole_range(&self) -> Range {
        Range { start: Position::default(), end: self.position_at(self.string.len()) }
    }

    /// Some editors send the byte-order mark, which the front end's offsets do not count.
    fn mark_length(&self) -> usize {
        if self.string.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() } else { 0 }
    }

    fn position_at(&self, byte: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= byte) - 1;
        Position::new(line as u32, (self.units_before(byte) - self.units_before(self.line_starts[line])) as u32)
    }

    fn units_before(&self, byte: usize) -> usize {
        let (bytes, units) = self.wide_characters[self.wide_characters.partition_point(|&(end, _)| end <= byte) - 1];
        units + (byte - bytes)
    }

    fn byte_at(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line as usize) else { return self.string.len() };
        let mut units = 0;
        let found = self.string[start..].find(|character: char| {
            units += character.len_utf16();
            matches!(character, '\n' | '\r') || units > position.character as usize
        });
        found.map_or(self.string.len(), |length| start + length)
    }
}
