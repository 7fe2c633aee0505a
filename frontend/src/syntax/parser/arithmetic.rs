//! Operators, which Stopwatch does not have, and the calls to write in their place.

use super::grammar::broken;
use super::{Parser, syntax_error};
use crate::diagnostic::quoted;
use crate::syntax::{Expression, TokenKind};

/// The longest text, in bytes, that the advice rewrites.
const LONGEST_REWRITTEN: usize = 80;

/// An infix operator of other languages.
#[derive(Clone, Copy)]
struct Infix {
    /// The prelude's function that does its work.
    function: &'static str,
    precedence: u8,
}

fn infix(mark: &str) -> Option<Infix> {
    let (function, precedence) = match mark {
        "||" | "|" => ("or", 1),
        "&&" | "&" => ("and", 2),
        "==" | "===" => ("eq", 3),
        "!=" | "!==" | "≠" => ("ne", 3),
        "<" => ("lt", 3),
        "<=" | "≤" => ("le", 3),
        ">" => ("gt", 3),
        ">=" | "≥" => ("ge", 3),
        "+" => ("add", 4),
        "-" | "−" => ("sub", 4),
        "*" | "×" => ("mul", 5),
        "/" | "÷" => ("div", 5),
        "%" => ("mod", 5),
        "**" | "^" => ("pow", 6),
        _ => return None,
    };
    Some(Infix { function, precedence })
}

/// The prelude's function for an infix operator.
pub(super) fn function_for(mark: &str) -> Option<&'static str> {
    infix(mark).map(|operator| operator.function)
}

/// Rewrites a chain as nested calls. There is one more operand than there are operators.
fn as_calls(operands: &[&str], operators: &[Infix]) -> String {
    // Of equally loose operators the last is outermost, but powers group to the right.
    let loosest = operators.iter().enumerate().min_by_key(|&(index, operator)| {
        (operator.precedence, if operator.function == "pow" { index } else { operators.len() - index })
    });
    match loosest {
        None => operands.concat(),
        Some((index, operator)) => {
            let left = as_calls(&operands[..=index], &operators[..index]);
            let right = as_calls(&operands[index + 1..], &operators[index + 1..]);
            format!("{}({left}, {right})", operator.function)
        }
    }
}

impl Parser<'_> {
    pub(super) fn is_at_infix(&self) -> bool {
        self.is_at(TokenKind::Foreign) && infix(self.text(self.peek())).is_some()
    }

    /// `a + b * c`, which is one mistake however long it is.
    pub(super) fn infix_chain(&mut self, first: Expression) -> Expression {
        let mark = self.peek();
        let is_echo = self.at < self.quiet_until;
        let (start, errors_before) = (first.span, self.errors.len());
        let (mut operands, mut operators) = (vec![first], Vec::new());
        while let Some(operator) = infix(self.text(self.peek())) {
            operators.push(operator);
            let opener = self.bump().span;
            self.quiet_until = self.at + 1;
            operands.push(self.nested(opener, Self::operand));
        }
        let span = self.since(start);
        let text = self.sources.slice(span);
        let error = syntax_error(mark.span, format!("Stopwatch has no {} operator", quoted(self.text(mark))))
            .label("arithmetic and comparisons are functions");
        let is_plain = text.len() <= LONGEST_REWRITTEN
            && !text.contains(|c: char| c.is_control())
            && self.errors.len() == errors_before
            && operands.iter().all(|operand| !operand.span.range().is_empty());
        let has_text = operands.iter().any(|operand| self.extensions.text_at.contains_key(&operand.span));
        if has_text && !is_echo {
            let help =
                "write texts one after another, as in `write(\"n: \") print(n)`; a character such as `'a'` is a number";
            self.report(error.label("and no function joins or compares texts").help(help));
        } else if is_plain && !is_echo {
            let texts: Vec<_> = operands.iter().map(|operand| self.sources.slice(operand.span)).collect();
            let calls = as_calls(&texts, &operators);
            self.report(error.help(format!("call the prelude: `{calls}`")).fix(span, calls));
        } else if let Some(operator) = operators.first().filter(|_| !is_echo) {
            self.report(error.help(format!("call the prelude: `{}(a, b)`", operator.function)));
        }
        broken(span, operands)
    }

    /// A mark of another language where a value should be.
    pub(super) fn foreign_operand(&mut self) -> Expression {
        let mark = self.peek();
        let hint = match self.text(mark) {
            "-" | "−" => Some(
                syntax_error(mark.span, "Stopwatch has no negative numbers")
                    .label("a number is a length of time, 0 or more")
                    .help("to subtract, call the prelude's `sub(a, b)`, which stops at 0"),
            ),
            "+" => Some(syntax_error(mark.span, "a number takes no sign").help("remove the `+`").fix(mark.span, "")),
            "!" => Some(syntax_error(mark.span, "Stopwatch has no `!` operator").help("call the prelude: `not(a)`")),
            _ => None,
        };
        let Some(hint) = hint else {
            let error = self.foreign_mark().unwrap_or_else(|| {
                syntax_error(mark.span, format!("expected a value, found {}", quoted(self.text(mark))))
                    .help("remove it")
            });
            self.report_unless_echo(error);
            self.skip_foreign_value();
            return broken(self.since(mark.span), Vec::new());
        };
        self.report_unless_echo(hint);
        while self.eat(TokenKind::Foreign) {}
        let operand = self.nested(mark.span, Self::operand);
        broken(self.since(mark.span), vec![operand])
    }

    /// Passes a mark and the name that it touches, or all of `[1, 2]`.
    fn skip_foreign_value(&mut self) {
        let mark = self.peek();
        self.skip();
        if self.text(mark) == "[" {
            while self.text(self.previous()) != "]" && !self.peek().starts_line && !self.is_at(TokenKind::CloseBrace) {
                self.skip();
            }
        } else if self.is_at(TokenKind::Name) && self.peek().span.start == mark.span.end {
            self.skip();
        }
    }
}
