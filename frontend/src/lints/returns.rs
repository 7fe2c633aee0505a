//! A `return` in a body that the prelude calls, where it seems to leave the function around that body.

use super::{Context, Warnings, for_each_list};
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::source::Span;
use crate::syntax::{Expression, ExpressionKind, Statement, StatementKind};

/// The prelude's choices, which give their body's value, and the position of each one's first body.
const CHOICES: [(&str, usize); 3] = [("if", 1), ("unless", 1), ("if_else", 1)];
/// Its loops, which drop that value.
const LOOPS: [(&str, usize); 9] = [
    ("while", 1),
    ("times", 1),
    ("for", 3),
    ("for_down", 3),
    ("each", 1),
    ("each_number", 0),
    ("each_key", 0),
    ("each_line", 1),
    ("every", 1),
];

pub(super) fn check(context: &Context) -> Warnings {
    let mut warnings = Warnings::default();
    for_each_list(context.tree, &mut |_, statements| {
        for statement in statements {
            let StatementKind::Expression(call) = &statement.kind else { continue };
            if let Some(warning) = lost_return(context, call.ungrouped()) {
                warnings.push(warning);
            }
        }
    });
    warnings
}

/// `call` is a whole statement, so its own value is dropped.
fn lost_return(context: &Context, call: &Expression) -> Option<Diagnostic> {
    let ExpressionKind::Call(callee, arguments) = &call.kind else { return None };
    let definition = &context.tree.names[context.names.variables[context.variable(callee)?].name];
    let first_body_in = |table: &[(&str, usize)]| {
        let entry = table.iter().find(|(name, _)| definition.span.in_prelude() && *name == definition.text);
        entry.map(|&(_, position)| position)
    };
    let is_choice = first_body_in(&CHOICES).is_some();
    let place = arguments.iter().skip(first_body_in(&CHOICES).or(first_body_in(&LOOPS))?).find_map(|body| {
        let ExpressionKind::Function(body) = body.ungrouped().kind else { return None };
        let statements = &context.tree.functions[body].body.statements;
        let last_return = statements.last().filter(|last| is_choice && matches!(last.kind, StatementKind::Return(_)));
        last_return.map(|last| last.span).or_else(|| return_of_a_value(statements))
    })?;

    let name = quoted(&definition.text);
    let help = if is_choice {
        "to leave the function around it, write `forsplits (watch, c) { return ... }`; or use the value, as in \
         `return if_else(c, () { ... }, () { ... })`"
    } else {
        "to leave a loop early, write `repeat { ... forsplits (watch, c) { return ... } }`"
    };
    let warning =
        Diagnostic::error(Code::NoEffect, place, format!("this `return` leaves only the body that {name} calls"));
    let outcome = if is_choice { "what follows this call still runs" } else { "this loop goes on" };
    Some(warning.label("its value is dropped").related(callee.span, outcome).help(help))
}

/// A `return` that is plainly there for its value. `return 0` and `return out 65` may only mean to end the body.
fn return_of_a_value(statements: &[Statement]) -> Option<Span> {
    statements.iter().find_map(|statement| match &statement.kind {
        StatementKind::Return(Some(value)) => match value.ungrouped().kind {
            ExpressionKind::Name(_) => Some(statement.span),
            ExpressionKind::Number(number) if number.nanos() > 0 => Some(statement.span),
            _ => None,
        },
        StatementKind::Do(block) | StatementKind::Parallel(block) => return_of_a_value(&block.statements),
        StatementKind::Loop(repetition) => return_of_a_value(&repetition.body.statements),
        _ => None,
    })
}
