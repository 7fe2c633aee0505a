//! Statements that parse, but mean something else than they do in other languages.

use super::{Context, Warnings, for_each_list};
use crate::diagnostic::{Code, Diagnostic, MAX_DIAGNOSTICS, quoted};
use crate::hints;
use crate::source::Span;
use crate::syntax::{Expression, ExpressionKind, Name, Statement, StatementKind};

/// More than fit in a message.
const SHOWN_PARAMETERS: usize = 30;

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
        match echoes.map(|echo| echo.code).reduce(|first, _| first) {
            Some(code) => errors.push(lookalike.diagnostic(code)),
            None if lookalike.is_unused => warnings.push(lookalike.diagnostic(Code::NoEffect)),
            None => {}
        }
    }
    diagnostics.extend(errors.into_iter().chain(warnings.0));
}

struct Lookalike<'a> {
    keyword: &'a Name,
    hint: &'static str,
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
            _ if is_unused && !function.parameters.is_empty() => defined,
            // The uses of the name may be meant for the prelude, whose `if` and `while` take two arguments.
            _ if function.parameters.len() == 1 && matches!(defined.text.as_str(), "if" | "while") => defined,
            _ => return None,
        };
        Some(Self { keyword, hint: hints::control_flow(&keyword.text)?, defined, body: function.body.span, is_unused })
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
            .help(self.hint)
    }
}

/// A name, a number or a text as a whole statement. In a row of them, such as `and b`, only the first is reported.
pub(super) fn dropped_values(context: &Context) -> Warnings {
    let mut warnings = Warnings::default();
    for_each_list(context.tree, &mut |_, statements| {
        let rows = statements.chunk_by(|a, b| bare_value(context, a).is_some() && bare_value(context, b).is_some());
        rows.filter_map(|row| bare_value(context, &row[0]))
            .for_each(|value| warnings.push(dropped_value(context, value)));
    });
    warnings
}

fn bare_value<'a>(context: &Context, statement: &'a Statement) -> Option<&'a Expression> {
    let StatementKind::Expression(value) = &statement.kind else { return None };
    match value.kind {
        ExpressionKind::Name(_) | ExpressionKind::Number(_) => Some(value),
        ExpressionKind::Function(function) => context.tree.is_text(function).then_some(value),
        _ => None,
    }
}

fn dropped_value(context: &Context, value: &Expression) -> Diagnostic {
    let Context { sources, tree, .. } = context;
    let text = sources.slice(value.span);
    let warning = |what| Diagnostic::error(Code::NoEffect, value.span, format!("{} {what}", quoted(text)));
    let Some(function) = context.known_function(value) else {
        return warning("stands alone as a statement")
            .label("its value is dropped")
            .help("an operator takes one value, and a function's result needs `return` before it");
    };
    if tree.is_text(function) {
        let help = format!("to write a text, pass it to the prelude: {}", quoted(&format!("write({text})")));
        return warning("stands alone as a statement").label("nothing is written").help(help);
    }
    let warning = warning("is named, but not called").label("this does nothing");
    let parameters = tree.functions[function].parameters.iter().take(SHOWN_PARAMETERS);
    match parameters.map(|&parameter| sources.slice(tree.names[parameter].span)).collect::<Vec<_>>().join(", ") {
        none if none.is_empty() => warning.help("call it with `()`").fix(value.span.after(), "()"),
        list => warning.help(format!("its arguments follow it in brackets: {}", quoted(&format!("{text}({list})")))),
    }
}
