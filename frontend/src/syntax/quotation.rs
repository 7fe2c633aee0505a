//! Texts and characters: where they end, what they hold, and what can be wrong with them.

use super::characters::closing_quotes;
use super::{TokenKind, describe_character};
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::source::Span;

const ESCAPES_ARE: &str = r#"the escapes are `\n`, `\r`, `\t`, `\e`, `\0`, `\\`, `\"`, `\'` and `\u{1F600}`"#;

/// A quotation, as the lexer finds it.
pub(super) struct Quotation<'a> {
    opening: char,
    /// What stands between the marks.
    content: &'a str,
    closing: Option<char>,
}

impl<'a> Quotation<'a> {
    /// The one that `source` starts with. Without a closing mark on its line, it ends before the next bracket.
    pub(super) fn at_start_of(source: &'a str) -> Option<Self> {
        let opening = source.chars().next()?;
        let (marks, rest) = (closing_quotes(opening)?, &source[opening.len_utf8()..]);
        let (mut escaped, mut line) = (false, rest);
        for (offset, character) in rest.char_indices() {
            if matches!(character, '\n' | '\r') {
                line = &rest[..offset];
                break;
            }
            if !escaped && marks.contains(&character) {
                return Some(Self { opening, content: &rest[..offset], closing: Some(character) });
            }
            escaped = !escaped && character == '\\';
        }
        Some(Self { opening, content: line.split([')', '}']).next().unwrap_or(line), closing: None })
    }

    pub(super) fn length(&self) -> usize {
        self.opening.len_utf8() + self.content.len() + self.closing.map_or(0, char::len_utf8)
    }

    /// The token that it is, at `span`, or its first mistake.
    pub(super) fn check(&self, span: Span) -> Result<TokenKind, Box<Diagnostic>> {
        if !matches!(self.opening, '"' | '\'') {
            return Err(self.wrong_marks(span).into());
        }
        if self.closing.is_none() {
            return Err(self.unclosed(span).into());
        }
        let mut count = 0;
        for (range, character) in Characters::of(self.content) {
            let place =
                Span { start: span.start + 1 + range.start as u32, end: span.start + 1 + range.end as u32, ..span };
            character.map_err(|mistake| mistake.explain(&self.content[range], place))?;
            count += 1;
        }
        match (self.opening, count) {
            ('"', _) => Ok(TokenKind::Text),
            (_, 1) => Ok(TokenKind::Character),
            _ => Err(self.not_one_character(count, span).into()),
        }
    }

    fn wrong_marks(&self, span: Span) -> Diagnostic {
        let message = match self.opening {
            '`' => "backquotes do not enclose a text".to_owned(),
            mark => format!("typographic quote {}", describe_character(mark)),
        };
        let error = Diagnostic::error(Code::Syntax, span, message)
            .help("write a text in straight double quotes, `\"Hi\"`, and a character in single ones, `'a'`");
        let is_character = matches!(self.opening, '‘' | '’' | '‚') && Characters::of(self.content).count() == 1;
        match self.closing {
            Some(_) if is_character => error.fix(span, format!("'{}'", self.content)),
            Some(_) => self.with_double_quotes(error, span),
            None => error,
        }
    }

    fn unclosed(&self, span: Span) -> Diagnostic {
        let what = if self.opening == '"' { "text" } else { "character" };
        let help = if self.content.ends_with(&format!("\\{}", self.opening)) {
            "a backslash escapes the quote after it; write `\\\\` for the backslash itself".to_owned()
        } else if let Some(mark) = self.content.chars().find(|mark| matches!(mark, '”' | '“' | '’' | '‘')) {
            format!("{} does not close it; write `{}`", describe_character(mark), self.opening)
        } else {
            format!("close it with `{}` on the same line; a line end inside it is written `\\n`", self.opening)
        };
        Diagnostic::error(Code::Syntax, span, format!("this {what} is never closed")).help(help)
    }

    fn not_one_character(&self, count: usize, span: Span) -> Diagnostic {
        let error = |message: &str| Diagnostic::error(Code::Syntax, span, message);
        if count == 0 {
            return error("there is no character between these quotes")
                .help("the empty text is `\"\"`, and the quote itself is `'\\''`");
        }
        let label = match self.content.is_ascii() {
            true => "single quotes hold exactly one",
            false => "single quotes hold exactly one code point, and one sign on the screen can be made of several",
        };
        let error = error(&format!("this character literal holds {count} characters"))
            .label(label)
            .help(format!("a text stands in double quotes: {}", quoted(&format!("\"{}\"", self.content))));
        self.with_double_quotes(error, span)
    }

