//! Reports what the grammar did not expect, and finds the next place to go on from.

use super::grammar::broken;
use super::{Parser, syntax_error};
use crate::diagnostic::{Diagnostic, quoted};
use crate::source::Span;
use crate::syntax::TokenKind::*;
use crate::syntax::{Expression, ExpressionKind, Loop, NameId, Statement, StatementKind, Token};

impl Parser<'_> {
    /// "expected ..., found ...", at the next token, or at the end of the line if that is where it was due.
    fn expected(&self, what: &str) -> Diagnostic {
        let token = self.peek();
        let found = if token.kind == End { "the end of the file".to_owned() } else { quoted(self.text(token)) };
        let span = if token.starts_line && self.at > 0 { self.previous().span.after() } else { token.span };
        syntax_error(span, format!("expected {what}, found {found}")).label(format!("expected {what}"))
    }

    /// Reports an error, unless it comes so soon after another that it is likely an echo.
    pub(super) fn report_unless_echo(&mut self, error: Diagnostic) {
        let after_quotation = self.previous().kind == Quoted || self.is_at(Quoted);
        if self.at >= self.quiet_until && !after_quotation {
            self.report(error);
        }
    }

    /// The name before a mistake is often part of it, as in `x := 1`, so it is no further error if it is unknown.
    fn excuse_previous_name(&mut self) {
        if self.previous().kind == Name && !self.peek().starts_line {
            self.damage.skipped_names.insert(self.text(self.previous()).to_owned());
        }
    }

    /// Passes one token.
    pub(super) fn skip(&mut self) {
        let token = self.bump();
        if token.kind == Name {
            self.damage.skipped_names.insert(self.text(token).to_owned());
        }
        self.quiet_until = self.quiet_until.max(self.at + usize::from(!self.peek().starts_line));
    }

    pub(super) fn skip_to(&mut self, index: usize) {
        while self.at < index && !self.is_at(End) {
            self.skip();
        }
    }

    /// Passes one token, or all that it encloses if it is a `(`.
    fn skip_group(&mut self) {
        self.skip_to(self.brackets.closing_paren(self.at).unwrap_or(self.at) + 1);
    }

    /// Passes tokens up to a brace, or the likely start of a statement.
    pub(super) fn skip_rest_of_statement(&mut self) {
        loop {
            let Token { kind, starts_line, .. } = self.peek();
            if starts_line || kind.is_statement_keyword() || matches!(kind, OpenBrace | CloseBrace | Semicolon) {
                return;
            }
            self.skip_group();
        }
    }

    pub(super) fn skip_value(&mut self) -> ExpressionKind {
        self.bump();
        ExpressionKind::Error
    }

    /// The width of the white space that starts the line of a span.
    pub(super) fn indentation(&self, span: Span) -> usize {
        const WIDEST: usize = 1024;
        self.sources.slice(self.sources.line_of(span)).chars().take(WIDEST).take_while(|c| c.is_whitespace()).count()
    }

    /// Something at top level that neither declares nor assigns.
    pub(super) fn not_an_item(&mut self) -> Option<Statement> {
        let first = self.peek();
        if self.is_at_keyword_as_target() {
            let kind = self.assignment_to_keyword();
            return Some(Statement { kind, span: self.since(first.span) });
        }
        if self.foreign_item() {
            return None;
        }
        let error = if first.kind == CloseBrace {
            self.damage.structural = true;
            syntax_error(first.span, "this `}` closes nothing").help("remove it, or add the `{` that it should close")
        } else if let Some(error) = self.unfinished_heading() {
            error
        } else if first.kind.starts_expression() || first.kind.is_statement_keyword() {
            let error = syntax_error(first.span, "a statement cannot stand outside a function")
                .label("only `name = value`, `var` and functions stand at top level");
            if self.previous().kind == CloseBrace && self.indentation(first.span) > 0 {
                self.damage.structural = true;
                error
                    .related(self.previous().span, "this `}` ends the function")
                    .help("remove that `}`, or add its `{`")
            } else {
                error.help("a program starts in `Main`: put this inside `Main() { ... }`")
            }
        } else {
            self.unexpected().help("a program is a list of functions and assignments, such as `Main() { out 65 }`")
        };
        if !(self.damage.structural && first.kind == CloseBrace && !self.errors.is_empty()) {
            self.report_unless_echo(error);
        }
        self.skip_to_next_item();
        None
    }

    /// `Main( {`, which would otherwise pass for a call.
    fn unfinished_heading(&self) -> Option<Diagnostic> {
        let open = self.token(self.at + 1);
        let is_unclosed = open.kind == OpenParen && self.brackets.closing_paren(self.at + 1).is_none();
        (self.is_at(Name) && is_unclosed).then(|| {
            syntax_error(open.span, "this `(` is never closed").help("a function is written `name(a, b) { ... }`")
        })
    }

    fn skip_to_next_item(&mut self) {
        let mut braces = 0_usize;
        loop {
            match self.peek().kind {
                OpenBrace => braces += 1,
                CloseBrace => braces = braces.saturating_sub(1),
                _ => {}
            }
            self.skip_group();
            let assigns = self.is_at(Var) || self.is_at(Name) && self.kind_ahead(1) == Equals;
            let starts_item = self.is_at_definition() || (assigns || self.is_at_use()) && self.peek().starts_line;
            if self.is_at(End) || braces == 0 && starts_item {
                return;
            }
        }
    }

    fn is_at_definition(&self) -> bool {
        self.is_at(Name) && self.opens_function(self.at + 1)
    }

    fn unexpected(&self) -> Diagnostic {
        syntax_error(self.peek().span, format!("unexpected {}", quoted(self.text(self.peek()))))
    }

    /// Where a `}` is known to be missing, a function that is not indented is taken to be the next item.
    pub(super) fn is_at_end_of_block(&self) -> bool {
        let next = self.peek();
        matches!(next.kind, CloseBrace | End)
            || self.brackets.unclosed_braces > 0
                && next.starts_line
                && self.is_at_definition()
                && self.indentation(next.span) == 0
    }

    pub(super) fn close_block(&mut self, open: Span) {
        let next = self.peek();
        if self.eat(CloseBrace) {
            let suspect = self.brackets.unclosed_braces > 0 && self.misaligned_block.is_none() && next.starts_line;
            if suspect && self.indentation(next.span) < self.indentation(open) {
                self.misaligned_block = Some((open, next.span));
            }
            return;
        }
        self.damage.structural = true;
        self.brackets.unclosed_braces = self.brackets.unclosed_braces.saturating_sub(1);
        let error = match self.misaligned_block.take() {
            Some((open, close)) => syntax_error(open, "this `{` is never closed")
                .related(close, "by its indentation, this `}` belongs to an outer block"),
            None => syntax_error(open, "this `{` is never closed")
                .related(self.previous().span.after(), "the block is still open here"),
        };
        if !self.errors.last().is_some_and(|last| last.message == error.message && self.at < self.quiet_until) {
            self.report(error.label("opened here").help("add `}` where the block ends"));
        }
    }

    /// A keyword that lacks its block. If a `{` follows on the same line, this stops there.
    pub(super) fn missing_block(&mut self) {
        let help = match self.previous().kind {
            Repeat if matches!(self.peek().kind, Number | OpenParen | Name) => {
                "`repeat { ... }` runs until `break`; to count turns, write `times(n, (i) { ... })`"
            }
            _ => "the body stands in braces, even if it is one statement: `{ ... }`",
        };
        self.report_unless_echo(self.expected("`{`").help(help));
        self.damage.structural |= self.is_at(Foreign);
        self.skip_rest_of_statement();
    }

    /// A token that no statement starts with.
    pub(super) fn not_a_statement(&mut self) -> Option<StatementKind> {
        let first = self.peek();
        self.excuse_previous_name();
        if first.kind == OpenBrace {
            self.report_unless_echo(self.bare_block());
            return Some(self.orphaned_block());
        }
        let error = self.foreign_mark().unwrap_or_else(|| match first.kind {
            CloseParen => syntax_error(first.span, "this `)` closes nothing").help("remove it, or add its `(`"),
            Equals => syntax_error(first.span, "only a name can be assigned")
                .label("what stands before this is not a plain name")
                .help("write `name = value`; to compare two numbers, write `eq(a, b)`"),
            Comma if self.previous().kind == Number && self.kind_ahead(1) == Number => {
                self.unexpected().help("a fraction is written with a point, as in `1.5`, and digits are not grouped")
            }
            Comma if self.previous().kind == Name && self.declares_several() => {
                self.unexpected().help("declare and assign one name at a time: `var a = 1 var b = 2`")
            }
            Comma => self.unexpected().help("a statement takes one value, and only white space separates statements"),
            In => self.unexpected().help("`wait in` reads a key"),
            _ => self.unexpected().help("remove it: no statement starts with this"),
        });
        self.report_unless_echo(error);
        self.skip();
        self.skip_rest_of_statement();
        None
    }

    /// Whether this is the comma of `var a, b` or of `a, b = 1, 2`.
    fn declares_several(&self) -> bool {
        self.kind_ahead(2) == Equals || self.token(self.at.saturating_sub(2)).kind == Var
    }

    /// A block whose heading did not parse. It is taken for a loop, so that a `break` in it is no further error.
    pub(super) fn orphaned_block(&mut self) -> StatementKind {
        StatementKind::Loop(Box::new(Loop { keyword: self.peek().span, until: None, body: self.block() }))
    }

    /// A token that no expression starts with.
    pub(super) fn not_an_expression(&mut self) -> Expression {
        let (before, first) = (self.previous(), self.peek());
        match first.kind {
            Quoted => self.at += 1,
            Wait => {
                self.report(
                    syntax_error(first.span, "expected `in` after `wait`")
                        .help("`wait in` reads a key; to let time pass, write `sleep 1`"),
                );
                self.bump();
                if self.is_at(OpenParen) {
                    self.skip_group();
                }
            }
            Foreign => return self.foreign_operand(),
            In => {
                self.report(self.expected("a value").help("`wait in` reads a key").fix(first.span, "wait in"));
                self.bump();
            }
            _ => {
                let help = match before.kind {
                    Return => "line ends mean nothing, so write `return;` or `return 0` to return early".to_owned(),
                    Operator(operator) => format!("`{}` takes its operand after it", operator.keyword()),
                    _ if first.kind == OpenBrace => "a block that is a value is a function: `() { ... }`".to_owned(),
                    _ => "a value is a number, a text, a name, a call, a function, `watch` or `wait in`".to_owned(),
                };
                self.report_unless_echo(self.expected("a value").help(help));
                return broken(before.span.after(), Vec::new());
            }
        }
        broken(first.span, Vec::new())
    }

    /// Takes the `,` between two elements of the list that opens at an index, or reports its absence.
    pub(super) fn eat_separator(&mut self, open: usize) -> bool {
        let next = self.peek();
        if self.eat(Comma) {
            if !self.is_at(CloseParen) {
                return true;
            }
            self.report(syntax_error(next.span, "nothing follows this `,`").help("remove it").fix(next.span, ""));
            return false;
        }
        let forgotten = self.at >= self.quiet_until
            && matches!(next.kind, Name | Number | Text | Character | OpenParen)
            && self.previous().kind != Quoted
            && self.brackets.closing_paren(open).is_some();
        if forgotten {
            let gap = self.previous().span.after();
            self.report(self.expected("`,` or `)`").help("separate the two with a comma").fix(gap, ","));
        }
        forgotten
    }

    /// Takes the `)` for the `(` at an index.
    pub(super) fn close_paren(&mut self, open: usize, expected: &str) {
        if self.eat(CloseParen) {
            return;
        }
        match self.brackets.closing_paren(open) {
            Some(close) => {
                self.excuse_previous_name();
                let error = self.foreign_mark().unwrap_or_else(|| {
                    self.expected(expected).help(match self.peek().kind {
                        Equals => "values are passed by position, with no names; to compare, write `eq(a, b)`",
                        Comma => "brackets hold one value; `pair(a, b)` holds two",
                        _ => "brackets hold values, and braces hold statements",
                    })
                });
                self.report_unless_echo(error);
                self.skip_to(close + 1);
            }
            None => {
                let error = syntax_error(self.token(open).span, "this `(` is never closed")
                    .related(self.previous().span.after(), "expected `)` here")
                    .help("add the `)`");
                self.report_unless_echo(error);
            }
        }
    }

    /// The name in a declaration. A reserved word is reported, and then serves.
    pub(super) fn declared_name(&mut self, what: &str) -> Option<NameId> {
        let next = self.peek();
        if next.kind.is_keyword() && !next.starts_line {
            self.reserved_word();
        } else if next.kind != Name {
            let help = match self.previous().kind {
                Var => "write `var name` or `var name = value`",
                _ => "brackets before a `{` always hold the parameters of a function, as in `(a, b) { ... }`",
            };
            self.report_unless_echo(self.expected(what).help(help));
            return None;
        }
        Some(self.name())
    }

    /// Whether a reserved word is being assigned or defined. `out (x) { ... }` could still be a call of a literal.
    pub(super) fn is_at_keyword_as_target(&self) -> bool {
        let defines = self.depth == 0 && !self.is_at(Forsplits) && self.opens_function(self.at + 1);
        (self.kind_ahead(1) == Equals || defines) && self.peek().kind.is_keyword() && !self.is_at(Var)
    }

    pub(super) fn assignment_to_keyword(&mut self) -> StatementKind {
        self.reserved_word();
        self.assignment()
    }

    /// Whether this is a use of a variable that was given a reserved word for its name.
    pub(super) fn is_at_keyword_as_value(&self) -> bool {
        let after = self.token(self.at + 1);
        self.misused_keywords.contains(&self.peek().kind) && (after.starts_line || !after.kind.starts_expression())
    }

    fn reserved_word(&mut self) {
        let token = self.peek();
        if !self.misused_keywords.contains(&token.kind) {
            self.misused_keywords.push(token.kind);
            let word = self.text(token);
            self.report(
                syntax_error(token.span, format!("{} is a reserved word", quoted(word)))
                    .label("it cannot be a name")
                    .help(format!("choose another name, such as {}", quoted(&format!("my_{word}")))),
            );
        }
    }

    pub(super) fn wrong_forsplits(&mut self, keyword: Span, operands: Vec<Expression>) -> (Expression, Expression) {
        let span = self.since(keyword);
        self.report_unless_echo(
            syntax_error(span, "`forsplits` takes a watch and a count, in brackets")
                .help("`forsplits (w, 3) { ... }` runs until the watch `w` has 3 splits"),
        );
        (broken(span, operands), broken(span, Vec::new()))
    }

    /// A function literal as a whole statement. `before` is the token before it.
    pub(super) fn uncalled_function(&mut self, before: Token, function: Span) {
        let error = syntax_error(function.before(), "this function is never named or called");
        self.report_unless_echo(match before.kind {
            Name if before.span.end == function.start => error
                .label("brackets before a `{` start a function, not a call")
                .help("define a function with `name(a) { ... }`, or pass one as in `name(a, () { ... })`"),
            _ => error
                .label("it stands alone")
                .help("name it with `name() { ... }`, or run its statements now with `do { ... }`"),
        });
    }

    /// `watch()` and `wait in()`.
    pub(super) fn refuse_empty_brackets(&mut self, keyword: &str) {
        if self.is_at(OpenParen) && self.kind_ahead(1) == CloseParen && !self.opens_function(self.at) {
            let span = self.peek().span.to(self.token(self.at + 1).span);
            let error = syntax_error(span, format!("`{keyword}` is not a function"));
            self.report(error.help(format!("write just `{keyword}`")).fix(span, ""));
            self.skip_group();
        }
    }
}
