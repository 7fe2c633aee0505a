//! The rules that plain Stopwatch lacks: characters, texts and `use`.

use super::{Parser, syntax_error};
use crate::number::Number;
use crate::source::{FileId, Span};
use crate::syntax::{
    Block, Expression, ExpressionKind, Function, FunctionId, Name, Statement, StatementKind, TokenKind, Use, quotation,
};

impl Parser<'_> {
    pub(super) fn character(&mut self) -> ExpressionKind {
        let token = self.bump();
        let code = quotation::code_point(self.text(token));
        if self.sources.is_strict() {
            let error = syntax_error(token.span, "plain Stopwatch has no character literals");
            let help = format!("write its code point, `{code}`");
            self.report(error.label(REFUSED).help(help).fix(token.span, code.to_string()));
        }
        ExpressionKind::Number(Number::from(code))
    }

    pub(super) fn text_literal(&mut self) -> ExpressionKind {
        let token = self.bump();
        self.refuse_if_strict(token.span, "texts", "`stopwatch build --emit plain` writes each text out as a function");
        let text = self.extensions.texts.push(quotation::content(self.text(token)).collect());
        self.extensions.text_at.insert(token.span, text);
        let function = self.extensions.text_function.unwrap_or_else(|| self.make_text_function());
        ExpressionKind::Function(*self.extensions.text_function.insert(function))
    }

    /// `(visit) { visit(0) }`
    fn make_text_function(&mut self) -> FunctionId {
        let span = Span { file: FileId::PRELUDE, start: 0, end: 0 };
        let [parameter, mention] = [(); 2].map(|()| self.tree.names.push(Name { text: "visit".to_owned(), span }));
        let expression = |kind| Expression { kind, span };
        let callee = Box::new(expression(ExpressionKind::Name(mention)));
        let call = expression(ExpressionKind::Call(callee, vec![expression(ExpressionKind::Number(Number::ZERO))]));
        let statements = vec![Statement { kind: StatementKind::Expression(call), span }];
        let body = Block { id: self.new_block_id(), statements, span };
        self.tree.functions.push(Function { name: None, parameters: vec![parameter], body, span })
    }

    pub(super) fn is_at_use(&self) -> bool {
        let operand = self.token(self.at + 1);
        self.text(self.peek()) == "use" && (operand.kind == TokenKind::Text || self.text(operand) == "instant")
    }

    /// `"use" ( text | "instant" )`
    pub(super) fn use_line(&mut self) {
        let (keyword, operand) = (self.bump().span, self.bump());
        if operand.kind == TokenKind::Name {
            let line = keyword.to(operand.span);
            self.extensions.instant.push(line);
            return self.refuse_if_strict(line, "`use instant`", "remove it; the prelude's arithmetic then takes time");
        }
        if self.sources.is_strict() {
            // The names of the other file are missing, and that is no further error.
            self.damage.structural = true;
            let help = "name both files on the command line, or join them with `stopwatch build --emit plain`";
            return self.refuse_if_strict(keyword.to(operand.span), "`use`", help);
        }
        let path = quotation::content(self.text(operand)).collect();
        self.extensions.uses.push(Use { keyword, span: operand.span, path });
    }

    fn refuse_if_strict(&mut self, span: Span, what: &str, help: &str) {
        if self.sources.is_strict() {
            self.report(syntax_error(span, format!("plain Stopwatch has no {what}")).label(REFUSED).help(help));
        }
    }
}

const REFUSED: &str = "an extension, which `--strict` refuses";