    fn with_double_quotes(&self, error: Diagnostic, span: Span) -> Diagnostic {
        if self.content.contains('"') { error } else { error.fix(span, format!("\"{}\"", self.content)) }
    }
}

/// What a [`TokenKind::Text`] or a [`TokenKind::Character`] holds.
pub(super) fn content(token: &str) -> impl Iterator<Item = char> {
    let characters = Characters::of(&token[1..token.len() - 1]);
    characters.map(|(_, character)| character.unwrap_or_else(|_| unreachable!("the lexer has checked every escape")))
}

/// The number that a [`TokenKind::Character`] stands for.
pub fn code_point(token: &str) -> u32 {
    content(token).next().expect("the lexer has counted one").into()
}

/// Each character of a quotation, with the bytes that spell it.
struct Characters<'a> {
    content: &'a str,
    at: usize,
}

impl<'a> Characters<'a> {
    fn of(content: &'a str) -> Self {
        Self { content, at: 0 }
    }
}

impl Iterator for Characters<'_> {
    type Item = (std::ops::Range<usize>, Result<char, BadEscape>);

    fn next(&mut self) -> Option<Self::Item> {
        let (start, rest) = (self.at, &self.content[self.at..]);
        let (length, character) = match rest.chars().next()? {
            '\\' => escape(rest),
            plain => (plain.len_utf8(), Ok(plain)),
        };
        self.at += length;
        Some((start..self.at, character))
    }
}

/// The length and the meaning of the escape that `source` starts with.
fn escape(source: &str) -> (usize, Result<char, BadEscape>) {
    let character = match source[1..].chars().next() {
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('e') => '\x1B',
        Some('0') => '\0',
        Some(itself @ ('\\' | '"' | '\'')) => itself,
        Some('u') => return numbered_escape(source),
        other => return (1 + other.map_or(0, char::len_utf8), Err(BadEscape::Unknown)),
    };
    (2, Ok(character))
}

fn numbered_escape(source: &str) -> (usize, Result<char, BadEscape>) {
    const MAX_DIGITS: usize = 6;
    let Some(inside) = source.strip_prefix("\\u{") else { return ("\\u".len(), Err(BadEscape::Malformed)) };
    let digits = inside.bytes().take_while(u8::is_ascii_hexdigit).count();
    let is_closed = inside[digits..].starts_with('}');
    let character = match u32::from_str_radix(&inside[..digits], 16) {
        Ok(0xD800..=0xDFFF) if is_closed => Err(BadEscape::Surrogate),
        Ok(0x11_0000..) if is_closed => Err(BadEscape::TooLarge),
        Ok(code) if is_closed && digits <= MAX_DIGITS => char::from_u32(code).ok_or(BadEscape::TooLarge),
        _ => Err(BadEscape::Malformed),
    };
    ("\\u{".len() + digits + usize::from(is_closed), character)
}

#[derive(Clone, Copy)]
enum BadEscape {
    Unknown,
    Malformed,
    Surrogate,
    TooLarge,
}

impl BadEscape {
    fn explain(self, escape: &str, span: Span) -> Diagnostic {
        let shown = quoted(&escape.replace(char::is_control, "\u{FFFD}"));
        let error = |what: &str| Diagnostic::error(Code::Syntax, span, format!("{shown} {what}"));
        match self {
            Self::Unknown => error("is not an escape").label("for a backslash itself, write `\\\\`").help(ESCAPES_ARE),
            Self::Malformed => error("is not a whole escape")
                .help("write one to six hexadecimal digits in braces, as in `\\u{E9}` or `\\u{1F600}`"),
            Self::Surrogate => error("is a surrogate, not a character")
                .label("D800 to DFFF are only halves of UTF-16")
                .help("write the whole code point in one escape, as in `\\u{1F600}`"),
            Self::TooLarge => error("is beyond the last character").help("code points end at `\\u{10FFFF}`"),
        }
    }
}
