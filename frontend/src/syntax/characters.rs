//! Characters that word processors and web pages leave in source, and what to call them.

/// Whether a character shows as nothing, or could command a terminal. White space is neither.
pub(crate) fn is_invisible(character: char) -> bool {
    (character.is_control() && !character.is_whitespace())
        || matches!(character,
            '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}'
            | '\u{2060}'..='\u{206F}' | '\u{3164}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' | '\u{E0000}'..='\u{E007F}')
}

/// A character's code, and its name where its looks do not tell.
pub(crate) fn describe_character(character: char) -> String {
    let name = match character {
        '\0' => "null",
        '\u{1A}' => "Ctrl-Z, an old end-of-file mark",
        '\u{1B}' => "escape",
        '\u{AD}' => "soft hyphen",
        '\u{200B}' => "zero-width space",
        '\u{200C}' => "zero-width non-joiner",
        '\u{200D}' => "zero-width joiner",
        '\u{200E}' => "left-to-right mark",
        '\u{200F}' => "right-to-left mark",
        '\u{61C}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => "text direction control",
        '\u{2060}' => "word joiner",
        '\u{FE00}'..='\u{FE0F}' => "variation selector",
        '\u{FEFF}' => "byte-order mark, or zero-width no-break space",
        '\u{FFFD}' => "replacement character, left by a wrong conversion",
        '‘' => "left single quotation mark",
        '’' => "right single quotation mark",
        '‚' => "low single quotation mark",
        '“' => "left double quotation mark",
        '”' => "right double quotation mark",
        '„' => "low double quotation mark",
        '«' | '»' => "angle quotation mark",
        '–' => "en dash",
        '—' => "em dash",
        '−' => "minus sign",
        '\u{37E}' => "Greek question mark",
        '\u{FF01}'..='\u{FF5E}' => "full-width form",
        _ if character.is_control() => "control character",
        _ => return format!("U+{:04X}", u32::from(character)),
    };
    format!("U+{:04X} ({name})", u32::from(character))
}

/// The ASCII character that another is easily taken for.
pub(super) fn ascii_twin(character: char) -> Option<char> {
    const FULL_WIDTH_OFFSET: u32 = 0xFEE0;
    match character {
        '\u{37E}' => Some(';'),
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET),
        _ => None,
    }
}

/// The marks that may close a quotation which this character opens.
pub(super) fn closing_quotes(character: char) -> Option<&'static [char]> {
    match character {
        '"' => Some(&['"']),
        '\'' => Some(&['\'']),
        '“' | '”' | '„' => Some(&['"', '”', '“']),
        '‘' | '’' | '‚' => Some(&['\'', '’', '‘']),
        '«' | '»' => Some(&['»', '«']),
        '`' => Some(&['`']),
        _ => None,
    }
}
