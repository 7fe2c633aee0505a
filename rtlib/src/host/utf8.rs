//! Keys from bytes, with U+FFFD for each malformed sequence.

pub(super) const REPLACEMENT: u32 = char::REPLACEMENT_CHARACTER as u32;

/// The first key in `bytes` and its length, unless more bytes are needed to tell.
pub(super) fn decode(bytes: &[u8]) -> Option<(u32, usize)> {
    let head = &bytes[..bytes.len().min(4)];
    // No sequence goes on with a zero, so padding cannot complete one.
    let padded = core::array::from_fn(|index| head.get(index).copied().unwrap_or(0));
    match decode_well_formed(padded) {
        Some(key) => (!head.is_empty()).then_some(key),
        None => str::from_utf8(head).err()?.error_len().map(|length| (REPLACEMENT, length)),
    }
}

#[inline]
pub(super) fn decode_well_formed(bytes: [u8; 4]) -> Option<(u32, usize)> {
    let word = u32::from_le_bytes(bytes);
    let tail = |index: usize| u32::from(bytes[index] & 0x3F);
    if word & 0x80 == 0 {
        Some((word & 0x7F, 1))
    } else if word & 0xC0E0 == 0x80C0 {
        let code = (word & 0x1F) << 6 | tail(1);
        (code >= 0x80).then_some((code, 2))
    } else if word & 0xC0_C0F0 == 0x80_80E0 {
        let code = (word & 0x0F) << 12 | tail(1) << 6 | tail(2);
        (code >= 0x800 && !(0xD800..0xE000).contains(&code)).then_some((code, 3))
    } else if word & 0xC0C0_C0F8 == 0x8080_80F0 {
        let code = (word & 0x07) << 18 | tail(1) << 12 | tail(2) << 6 | tail(3);
        (0x1_0000..0x11_0000).contains(&code).then_some((code, 4))
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn every_character_is_decoded() {
        for character in '\0'..=char::MAX {
            let mut buffer = [0; 4];
            let bytes = character.encode_utf8(&mut buffer).as_bytes();
            assert_eq!(decode(bytes), Some((character.into(), bytes.len())));
            assert_eq!(decode(&bytes[..bytes.len() - 1]), None);
        }
    }

    #[test]
    fn malformed_sequences_are_counted_as_the_standard_library_does() {
        let edges = [0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC1, 0xC2, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5];
        for choice in 0..1_usize << 16 {
            let bytes = [0, 4, 8, 12].map(|shift| edges[choice >> shift & 15]);
            let (mut rest, mut codes) = (&bytes[..], Vec::new());
            while !rest.is_empty() {
                let (code, length) = decode(rest).unwrap_or((REPLACEMENT, rest.len()));
                codes.push(code);
                rest = &rest[length..];
            }
            assert_eq!(codes, String::from_utf8_lossy(&bytes).chars().map(u32::from).collect::<Vec<_>>());
        }
    }
}
