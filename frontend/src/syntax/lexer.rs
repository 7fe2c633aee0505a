//! From text to tokens and comments.

use unicode_ident::{is_xid_continue, is_xid_start};

use super::characters::{ascii_twin, describe_character, is_invisible};
use super::quotation::Quotation;
use super::{Token, TokenKind};
use crate::diagnostic::{Code, Diagnostic, MAX_DIAGNOSTICS};
use crate::number::literal_length;
use crate::source::{Encoding, FileId, Sources, Span};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// Marks of other languages that are longer than one character, the longest first.
const LONG_MARKS: &[&str] = &[
    "===", "!==", "==", "!=", "<=", ">=", "&&", "||", "**", "++", "--", "+=", "-=", "*=", "/=", "%=", ":=", "=>", "->",
    "<<", ">>", "*/",
];

/// One file, taken apart.
#[derive(Default)]
pub(super) struct Lexed {
    /// The last one is always [`TokenKind::End`].
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub errors: Vec<Diagnostic>,
    /// Whether part of the file could not be read at all.
    pub cut_short: bool,
}

/// The tokens of a file, for tools. The last one is always [`TokenKind::End`].
pub fn tokens(sources: &Sources, file: FileId) -> Vec<Token> {
    lex(sources, file).tokens
}

/// Whether a variable may have this name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(is_xid_continue) && TokenKind::of_word(text) == TokenKind::Name
}

pub(super) fn lex(sources: &Sources, file: FileId) -> Lexed {
    let decoded = sources.decoded(file);
    let mut lexer = Lexer {
        file,
        text: &decoded.text,
        malformed: &decoded.malformed,
        at: 0,
        starts_line: true,
        seen_hash: false,
        lexed: Lexed::default(),
    };
    lexer.run();
    lexer.check_encoding(decoded.encoding);
    lexer.lexed
}

/// A word without the stray characters in it, which have been reported.
pub(super) fn spelling(word: &str) -> String {
    word.chars().filter(|&character| is_xid_continue(character)).collect()
}

fn starts_name(character: char) -> bool {
    character == '_' || is_xid_start(character)
}

