//! The words and marks of the language.

use super::Operator;
use crate::source::Span;

/// A word or a mark in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Where it is.
    pub span: Span,
    /// Whether it is the first token of its line. The grammar ignores this; recovery from errors does not.
    pub starts_line: bool,
}

/// The sorts of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "most variants are named for their spelling")]
pub enum TokenKind {
    Name,
    /// Anything that starts as a number does; it may be malformed.
    Number,
    Operator(Operator),
    Var,
    Watch,
    Parallel,
    Do,
    Repeat,
    Forsplits,
    Break,
    Continue,
    Return,
    Wait,
    In,
    OpenParen,
    CloseParen,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Equals,
    /// A quotation that is no text or character, or a stray sign. It has been reported.
    Quoted,
    /// A mark that only other languages have, such as `+`, `<=` or `[`.
    Foreign,
    /// The end of the file.
    End,
    /// `"Hi"`.
    Text,
    /// `'a'`.
    Character,
}

/// The reserved words.
pub const KEYWORDS: &[(&str, TokenKind)] = &[
    ("var", TokenKind::Var),
    ("watch", TokenKind::Watch),
    ("start", TokenKind::Operator(Operator::Start)),
    ("stop", TokenKind::Operator(Operator::Stop)),
    ("split", TokenKind::Operator(Operator::Split)),
    ("time", TokenKind::Operator(Operator::Time)),
    ("sleep", TokenKind::Operator(Operator::Sleep)),
    ("out", TokenKind::Operator(Operator::Out)),
    ("parallel", TokenKind::Parallel),
    ("do", TokenKind::Do),
    ("repeat", TokenKind::Repeat),
    ("forsplits", TokenKind::Forsplits),
    ("break", TokenKind::Break),
    ("continue", TokenKind::Continue),
    ("return", TokenKind::Return),
    ("wait", TokenKind::Wait),
    ("in", TokenKind::In),
];

impl TokenKind {
    /// Whether this is a reserved word.
    pub fn is_keyword(self) -> bool {
        KEYWORDS.iter().any(|&(_, kind)| kind == self)
    }

    pub(super) fn of_word(word: &str) -> Self {
        KEYWORDS.iter().find(|(keyword, _)| *keyword == word).map_or(Self::Name, |&(_, kind)| kind)
    }

    pub(super) fn starts_expression(self) -> bool {
        use TokenKind::*;
        matches!(self, Name | Number | Operator(_) | Watch | Wait | OpenParen | Text | Character | Quoted)
    }

    /// Whether this can only be the start of a statement.
    pub(super) fn is_statement_keyword(self) -> bool {
        use TokenKind::*;
        matches!(self, Var | Parallel | Do | Repeat | Forsplits | Break | Continue | Return)
    }
}
