//! Statements and marks that people bring from other languages.
//!
//! `if`, `def` and the like are ordinary names here, so each is recognised only where the text cannot parse.

use super::arithmetic::function_for;
use super::{Parser, syntax_error};
use crate::diagnostic::{Diagnostic, quoted};
use crate::hints;
use crate::spelling::nearest;
use crate::syntax::TokenKind::*;
use crate::syntax::{self, StatementKind};

/// How many tokens the heading of a foreign statement may have. It bounds the look ahead.
const LONGEST_HEADING: usize = 48;

impl Parser<'_> {
    pub(super) fn is_at_foreign_statement(&self) -> bool {
        self.foreign_heading().is_some()
    }

    /// The index of the `{` or `:` that ends a heading such as `while x < 3`, if one starts here.
    fn foreign_heading(&self) -> Option<usize> {
        hints::control_flow(self.text(self.peek()))?;
        let mut index = self.at + 1;
        while index < self.at + LONGEST_HEADING {
            let token = self.token(index);
            match token.kind {
                OpenBrace => return Some(index),
                Foreign if self.text(token) == ":" => return Some(index),
                Equals if index == self.at + 1 => return None,
                CloseBrace | Semicolon => return None,
                kind if token.starts_line || kind.is_statement_keyword() => return None,
                OpenParen => {
                    let close = self.brackets.closing_paren(index)?;
                    if self.opens_function(index) && self.is_parameter_list(index, close) && self.parses_to(index) {
                        return None;
                    }
                    index = close;
                }
                _ => {}
            }
            index += 1;
        }
        None
    }

    fn is_parameter_list(&self, open: usize, close: usize) -> bool {
        self.tokens[open + 1..close].iter().zip([Name, Comma].iter().cycle()).all(|(token, kind)| token.kind == *kind)
    }

    /// Whether the tokens from here up to an index could all belong to a correct program.
    fn parses_to(&self, index: usize) -> bool {
        (self.at..index).take(LONGEST_HEADING).all(|index| match self.token(index).kind {
            In => self.token(index - 1).kind == Wait,
            kind => kind != Foreign,
        })
    }

    /// `if x { ... }`, `while (a < b) { ... }`, `for i in range(3):` and their like.
    pub(super) fn foreign_statement(&mut self) -> Option<StatementKind> {
        let end = self.foreign_heading()?;
        let (keyword, word) = (self.peek().span, self.text(self.peek()));
        let continues_if = matches!(word, "else" | "elif") && self.seen_foreign_if;
        self.seen_foreign_if |= word == "if";
        if !continues_if {
            let error = syntax_error(keyword, format!("Stopwatch has no `{word}` statement"));
            self.report(error.help(hints::control_flow(word)?));
        }
        self.skip_to(end);
        if self.is_at(OpenBrace) {
            return Some(self.orphaned_block());
        }
        // The indented lines that follow are no block, so a `break` in them would seem to have no loop.
        self.damage.structural = true;
        self.skip();
        None
    }

    /// `def f():`, `int main() {`, `let x = 1` or `import x` at top level. Tells whether it found and passed one.
    pub(super) fn foreign_item(&mut self) -> bool {
        let (first, second) = (self.peek(), self.token(self.at + 1));
        if first.kind != Name || second.starts_line {
            return false;
        }
        let word = self.text(first);
        let prefix = first.span.to(second.span.before());
        if matches!(word, "import" | "from" | "use" | "using" | "include" | "require" | "package") {
            let help =
                "`use \"helpers.sw\"` takes in a file of your own; the prelude is always there, and needs no line";
            match word {
                "use" if second.kind == Quoted => {}
                "use" => self.report(
                    syntax_error(second.span, "expected a path in double quotes, or `instant`, after `use`").help(help),
                ),
                _ => self.report(syntax_error(first.span, format!("Stopwatch has no `{word}`")).help(help)),
            }
            // The names that it was meant to bring are missing, and that is no further error.
            self.damage.structural |= word == "use";
            self.skip_indented_lines();
        } else if second.kind == Name && (self.kind_ahead(2) == Equals || self.opens_function(self.at + 2)) {
            let form = if self.kind_ahead(2) == Equals { "name = value" } else { "name(a, b) { ... }" };
            let error = syntax_error(first.span, format!("unexpected {} before a definition", quoted(word)))
                .help(format!("a definition has no keyword or type: write `{form}`"));
            self.report(error.fix(prefix, ""));
            self.skip();
        } else if let Some(name) = self.function_without_braces() {
            let name = if name == "main" { "Main" } else { name };
            let example = quoted(&format!("{name}() {{ ... }}"));
            self.report(
                syntax_error(first.span, "this is not how a function is defined")
                    .help(format!("write its name, its parameters and then its body in braces: {example}")),
            );
            self.skip_indented_lines();
        } else {
            return false;
        }
        true
    }

    /// The name in `def f(x):`, `f(x):`, `fn f() -> T {` or `Main {`.
    fn function_without_braces(&self) -> Option<&str> {
        let name = self.at + usize::from(self.kind_ahead(1) == Name);
        let after = self.brackets.closing_paren(name + 1).map_or(name + 1, |close| close + 1);
        let is_heading = matches!(self.text(self.token(after)), ":" | "->" | "{" | "=>");
        let is_control_flow = hints::control_flow(self.text(self.peek())).is_some() && self.text(self.peek()) != "def";
        (is_heading && !is_control_flow).then(|| self.text(self.token(name)))
    }

    /// Passes this line, those that are indented under it, and a closing brace.
    fn skip_indented_lines(&mut self) {
        let indentation = self.indentation(self.peek().span);
        self.skip();
        while !self.is_at(End)
            && (!self.peek().starts_line || self.is_at(CloseBrace) || self.indentation(self.peek().span) > indentation)
        {
            self.skip();
        }
    }

    /// The `int` in `f(int a)`.
    pub(super) fn skip_type_of_parameter(&mut self) {
        let (first, second) = (self.peek(), self.token(self.at + 1));
        if first.kind == Name && second.kind == Name && hints::is_type(self.text(first)) {
            let error = syntax_error(first.span, "a parameter has no type").help("write only its name");
            self.report_unless_echo(error.fix(first.span.to(second.span.before()), ""));
            self.quiet_until = self.at + 4;
            self.skip();
        }
    }

    /// The error for a `{` that no keyword introduces.
    pub(super) fn bare_block(&self) -> Diagnostic {
        let before = self.previous();
        let word = self.text(before);
        match nearest(word, ["parallel", "repeat", "do"]).filter(|_| before.kind == Name) {
            Some(keyword) => syntax_error(before.span, format!("{} is not a keyword", quoted(word)))
                .help(format!("did you mean `{keyword}`?"))
                .fix(before.span, keyword),
            None => syntax_error(self.peek().span, "a block cannot stand alone")
                .help("put `do`, `parallel` or `repeat` before it, or `name()` to define a function"),
        }
    }

    /// The hint for the next token, if it is a mark whose meaning elsewhere is plain.
    pub(super) fn foreign_mark(&self) -> Option<Diagnostic> {
        let token = self.peek();
        let mark = self.text(token);
        let error = |message: &str| syntax_error(token.span, message);
        let no_operator = || error(&format!("Stopwatch has no `{mark}` operator"));
        Some(match mark {
            "++" | "--" | "+=" | "-=" | "*=" | "/=" | "%=" => {
                let function = function_for(&mark[..1])?;
                no_operator().label("a variable is assigned only once").help(format!(
                    "keep a number that changes in `b = box(0)`, and write `set(b, {function}(get(b), 1))`"
                ))
            }
            "*/" => error("this `*/` closes no comment").help("comments do not nest: the first `*/` ends them all"),
            ":=" => no_operator().help("assign with `=`").fix(token.span, "="),
            "." => error("Stopwatch has no methods or fields").help(match self.kind_ahead(1) {
                Operator(operator) => {
                    let operand =
                        if matches!(operator, syntax::Operator::Sleep | syntax::Operator::Out) { "n" } else { "w" };
                    format!("write the operator and then its operand: `{} {operand}`", operator.keyword())
                }
                _ => "pass the value to a function: `f(x)`, not `x.f()`".to_owned(),
            }),
            "[" | "]" => error("Stopwatch has no arrays")
                .help("the prelude has lists: `list = cons(1, cons(2, nil))`, and then `nth(list, 0)`"),
            "?" => no_operator().help("choose with the prelude's `if_else(c, () { return a }, () { return b })`"),
            "=>" | "->" => no_operator().help("a function is written `(x) { return x }`, with no arrow or type"),
            ":" => error("unexpected `:`").help("a block stands in braces, and a name has no type"),
            "<<" | ">>" => no_operator().help("`mul` and `div` shift a number, and `print(n)` writes it"),
            _ => no_operator().help(format!("call the prelude: `{}(a, b)`", function_for(mark)?)),
        })
    }
}