fn punctuation(character: char) -> Option<TokenKind> {
    Some(match character {
        '(' => TokenKind::OpenParen,
        ')' => TokenKind::CloseParen,
        '{' => TokenKind::OpenBrace,
        '}' => TokenKind::CloseBrace,
        ',' => TokenKind::Comma,
        ';' => TokenKind::Semicolon,
        '=' => TokenKind::Equals,
        _ => return None,
    })
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    malformed: &'a [u32],
    at: usize,
    starts_line: bool,
    seen_hash: bool,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
    fn run(&mut self) {
        if self.text.bytes().take(2).any(|byte| byte == 0) {
            let error = Diagnostic::error(Code::Syntax, self.span_from(0), "this file is not UTF-8 text")
                .label("it looks like UTF-16 with no byte-order mark, UTF-32, or binary data")
                .help("save the program as UTF-8");
            return self.give_up(error);
        }
        if self.text.starts_with("#!") {
            self.line_comment();
        }
        while let Some(character) = self.rest().chars().next() {
            self.step(character);
        }
        self.end();
    }

    fn step(&mut self, first: char) {
        let (start, rest) = (self.at, self.rest());
        if first.is_whitespace() {
            self.starts_line |= LINE_ENDS.contains(&first);
            self.at += first.len_utf8();
        } else if starts_name(first) {
            self.word();
        } else if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
            self.at += literal_length(rest);
            self.skip_while(|c| c == '.' || is_xid_continue(c));
            self.push(TokenKind::Number, start);
        } else if let Some(kind) = punctuation(first).filter(|_| !rest.starts_with("==") && !rest.starts_with("=>")) {
            self.at += 1;
            self.push(kind, start);
        } else if rest.starts_with("//") {
            self.line_comment();
        } else if rest.starts_with("/*") {
            self.block_comment();
        } else if first == '#' {
            self.hash_line();
        } else if let Some(quotation) = Quotation::at_start_of(rest) {
            self.quotation(&quotation);
        } else if first.is_ascii_punctuation() || matches!(first, '−' | '×' | '÷' | '≤' | '≥' | '≠') {
            self.at += LONG_MARKS.iter().find(|mark| rest.starts_with(**mark)).map_or(first.len_utf8(), |m| m.len());
            self.push(TokenKind::Foreign, start);
        } else {
            self.stray(first);
            if let Some(kind) = ascii_twin(first).and_then(punctuation) {
                self.push(kind, start);
            } else if !is_invisible(first) {
                self.push(TokenKind::Quoted, start);
            }
        }
    }

    /// An invisible character does not end a word, since its author sees only one.
    fn word(&mut self) {
        let start = self.at;
        self.skip_while(is_xid_continue);
        let mut kind = TokenKind::of_word(&self.text[start..self.at]);
        while let Some(character) = self.rest().chars().next().filter(|&c| is_invisible(c)) {
            self.stray(character);
            self.skip_while(is_xid_continue);
            kind = match self.lexed.errors.len() < MAX_DIAGNOSTICS && self.at - start < 64 {
                true => TokenKind::of_word(&spelling(&self.text[start..self.at])),
                false => TokenKind::Name,
            };
        }
        self.push(kind, start);
    }

    fn line_comment(&mut self) {
        let start = self.at;
        self.skip_while(|c| !LINE_ENDS.contains(&c));
        self.lexed.comments.push(self.span_from(start));
    }

    fn block_comment(&mut self) {
        let start = self.at;
        self.at += "/*".len();
        match self.rest().find("*/") {
            Some(length) => {
                self.starts_line |= self.rest()[..length].contains(LINE_ENDS);
                self.at += length + "*/".len();
            }
            None => {
                let error = Diagnostic::error(Code::Syntax, self.span_from(start), "this comment is never closed");
                self.lexed.errors.push(error.label("it runs to the end of the file").help("close it with `*/`"));
                self.lexed.cut_short = true;
                self.at = self.text.len();
            }
        }
        self.lexed.comments.push(self.span_from(start));
    }

    /// A comment or a directive of another language. One hint serves the whole file.
    fn hash_line(&mut self) {
        let (start, rest) = (self.at, self.rest());
        self.at += 1;
        let hash = self.span_from(start);
        self.at = start;
        self.line_comment();
        if std::mem::replace(&mut self.seen_hash, true) {
            return;
        }
        self.report(if rest.starts_with("#include") || rest.starts_with("#define") {
            Diagnostic::error(Code::Syntax, self.span_from(start), "Stopwatch has no preprocessor")
                .help("the prelude is always there, `use \"helpers.sw\"` takes in a file, and a constant is `name = 1`")
        } else if rest.starts_with("#!") {
            Diagnostic::error(Code::Syntax, hash, "a `#!` line must be the very first thing in the file")
                .help("remove what stands before it")
        } else {
            Diagnostic::error(Code::Syntax, hash, "`#` does not start a comment")
                .help("comments are written `// like this` or `/* like this */`")
                .fix(hash, "//")
        });
    }

    fn quotation(&mut self, quotation: &Quotation<'_>) {
        let start = self.at;
        self.at += quotation.length();
        let kind = quotation.check(self.span_from(start)).unwrap_or_else(|error| {
            if self.lexed.errors.len() < MAX_DIAGNOSTICS {
                self.report(*error);
            } else {
                // Each further mark on this line could search all the rest of it again.
                self.skip_while(|c| !LINE_ENDS.contains(&c));
            }
            TokenKind::Quoted
        });
        self.push(kind, start);
    }

    /// Reports a character that has no place in a program, and passes it and its repetitions.
    fn stray(&mut self, character: char) {
        let start = self.at;
        self.at += character.len_utf8();
        if ascii_twin(character).is_none() {
            self.skip_while(|c| c == character);
        }
        if self.lexed.errors.len() >= MAX_DIAGNOSTICS {
            return;
        }
        let (span, description) = (self.span_from(start), describe_character(character));
        let error = |message| Diagnostic::error(Code::Syntax, span, message);
        self.report(if is_invisible(character) {
            error(format!("invisible character {description}"))
                .label("it is here")
                .help("delete it; such characters often come with text that is pasted")
                .fix(span, "")
        } else if let Some(twin) = ascii_twin(character) {
            error(format!("`{character}` is {description}, not `{twin}`"))
                .help(format!("write `{twin}`"))
                .fix(span, twin)
        } else {
            error(format!("unexpected character `{character}`, {description}"))
                .help(format!("remove it; to print it, write `out {}`", u32::from(character)))
        });
    }

    /// Reports the first malformed input that is not in a comment.
    fn check_encoding(&mut self, encoding: Encoding) {
        let comments = &self.lexed.comments;
        let in_comment = |offset: u32| {
            comments.get(comments.partition_point(|comment| comment.end <= offset)).is_some_and(|c| c.start <= offset)
        };
        let Some(&start) = self.malformed.iter().find(|&&offset| !in_comment(offset)) else { return };
        let Some(character) = self.text[start as usize..].chars().next() else { return };
        let span = Span { file: self.file, start, end: start + character.len_utf8() as u32 };
        self.lexed.errors.push(match encoding {
            Encoding::Utf8 | Encoding::MarkedUtf8 => Diagnostic::error(Code::Syntax, span, "this file is not UTF-8")
                .label(format!("the byte 0x{:02X} is not valid UTF-8 here", u32::from(character)))
                .help("it looks like Latin-1, Windows-1252 or another legacy encoding; save the file as UTF-8"),
            Encoding::Utf16Le | Encoding::Utf16Be => {
                Diagnostic::error(Code::Syntax, span, "this file is not valid UTF-16")
                    .label("half of a character")
                    .help("remove it, and save the file as UTF-8")
            }
        });
    }

    /// An error about a stand-in for malformed input would name a character that the user never wrote.
    fn report(&mut self, error: Diagnostic) {
        if self.malformed.binary_search(&error.primary.span.start).is_err() {
            self.lexed.errors.push(error);
        }
    }

    fn give_up(&mut self, error: Diagnostic) {
        self.lexed.errors.push(error);
        self.lexed.cut_short = true;
        self.malformed = &[];
        self.end();
    }

    /// The end stands just after the last token, where an error about it has a line to show.
    fn end(&mut self) {
        let span =
            self.lexed.tokens.last().map_or(Span { file: self.file, start: 0, end: 0 }, |last| last.span.after());
        self.lexed.tokens.push(Token { kind: TokenKind::End, span, starts_line: true });
    }

    fn push(&mut self, kind: TokenKind, start: usize) {
        let starts_line = std::mem::take(&mut self.starts_line);
        self.lexed.tokens.push(Token { kind, span: self.span_from(start), starts_line });
    }

    fn skip_while(&mut self, belongs: impl Fn(char) -> bool) {
        self.at += self.rest().find(|character| !belongs(character)).unwrap_or(self.rest().len());
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn span_from(&self, start: usize) -> Span {
        Span { file: self.file, start: start as u32, end: self.at as u32 }
    }
}
