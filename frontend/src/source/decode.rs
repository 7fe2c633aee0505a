//! From the bytes of a file, as people save it, to text.

/// How a file was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8 with no byte-order mark.
    Utf8,
    /// UTF-8 with a byte-order mark.
    MarkedUtf8,
    /// Little-endian UTF-16 with a byte-order mark.
    Utf16Le,
    /// Big-endian UTF-16 with a byte-order mark.
    Utf16Be,
}

/// The text of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decoded {
    /// The text, without its byte-order mark.
    pub text: String,
    /// How it was saved.
    pub encoding: Encoding,
    /// The offsets in the text, in order, of the characters that stand in for malformed input: a
    /// Latin-1 character for each byte that is not UTF-8, and U+FFFD for each unit that is not UTF-16.
    pub malformed: Vec<u32>,
}

/// Decodes a file. This never fails, since malformed bytes are harmless in a comment.
pub fn decode(bytes: &[u8]) -> Decoded {
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => Decoded::from_utf8(rest, Encoding::MarkedUtf8),
        [0xFF, 0xFE, rest @ ..] => Decoded::from_utf16(rest, Encoding::Utf16Le, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => Decoded::from_utf16(rest, Encoding::Utf16Be, u16::from_be_bytes),
        _ => Decoded::from_utf8(bytes, Encoding::Utf8),
    }
}

impl Decoded {
    fn from_utf8(bytes: &[u8], encoding: Encoding) -> Self {
        let mut decoded = Self { text: String::with_capacity(bytes.len()), encoding, malformed: Vec::new() };
        for chunk in bytes.utf8_chunks() {
            decoded.text.push_str(chunk.valid());
            for &byte in chunk.invalid() {
                decoded.push_stand_in(char::from(byte));
            }
        }
        decoded
    }

    fn from_utf16(bytes: &[u8], encoding: Encoding, unit: fn([u8; 2]) -> u16) -> Self {
        let mut decoded = Self { text: String::with_capacity(bytes.len() / 2), encoding, malformed: Vec::new() };
        let (pairs, odd_byte) = bytes.as_chunks();
        for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
            match character {
                Ok(character) => decoded.text.push(character),
                Err(_) => decoded.push_stand_in(char::REPLACEMENT_CHARACTER),
            }
        }
        if !odd_byte.is_empty() {
            decoded.push_stand_in(char::REPLACEMENT_CHARACTER);
        }
        decoded
    }

    fn push_stand_in(&mut self, character: char) {
        self.malformed.push(self.text.len() as u32);
        self.text.push(character);
    }
}
