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
    /// In a chain, the `(` of the call that goes on with it.
    next_link: Option<usize>,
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
    /// As many elements on each line as fit. It is for a *chain*: calls that nest in their last argument, as those of
    /// a list do, which would otherwise make a staircase.
    Chain,
    /// A later call of a chain. It goes on filling the lines of the first.
    Link,
}

impl Printer<'_> {
    fn word(&mut self, index: usize) {
        let word = &self.words[index];
        let before = index.checked_sub(1).map(|before| self.words[before].kind);
        self.gap(before, index);
        self.page.write(self.sources.slice(word.span));
        if word.needs_semicolon {
            self.page.write(";");
        }
        self.copied = word.span.end;
        match word.kind {
            TokenKind::OpenParen if let Some(&chain) = self.open.last().filter(|it| it.next_link == Some(index)) => {
                self.open.push(Bracket { layout: Layout::Link, next_link: self.link_after(index), ..chain });
            }
            TokenKind::OpenParen | TokenKind::OpenBrace => {
                let layout = self.layout(index);
                self.open.push(Bracket {
                    is_brace: word.kind == TokenKind::OpenBrace,
                    // A comment may have broken a heading, and its block still belongs to the first line.
                    level: match (before, word.kind) {
                        (Some(TokenKind::CloseParen), TokenKind::OpenBrace) => self.closed_level.min(self.page.level),
                        _ => self.page.level,
                    },
                    layout,
                    next_link: self.link_after(index).filter(|_| layout == Layout::Chain),
                });
            }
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
            (TokenKind::OpenParen, _) if self.link_after(index).is_some_and(|link| !self.fits_alone(link)) => {
                Layout::Chain
            }
            _ if holds_comment || opener.holds_block => Layout::Spread,
            (_, Role::ShortBody) if fits_after(self.page.column + ")".len()) => Layout::Flat,
            _ if opener.close == index + 1 => Layout::Flat,
            _ => Layout::Spread,
        }
    }

    /// The next `(` of a chain. The innermost call is left out, and is laid out as any other argument.
    fn link_after(&self, open: usize) -> Option<usize> {
        self.words[open].next_link.filter(|&next| self.words[next].next_link.is_some())
    }

    /// Whether the call with this `(` fits on a line of its own, one level further in.
    fn fits_alone(&self, open: usize) -> bool {
        (self.page.level + 1) * INDENT + self.width(open - 1, self.words[open].close) <= WIDTH
    }

    /// Whether the element of a chain that starts at an index fits on this line. A link counts up to its first comma.
    fn element_fits(&self, first: usize, next_link: Option<usize>) -> bool {
        let mut last = first;
        while !matches!(self.words[last].kind, TokenKind::Comma | TokenKind::CloseParen) {
            let is_skipped = self.words[last].kind == TokenKind::OpenParen && Some(last) != next_link;
            last = if is_skipped { self.words[last].close + 1 } else { last + 1 };
        }
        last += self.words[last + 1..].iter().take_while(|word| word.kind == TokenKind::CloseParen).count();
        self.page.column + self.width(first, last) <= WIDTH
    }

    /// The columns that some words take on one line, with the space before them.
    fn width(&self, first: usize, last: usize) -> usize {
        self.words[last].flat_end - self.words[first - 1].flat_end
    }

    /// Prints the white space and the comments before a word.
    fn gap(&mut self, before: Option<TokenKind>, index: usize) {
        let word = &self.words[index];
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
        let starts_line = match (before, layout) {
            (_, Layout::Flat) => false,
            (Some(TokenKind::Comma), Layout::Spread) => true,
            (Some(TokenKind::Comma), Layout::Chain | Layout::Link) => {
                !self.element_fits(index, bracket.and_then(|bracket| bracket.next_link))
            }
            (_, Layout::Link) => false,
            _ => starts_statement || before == Some(TokenKind::OpenParen),
        };
        let closes_lines = closes && !matches!(layout, Layout::Flat | Layout::Link);
        let style_breaks = !word.pinned && (closes_lines || starts_line && !has_broken);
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
