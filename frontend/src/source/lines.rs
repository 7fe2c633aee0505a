//! From byte offsets to lines and columns.

use super::Location;

/// The distance in bytes between stored counts of characters.
const STRIDE: usize = 128;

/// An index over one text, whose lines end in LF, CRLF or CR.
#[derive(Clone, Debug)]
pub(super) struct Lines {
    starts: Vec<u32>,
    /// How many characters start before each multiple of [`STRIDE`].
    characters: Vec<u32>,
}

impl Lines {
    pub(super) fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut starts = vec![0];
        for (offset, &byte) in bytes.iter().enumerate() {
            if byte == b'\n' || (byte == b'\r' && bytes.get(offset + 1) != Some(&b'\n')) {
                starts.push(offset as u32 + 1);
            }
        }
        let mut characters = vec![0];
        let mut total = 0;
        for chunk in bytes.chunks(STRIDE) {
            total += count_characters(chunk);
            characters.push(total);
        }
        Self { starts, characters }
    }

    /// The line that holds an offset, from 1.
    pub(super) fn number(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    pub(super) fn location(&self, text: &str, offset: u32) -> Location {
        let line = self.number(offset);
        let line_start = self.starts[line as usize - 1];
        Location { line, column: self.characters_before(text, offset) - self.characters_before(text, line_start) + 1 }
    }

    pub(super) fn bounds(&self, text: &str, line: u32) -> Option<(u32, u32)> {
        let start = *self.starts.get(line.checked_sub(1)? as usize)?;
        let next = self.starts.get(line as usize).map_or(text.len(), |&next| next as usize);
        Some((start, start + text[start as usize..next].trim_end_matches(['\r', '\n']).len() as u32))
    }

    fn characters_before(&self, text: &str, offset: u32) -> u32 {
        let offset = text.len().min(offset as usize);
        let chunk = offset / STRIDE;
        self.characters[chunk] + count_characters(&text.as_bytes()[chunk * STRIDE..offset])
    }
}

fn count_characters(bytes: &[u8]) -> u32 {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32
}
