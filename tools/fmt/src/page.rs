//! The output, and the position in it.

use stopwatch_frontend::source::{Decoded, Encoding, Span};

/// The spaces in one level of indentation.
pub(crate) const INDENT: usize = 2;

#[derive(Default)]
pub(crate) struct Page {
    bytes: Vec<u8>,
    /// The characters in the current line.
    pub column: usize,
    /// The level of indentation of the current line.
    pub level: usize,
}

impl Page {
    pub(crate) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Writes text that has no line end.
    pub(crate) fn write(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
        self.column += text.chars().count();
    }

    pub(crate) fn start_line(&mut self, level: usize, after_empty_line: bool) {
        if !self.is_empty() {
            self.bytes.extend_from_slice(if after_empty_line { b"\n\n" } else { b"\n" });
        }
        (self.level, self.column) = (level, level * INDENT);
        self.bytes.resize(self.bytes.len() + self.column, b' ');
    }

    /// Copies a comment, with LF for its line ends and no blanks before them.
    pub(crate) fn write_comment(&mut self, source: &Decoded, comment: Span) {
        let was_bytes = matches!(source.encoding, Encoding::Utf8 | Encoding::MarkedUtf8);
        let mut before = '/';
        for (offset, character) in source.text[comment.range()].char_indices() {
            let is_stand_in = || was_bytes && source.malformed.binary_search(&(comment.start + offset as u32)).is_ok();
            match (character, u8::try_from(character)) {
                ('\n', _) if before == '\r' => {}
                ('\n' | '\r', _) => {
                    self.trim_line();
                    self.bytes.push(b'\n');
                    self.column = 0;
                }
                (_, Ok(byte)) if is_stand_in() => {
                    self.bytes.push(byte);
                    self.column += 1;
                }
                _ => self.write(character.encode_utf8(&mut [0; 4])),
            }
            before = character;
        }
        self.trim_line();
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.start_line(0, false);
        self.bytes
    }

    fn trim_line(&mut self) {
        while self.bytes.pop_if(|byte| matches!(byte, b' ' | b'\t')).is_some() {}
    }
}
