//! Statements that parse, but mean something else than they do in other languages.

use super::{Context, Warnings, for_each_list};
use crate::diagnostic::{Code, Diagnostic, MAX_DIAGNOSTICS, quoted};
use crate::lessons;
use crate::source::Span;
use crate::syntax::{ExpressionKind, Name, Statement, StatementKind};

/// `if (x) { ... }` defines a function named `if`, and `while lt(a, b) { ... }` one named `lt`. The errors
/// that follow from that give way to one that names the cause, and with none it is a warning.
pub(super) fn explain_control_flow(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let mut lookalikes = Vec::new();
    for_each_list(context.tree, &mut |owner, statements| {
        let befores = std::iter::once(None).chain(statements.iter().map(Some));
        if owner.is_some() {
            lookalikes
                .extend(befores.zip(statements).filter_map(|(before, next)| Lookalike::of(context, before, next)));
        }
    });
    lookalikes.sort_by_key(|lookalike| std::cmp::Reverse(lookalike.keyword.span));

    let mut warnings = Warnings::default();
    let mut errors = Vec::new();
    for lookalike in lookalikes.iter().rev().take(MAX_DIAGNOSTICS).rev() {
        let echoes = diagnostics.extract_if(.., |diagnostic| lookalike.causes(diagnostic));
        match echoes.map(|echo| echo.code).last() {
            Some(code) => errors.push(lookalike.diagnostic(code)),
            None if lookalike.is_unused => warnings.push(lookalike.diagnostic(Code::NoEffect)),
            None => {}
        }
    }
    diagnostics.extend(errors.into_iter().chain(warnings.0));
}

struct Lookalike<'a> {
    keyword: &'a Name,
    lesson: &'static str,
    /// The function that is really defined.
    defined: &'a Name,
    body: Span,
    is_unused: bool,
}

impl<'a> Lookalike<'a> {
    fn of(context: &Context<'a>, before: Option<&Statement>, statement: &Statement) -> Option<Self> {
        let Context { sources, tree, names, usage } = context;
        let StatementKind::Assign(name, value) = &statement.kind else { return None };
        let ExpressionKind::Function(function) = value.kind else { return None };
        let (defined, function) = (&tree.names[*name], &tree.functions[function]);
        if !sources.slice(defined.span.after().to(value.span.before())).trim().is_empty() {
            return None;
        }
        let usage = &usage[names.bindings[*name]?];
        let is_unused = usage.mentions == usage.assignments;
        let keyword = match before.map(|before| &before.kind) {
            Some(StatementKind::Expression(bare)) if let ExpressionKind::Name(word) = bare.kind => &tree.names[word],
            // One that is called and takes no single condition is a real function, such as the user's own `if`.
            _ if !is_unused && function.parameters.len() != 1 => return None,
            _ => defined,
        };
        Some(Self {
            keyword,
            lesson: lessons::control_flow(&keyword.text)?,
            defined,
            body: function.body.span,
            is_unused,
        })
    }

    fn causes(&self, diagnostic: &Diagnostic) -> bool {
        let place = diagnostic.primary.span;
        match diagnostic.code {
            Code::NameCollision | Code::OutsideLoop | Code::Recursion => {
                self.keyword.span.to(self.body).contains(place)
            }
            Code::UnknownName => self.keyword.span == place,
            _ => false,
        }
    }

    fn diagnostic(&self, code: Code) -> Diagnostic {
        let heading = self.keyword.span.to(self.body.before());
        Diagnostic::error(code, heading, format!("Stopwatch has no {} statement", quoted(&self.keyword.text)))
            .label(format!("this defines a function named {}, and runs nothing", quoted(&self.defined.text)))
            .help(self.lesson)
    }
}

/// A name or a number as a whole statement.
pub(super) fn dropped_values(context: &Context) -> Warnings {
    let mut warnings = Warnings::default();
    for_each_list(context.tree, &mut |_, statements| {
        for statement in statements {
            let StatementKind::Expression(value) = &statement.kind else { continue };
            if !matches!(value.kind, ExpressionKind::Name(_) | ExpressionKind::Number(_)) {
                continue;
            }
            let text = context.sources.slice(value.span);
            let warning = |what| Diagnostic::error(Code::NoEffect, value.span, format!("{} {what}", quoted(text)));
            warnings.push(match context.known_function(value).map(|function| &context.tree.functions[function]) {
                Some(function) => {
                    let warning = warning("is named, but not called").label("this does nothing");
                    match function.parameters.len() {
                        0 => warning.help("call it with `()`").fix(value.span.after(), "()"),
                        _ => {
                            warning.help(format!("put its arguments in brackets: {}", quoted(&format!("{text}(...)"))))
                        }
                    }
                }
                None => warning("stands alone as a statement")
                    .label("its value is dropped")
                    .help("an operator takes one value, and a function's result needs `return` before it"),
            });
        }
    });
    warnings
}
