//! One function for each rule of the grammar.

use super::Parser;
use crate::source::Span;
use crate::syntax::TokenKind::{self, *};
use crate::syntax::{
    Block, Expression, ExpressionKind, Function, Loop, NameId, Operator, Statement, StatementKind, literal,
};

impl Parser<'_> {
    /// `program = { "var" name [ "=" expression ] | name "=" expression | name function | use }`
    pub(super) fn program(&mut self) -> Vec<Statement> {
        let mut items = Vec::new();
        loop {
            match self.peek().kind {
                End => return items,
                Semicolon => self.at += 1,
                Var => items.extend(self.statement()),
                Name if self.is_at_use() => self.use_line(),
                Name if self.kind_ahead(1) == Equals || self.opens_function(self.at + 1) => {
                    self.misaligned_block = None;
                    let start = self.peek().span;
                    let kind = self.assignment();
                    items.push(Statement { kind, span: self.since(start) });
                }
                _ => items.extend(self.not_an_item()),
            }
        }
    }

    /// `block = "{" { statement } "}"`
    pub(super) fn block(&mut self) -> Block {
        let id = self.new_block_id();
        if !self.is_at(OpenBrace) {
            self.missing_block();
            if !self.is_at(OpenBrace) {
                return Block { id, statements: Vec::new(), span: self.previous().span.after() };
            }
        }
        let open = self.bump().span;
        let mut statements = Vec::new();
        self.nested(open, |parser| {
            while !parser.is_at_end_of_block() {
                if !parser.eat(Semicolon) {
                    statements.extend(parser.statement());
                }
            }
        });
        self.close_block(open);
        Block { id, statements, span: self.since(open) }
    }

    /// ```text
    /// statement = "var" name [ "=" expression ] | name "=" expression | name function
    ///           | ( "do" | "parallel" | "repeat" ) block | "forsplits" "(" expression "," expression ")" block
    ///           | "break" | "continue" | "return" [ expression ] | expression
    /// ```
    ///
    /// It takes at least one token, even when it gives nothing.
    pub(super) fn statement(&mut self) -> Option<Statement> {
        let first = self.peek();
        let kind = match first.kind {
            Name if self.is_at_foreign_statement() => self.foreign_statement()?,
            Name if self.kind_ahead(1) == Equals || self.opens_function(self.at + 1) => self.assignment(),
            _ if self.is_at_keyword_as_target() => self.assignment_to_keyword(),
            Var => self.declaration()?,
            Do => StatementKind::Do(self.keyword_and_block()),
            Parallel => StatementKind::Parallel(self.keyword_and_block()),
            Repeat => {
                StatementKind::Loop(Box::new(Loop { keyword: first.span, until: None, body: self.keyword_and_block() }))
            }
            Forsplits => self.forsplits(),
            Break | Continue => {
                self.bump();
                if first.kind == Break { StatementKind::Break } else { StatementKind::Continue }
            }
            Return => {
                self.bump();
                let bare = matches!(self.peek().kind, CloseBrace | Semicolon | End);
                StatementKind::Return((!bare).then(|| self.expression()))
            }
            kind if kind.starts_expression() => StatementKind::Expression(self.expression_statement()),
            _ => self.not_a_statement()?,
        };
        Some(Statement { kind, span: self.since(first.span) })
    }

    fn keyword_and_block(&mut self) -> Block {
        self.bump();
        self.block()
    }

    /// `"var" name [ "=" expression ]`
    fn declaration(&mut self) -> Option<StatementKind> {
        self.bump();
        let name = self.declared_name("a name after `var`")?;
        let value = self.eat(Equals).then(|| self.expression());
        Some(StatementKind::Var(name, value.map(|value| self.named(name, value))))
    }

    /// `name "=" expression | name function`
    pub(super) fn assignment(&mut self) -> StatementKind {
        let name = self.name();
        let value = if self.eat(Equals) { self.expression() } else { self.function() };
        StatementKind::Assign(name, self.named(name, value))
    }

    /// Lets a function literal know the name that it is assigned to.
    fn named(&mut self, name: NameId, value: Expression) -> Expression {
        if let ExpressionKind::Function(function) = value.ungrouped().kind
            && !self.tree.is_text(function)
        {
            self.tree.functions[function].name = Some(name);
        }
        value
    }

    /// `"forsplits" "(" expression "," expression ")" block`
    fn forsplits(&mut self) -> StatementKind {
        let keyword = self.bump().span;
        let operands = if self.is_at(OpenParen) { self.arguments() } else { Vec::new() };
        let until = match <[Expression; 2]>::try_from(operands) {
            Ok([watch, count]) => (watch, count),
            Err(operands) => self.wrong_forsplits(keyword, operands),
        };
        StatementKind::Loop(Box::new(Loop { keyword, until: Some(until), body: self.block() }))
    }

    fn expression_statement(&mut self) -> Expression {
        let before = self.previous();
        let expression = self.expression();
        if matches!(expression.kind, ExpressionKind::Function(function) if !self.tree.is_text(function)) {
            self.uncalled_function(before, expression.span);
        }
        expression
    }

    /// An expression, and then any operators of other languages.
    pub(super) fn expression(&mut self) -> Expression {
        let operand = self.operand();
        if self.is_at_infix() { self.infix_chain(operand) } else { operand }
    }

    /// ```text
    /// expression = ( "start" | "stop" | "split" | "time" | "sleep" | "out" ) expression
    ///            | "wait" "in" | "watch" | number | character | calls
    /// ```
    pub(super) fn operand(&mut self) -> Expression {
        let first = self.peek();
        let kind = match first.kind {
            _ if self.is_at_keyword_as_value() => self.skip_value(),
            TokenKind::Operator(operator) => self.operation(operator),
            Wait if self.kind_ahead(1) == In => {
                self.at += 2;
                self.refuse_empty_brackets("wait in");
                ExpressionKind::WaitIn
            }
            Watch => {
                self.bump();
                self.refuse_empty_brackets("watch");
                ExpressionKind::Watch
            }
            Number => self.number(),
            Character => self.character(),
            Name | Text | OpenParen => return self.calls(),
            _ => return self.not_an_expression(),
        };
        Expression { kind, span: self.since(first.span) }
    }

    fn operation(&mut self, operator: Operator) -> ExpressionKind {
        let keyword = self.bump().span;
        // Only the advice differs: `out a + b` means to write a sum, and `time w + 1` to add to a reading.
        let read = if matches!(operator, Operator::Out | Operator::Sleep) { Self::expression } else { Self::operand };
        ExpressionKind::Operation(operator, keyword, Box::new(self.nested(keyword, read)))
    }

    fn number(&mut self) -> ExpressionKind {
        let token = self.peek();
        let value = literal::number(self.text(token), token.span).map_err(|error| self.report(*error));
        self.bump();
        value.map_or(ExpressionKind::Error, ExpressionKind::Number)
    }

    /// `calls = ( name | text | function | "(" expression ")" ) { arguments }`
    fn calls(&mut self) -> Expression {
        let outside = std::mem::replace(&mut self.deepest, self.depth);
        let mut callee = self.primary();
        while self.is_at(OpenParen) && !self.opens_function(self.at) {
            if matches!(callee.kind, ExpressionKind::Call(..)) {
                // A further call puts all that came before it one level deeper in the tree.
                self.reach(self.deepest + 1, self.peek().span);
            }
            let arguments = self.arguments();
            callee =
                Expression { span: self.since(callee.span), kind: ExpressionKind::Call(Box::new(callee), arguments) };
        }
        self.deepest = self.deepest.max(outside);
        callee
    }

    fn primary(&mut self) -> Expression {
        let first = self.peek();
        let kind = if first.kind == Name {
            ExpressionKind::Name(self.name())
        } else if first.kind == Text {
            self.text_literal()
        } else if self.opens_function(self.at) {
            return self.function();
        } else {
            let open = self.at;
            self.bump();
            let inner = self.nested(first.span, Self::expression);
            self.close_paren(open, "`)`");
            ExpressionKind::Group(Box::new(inner))
        };
        Expression { kind, span: self.since(first.span) }
    }

    /// `arguments = "(" [ expression { "," expression } ] ")"`
    fn arguments(&mut self) -> Vec<Expression> {
        let opener = self.peek().span;
        self.nested(opener, |parser| parser.list(|parser| Some(parser.expression())))
    }

    /// `function = "(" [ name { "," name } ] ")" block`
    fn function(&mut self) -> Expression {
        let start = self.peek().span;
        let parameters = self.list(Self::parameter);
        let body = self.block();
        let span = self.since(start);
        let function = self.tree.functions.push(Function { name: None, parameters, body, span });
        Expression { kind: ExpressionKind::Function(function), span }
    }

    fn parameter(&mut self) -> Option<NameId> {
        self.skip_type_of_parameter();
        self.declared_name("the name of a parameter")
    }

    /// `"(" [ element { "," element } ] ")"`
    fn list<T>(&mut self, element: impl Fn(&mut Self) -> Option<T>) -> Vec<T> {
        let open = self.at;
        self.bump();
        let mut elements = Vec::new();
        if !self.is_at(CloseParen) {
            elements.extend(element(self));
            while self.eat_separator(open) {
                elements.extend(element(self));
            }
        }
        self.close_paren(open, "`,` or `)`");
        elements
    }
}

/// Stands for text that did not parse, and keeps the parts of it that did, so that their names are resolved.
pub(super) fn broken(span: Span, parts: Vec<Expression>) -> Expression {
    let error = Expression { kind: ExpressionKind::Error, span };
    if parts.is_empty() { error } else { Expression { kind: ExpressionKind::Call(Box::new(error), parts), span } }
}
