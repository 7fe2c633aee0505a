//! The tokens to print, each with what the syntax tree says about its place.

use stopwatch_frontend::source::{FileId, Sources, Span};
use stopwatch_frontend::syntax::{
    Block, Expression, ExpressionKind, Function, Statement, StatementKind, TokenKind, Tree, tokens,
};

/// A token other than `;`. The last one is the end of the file.
pub(crate) struct Word {
    pub kind: TokenKind,
    pub span: Span,
    pub role: Role,
    /// Whether a space stands before it when it does not start a line.
    pub spaced: bool,
    /// Whether the statement that it ends would run into the next one without a `;`.
    pub needs_semicolon: bool,
    /// Whether it must stay on the line of the word before it.
    pub pinned: bool,
    /// The column after it, if the whole file stood on one line.
    pub flat_end: usize,
    /// For an opening bracket, the index of the closing one.
    pub close: usize,
    /// For an opening bracket, whether a block is anywhere inside.
    pub holds_block: bool,
    /// For an opening bracket, whether a comma is directly inside.
    pub holds_comma: bool,
    /// For the `(` of a call whose last of several arguments is a call, the index of that call's `(`.
    pub next_link: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    /// The first word of a statement.
    Statement,
    /// The first word of a top-level item that an empty line sets apart from the one before.
    Section,
    /// The `{` of a function that is a value and has one statement, which may share its line.
    ShortBody,
}

pub(crate) fn of_file(sources: &Sources, tree: &Tree, file: FileId, comments: &[Span]) -> Vec<Word> {
    let words =
        tokens(sources, file).into_iter().filter(|token| token.kind != TokenKind::Semicolon).map(|token| Word {
            kind: token.kind,
            span: token.span,
            role: Role::Plain,
            spaced: true,
            needs_semicolon: false,
            pinned: false,
            flat_end: 0,
            close: 0,
            holds_block: false,
            holds_comma: false,
            next_link: None,
        });
    let mut marker = Marker { tree, words: words.collect() };
    if let Some(end) = marker.words.last_mut() {
        let length = sources.text(file).len() as u32;
        end.span = Span { file, start: length, end: length };
    }
    tree.files.iter().filter(|parsed| parsed.id == file).for_each(|parsed| marker.items(&parsed.items));
    let mut words = marker.words;
    space(sources, &mut words);
    pair_brackets(&mut words);
    pin_expected_errors(sources, &mut words, comments);
    words
}

struct Marker<'a> {
    tree: &'a Tree,
    words: Vec<Word>,
}

/// The sorts of top-level item. An empty line stands between two sorts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Use,
    Value,
    Function,
}

impl<'a> Marker<'a> {
    fn items(&mut self, items: &[Statement]) {
        self.statements(items);
        // The tree has no node for a `use` line, so those are the pairs of words between the items.
        let (mut index, mut items, mut before) = (0, items.iter().peekable(), None);
        while self.words[index].kind != TokenKind::End {
            let item = items.next_if(|item| item.span.start == self.words[index].span.start);
            let sort = match item {
                Some(item) if item.assignment().is_some_and(|(_, value)| self.function(value).is_some()) => {
                    Sort::Function
                }
                Some(_) => Sort::Value,
                None => Sort::Use,
            };
            let is_apart = before.replace(sort).is_some_and(|before| before != sort || sort == Sort::Function);
            self.words[index].role = if is_apart { Role::Section } else { Role::Statement };
            index = item.map_or(index + 2, |item| self.index(item.span.after()));
        }
    }

