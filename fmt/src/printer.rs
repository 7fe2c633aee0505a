//! Decides where lines break, in one pass over the words and the comments between them.

use stopwatch_frontend::source::{Sources, Span};
use stopwatch_frontend::syntax::TokenKind;

use crate::page::Page;
use crate::words::{Role, Word};

/// The width that lines keep to, where there is a place to break them.
const WIDTH: usize = 100;

pub(crate) fn print(sources: &Sources, words: &[Word], comments: &[Span]) -> Vec<u8> {
    let mut printer = Printer { sources, words, comments, page: Page::default(), open: Vec::new(), copied: 0 };
    (0..words.len()).for_each(|index| printer.word(index));
    printer.page.finish()
}

struct Printer<'a> {
    sources: &'a Sources,
    words: &'a [Word],
    /// The comments that are yet to be printed.
    comments: &'a [Span],
    page: Page,
    open: Vec<Bracket>,
    /// The end, in the source, of the last word or comment.
    copied: u32,
}

#[derive(Clone, Copy)]
struct Bracket {
    is_brace: bool,
    /// The indentation of the line that it opens on.
    level: usize,
    /// Whether each statement or element in it has a line of its own.
    is_spread: bool,
}

impl Printer<'_> {
    fn word(&mut self, index: usize) {
        let word = &self.words[index];
        let before = index.checked_sub(1).map(|before| self.words[before].kind);
        self.gap(before, word);
        self.page.write(self.sources.slice(word.span));
        if word.needs_semicolon {
            self.page.write(";");
        }
        self.copied = word.span.end;
        match word.kind {
            TokenKind::OpenParen | TokenKind::OpenBrace => self.open.push(Bracket {
                is_brace: word.kind == TokenKind::OpenBrace,
                level: self.page.level,
                is_spread: self.spreads(index),
            }),
            TokenKind::CloseParen | TokenKind::CloseBrace => drop(self.open.pop()),
            _ => {}
        }
    }

    /// Whether the bracket that has just been printed puts its contents on lines of their own.
    fn spreads(&self, index: usize) -> bool {
        let opener = &self.words[index];
        let closer = &self.words[opener.close];
        let overflows = |trailing| self.page.column + closer.flat_end - opener.flat_end + trailing > WIDTH;
        if opener.kind == TokenKind::OpenParen {
            // With a block among the arguments, it is the block that breaks.
            return opener.holds_comma && !opener.holds_block && overflows(0);
        }
        let holds_comment = self.comments.first().is_some_and(|comment| comment.start < closer.span.start);
        holds_comment
            || match opener.role {
                Role::ShortBody => opener.holds_block || overflows(")".len()),
                _ => opener.close > index + 1,
            }
    }

    /// Prints the white space and the comments before a word.
    fn gap(&mut self, before: Option<TokenKind>, word: &Word) {
        let closes = matches!(word.kind, TokenKind::CloseParen | TokenKind::CloseBrace);
        let starts_statement = matches!(word.role, Role::Statement | Role::Section);
        let is_between_statements = starts_statement || matches!(word.kind, TokenKind::CloseBrace | TokenKind::End);
        let bracket = self.open.last().copied();
        let inside = bracket.map_or(0, |bracket| bracket.level + 1);
        let continues =
            !is_between_statements && word.kind != TokenKind::OpenBrace && bracket.is_none_or(|b| b.is_brace);
        let level = inside + usize::from(continues);

        let mut may_keep_empty_line = is_between_statements && before != Some(TokenKind::OpenBrace);
        let mut owes_empty_line = word.role == Role::Section;
        let (mut last_comment, mut has_broken) = (None, false);
        while let Some(&comment) = self.comments.first().filter(|comment| comment.start < word.span.start) {
            let (line_ends, has_empty_line) = self.white_space_before(comment);
            if line_ends || self.page.is_empty() {
                self.page
                    .start_line(level, std::mem::take(&mut owes_empty_line) || may_keep_empty_line && has_empty_line);
                (has_broken, may_keep_empty_line) = (true, is_between_statements);
            } else if last_comment.is_some() || before != Some(TokenKind::OpenParen) || self.is_line_comment(comment) {
                self.page.write(" ");
            }
            self.page.write_comment(self.sources.decoded(comment.file), comment);
            (self.comments, self.copied, last_comment) = (&self.comments[1..], comment.end, Some(comment));
        }
        if word.kind == TokenKind::End {
            return;
        }

        let (line_ends, has_empty_line) = self.white_space_before(word.span);
        let follows_separator = matches!(before, Some(TokenKind::OpenParen | TokenKind::Comma));
        let style_breaks = bracket.is_none_or(|bracket| bracket.is_spread)
            && !word.pinned
            && (closes || !has_broken && (starts_statement || follows_separator));
        let comment_breaks =
            last_comment.is_some_and(|comment| self.is_line_comment(comment) || has_broken && line_ends);
        if style_breaks || comment_breaks {
            let empty_line = owes_empty_line || may_keep_empty_line && has_empty_line && !closes;
            self.page.start_line(if closes { inside - 1 } else { level }, empty_line);
        } else if word.spaced || last_comment.is_some() && !closes && word.kind != TokenKind::Comma {
            self.page.write(" ");
        }
    }

    fn is_line_comment(&self, comment: Span) -> bool {
        !self.sources.slice(comment).starts_with("/*")
    }

    /// Whether the source has a line end just before a span, and whether it has two.
    fn white_space_before(&self, span: Span) -> (bool, bool) {
        let gap = self.sources.slice(Span { start: self.copied, end: span.start, ..span });
        let line_ends = gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count();
        (line_ends > 0, line_ends > 1)
    }
}
