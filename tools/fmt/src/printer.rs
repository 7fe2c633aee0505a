//! Decides where lines break, in one pass over the words and the comments between them.

use stopwatch_frontend::source::{Sources, Span};
use stopwatch_frontend::syntax::TokenKind;

use crate::page::{INDENT, Page};
use crate::words::{Role, Word};

/// The width that lines keep to, where there is a place to break them.
const WIDTH: usize = 100;

pub(crate) fn print(sources: &Sources, words: &[Word], comments: &[Span]) -> Vec<u8> {
    let mut printer =
        Printer { sources, words, comments, page: Page::default(), open: Vec::new(), closed_level: 0, copied: 0 };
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
    /// The level of the bracket that was closed last.
    closed_level: usize,
    /// The end, in the source, of the last word or comment.
    copied: u32,
}

#[derive(Clone, Copy)]
struct Bracket {
    is_brace: bool,
    /// The indentation of the line that it opens on.
    level: usize,
    layout: Layout,
}

/// Where the contents of a bracket go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// On the bracket's own line.
    Flat,
    /// Together on the next line.
    Hanging,
    /// Each statement or element on a line of its own.
    Spread,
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
                // A comment may have broken a heading, and its block still belongs to the first line.
                level: match (before, word.kind) {
                    (Some(TokenKind::CloseParen), TokenKind::OpenBrace) => self.closed_level.min(self.page.level),
                    _ => self.page.level,
                },
                layout: self.layout(index),
            }),
            TokenKind::CloseParen | TokenKind::CloseBrace => {
                self.closed_level = self.open.pop().map_or(0, |bracket| bracket.level)
            }
            _ => {}
        }
    }

    /// Chooses for the bracket that has just been printed.
    fn layout(&self, index: usize) -> Layout {
        let opener = &self.words[index];
        let closer = &self.words[opener.close];
        let fits_after = |column| column + closer.flat_end - opener.flat_end <= WIDTH;
        let holds_comment = self.comments.first().is_some_and(|comment| comment.start < closer.span.start);
        match (opener.kind, opener.role) {
            // With a block among the arguments, it is the block that breaks.
            (TokenKind::OpenParen, _) if !opener.holds_comma || opener.holds_block => Layout::Flat,
            (TokenKind::OpenParen, _) if fits_after(self.page.column) => Layout::Flat,
            (TokenKind::OpenParen, _) if fits_after((self.page.level + 1) * INDENT) => Layout::Hanging,
            _ if holds_comment || opener.holds_block => Layout::Spread,
            (_, Role::ShortBody) if fits_after(self.page.column + ")".len()) => Layout::Flat,
            _ if opener.close == index + 1 => Layout::Flat,
            _ => Layout::Spread,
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
        let layout = bracket.map_or(Layout::Spread, |bracket| bracket.layout);
        let starts_element = starts_statement
            || before == Some(TokenKind::OpenParen)
            || before == Some(TokenKind::Comma) && layout == Layout::Spread;
        let style_breaks = layout != Layout::Flat && !word.pinned && (closes || starts_element && !has_broken);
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