    /// The function that an expression is, if it is written out as one.
    fn function(&self, expression: &Expression) -> Option<&'a Function> {
        match expression.kind {
            ExpressionKind::Function(function) if !self.tree.is_text(function) => Some(&self.tree.functions[function]),
            _ => None,
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.first_word(statement.span).role = Role::Statement;
            self.statement(statement);
        }
        for [before, next] in statements.array_windows() {
            let needs_semicolon = match before.kind {
                StatementKind::Return(None) => true,
                StatementKind::Do(_) | StatementKind::Parallel(_) | StatementKind::Loop(_) => false,
                _ => self.first_word(next.span).kind == TokenKind::OpenParen,
            };
            let last = self.index(next.span) - 1;
            self.words[last].needs_semicolon = needs_semicolon;
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Var(_, None)
            | StatementKind::Return(None)
            | StatementKind::Break
            | StatementKind::Continue => {}
            StatementKind::Var(_, Some(value)) | StatementKind::Assign(_, value) => match self.function(value) {
                Some(function) => self.block(&function.body),
                None => self.expression(value),
            },
            StatementKind::Return(Some(value)) | StatementKind::Expression(value) => self.expression(value),
            StatementKind::Do(block) | StatementKind::Parallel(block) => self.block(block),
            StatementKind::Loop(repetition) => {
                if let Some((watch, count)) = &repetition.until {
                    self.expression(watch);
                    self.expression(count);
                }
                self.block(&repetition.body);
            }
        }
    }

    fn block(&mut self, block: &Block) {
        self.statements(&block.statements);
    }

    fn expression(&mut self, expression: &Expression) {
        match &expression.kind {
            ExpressionKind::Operation(_, _, inner) | ExpressionKind::Group(inner) => self.expression(inner),
            ExpressionKind::Call(callee, arguments) => {
                self.expression(callee);
                arguments.iter().for_each(|argument| self.expression(argument));
                if let [_, .., last] = &arguments[..]
                    && let ExpressionKind::Call(inner_callee, _) = &last.kind
                {
                    let [open, inner_open] = [callee, inner_callee].map(|callee| self.index(callee.span.after()));
                    self.words[open].next_link = Some(inner_open);
                }
            }
            ExpressionKind::Function(_) if let Some(Function { body, .. }) = self.function(expression) => {
                if body.statements.len() == 1 {
                    self.first_word(body.span).role = Role::ShortBody;
                }
                self.block(body);
            }
            _ => {}
        }
    }

    fn index(&self, span: Span) -> usize {
        self.words.partition_point(|word| word.span.start < span.start)
    }

    fn first_word(&mut self, span: Span) -> &mut Word {
        let index = self.index(span);
        &mut self.words[index]
    }
}

fn space(sources: &Sources, words: &mut [Word]) {
    use TokenKind::*;
    let (mut before, mut column) = (End, 0);
    for word in words {
        word.spaced = match (before, word.kind) {
            (OpenParen, _) | (_, CloseParen | Comma) | (OpenBrace, CloseBrace) => false,
            (Name | Text | CloseParen | CloseBrace, OpenParen) => word.role != Role::Plain,
            _ => true,
        };
        column += usize::from(word.spaced) + sources.slice(word.span).chars().count();
        (before, word.flat_end) = (word.kind, column);
    }
}

fn pair_brackets(words: &mut [Word]) {
    let mut open = Vec::new();
    for index in 0..words.len() {
        match (words[index].kind, open.last()) {
            (TokenKind::OpenParen | TokenKind::OpenBrace, _) => open.push(index),
            (TokenKind::Comma, Some(&opener)) => words[opener].holds_comma = true,
            (TokenKind::CloseParen | TokenKind::CloseBrace, Some(&opener)) => {
                open.pop();
                words[opener].close = index;
                if let Some(&outer) = open.last() {
                    words[outer].holds_block |= words[opener].holds_block || words[opener].kind == TokenKind::OpenBrace;
                }
            }
            _ => {}
        }
    }
}

/// A comment such as `// error: type` names its line, so splitting that line would break the test.
fn pin_expected_errors(sources: &Sources, words: &mut [Word], comments: &[Span]) {
    for &comment in comments {
        if sources.slice(comment).strip_prefix("//").is_some_and(|text| text.trim_start().starts_with("error:")) {
            let line_start = sources.line_of(comment).start;
            let [first, end] = [line_start, comment.start].map(|at| words.partition_point(|word| word.span.start < at));
            words[first..end].iter_mut().skip(1).for_each(|word| word.pinned = true);
        }
    }
}
