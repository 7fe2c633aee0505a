//! Finds the operands and calls that values reach, and all of them wrong, in every copy.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{CopyId, Flow, Member, SetId};
use crate::diagnostic::{Diagnostic, quoted};
use crate::fault::{Fault, Kind};
use crate::hints;
use crate::source::Span;
use crate::syntax::{Function, Tree};

/// The first wrong value that reaches a place, or nothing once a right one does.
type Verdicts = BTreeMap<(Span, Kind), Option<(CopyId, Member, Fault)>>;

pub(super) fn find(flow: &Flow, tree: &Tree) -> Vec<Diagnostic> {
    let mut verdicts = Verdicts::new();
    let mut judge = |place, copy, operand: SetId, fault_of: &dyn Fn(Member) -> Option<Fault>| {
        for &member in &flow.sets[operand] {
            let Some(fault) = fault_of(member).filter(|_| Some(member.ty) != flow.unknown) else {
                verdicts.insert(place, None);
                break;
            };
            verdicts.entry(place).or_insert(Some((copy, member, fault)));
        }
    };
    for demand in &flow.demands {
        let (operator, expected) = (demand.operator, demand.expected);
        judge((demand.keyword, expected), demand.copy, demand.operand, &|member| {
            let found = member.ty.kind();
            (found != expected).then_some(Fault::Operand { operator, expected, found })
        });
    }
    for call in flow.calls.values() {
        judge((call.span, Kind::Function), call.caller, call.operands[0], &|member| {
            let Some(closure) = flow.closure(member.ty) else { return Some(Fault::NotCallable(member.ty.kind())) };
            let (parameters, arguments) = (tree.functions[closure.function].parameters.len(), call.operands.len() - 1);
            (parameters != arguments).then_some(Fault::Arity { parameters, arguments })
        });
    }

    // One wrong argument to the prelude can spoil several operands in it.
    let mut reported = FxHashSet::default();
    let mut diagnostics = Vec::new();
    for ((span, _), verdict) in verdicts {
        let Some((copy, member, fault)) = verdict else { continue };
        let place = flow.users_place(copy, span);
        if reported.insert((place, member.origin)) {
            let fault = fault.raised_at(span);
            let help = if span.in_prelude() {
                help_for_prelude(&fault, entered_function(flow, tree, copy))
            } else {
                help_for_own_code(&fault, flow, tree, member, place)
            };
            diagnostics.push(describe(&fault, place, span.in_prelude(), member, help));
        }
    }
    diagnostics
}

fn describe(fault: &Fault, place: Span, inside_prelude: bool, member: Member, help: String) -> Diagnostic {
    let kind = member.ty.kind().as_str();
    let (label, origin) = match fault {
        Fault::Arity { parameters, arguments } => {
            (format!("called with {arguments}"), format!("this function takes {parameters}"))
        }
        Fault::Operand { expected, .. } => {
            (format!("needs a {}", expected.as_str()), format!("the {kind} comes from here"))
        }
        _ => ("needs a function to call".to_owned(), format!("the {kind} comes from here")),
    };
    let label = if inside_prelude { "inside this call of the prelude".to_owned() } else { label };
    let diagnostic = Diagnostic::error(fault.code(), place, fault.message()).label(label).help(help);
    if member.origin.in_prelude() || member.origin == place {
        diagnostic
    } else {
        diagnostic.related(member.origin, origin)
    }
}

fn help_for_own_code(fault: &Fault, flow: &Flow, tree: &Tree, member: Member, place: Span) -> String {
    let heading = flow.closure(member.ty).and_then(|closure| heading(tree, &tree.functions[closure.function]));
    let is_text = flow.closure(member.ty).is_some_and(|closure| tree.is_text(closure.function));
    match (fault, heading) {
        (Fault::Operand { expected: Kind::Number, .. }, _) if is_text => {
            "`write(\"Hi\")` writes a text; one character is a number, as in `out 'H'`".to_owned()
        }
        (Fault::Arity { .. }, _) if is_text => {
            "a text is a list, which takes one function to call with each character".to_owned()
        }
        (Fault::Arity { .. }, _) if member.origin == place => {
            "`Main` is called with no arguments; read input with `wait in`".to_owned()
        }
        (Fault::Arity { .. }, Some(heading)) => format!("{}: {}", fault.help(), quoted(&heading)),
        _ => fault.help().to_owned(),
    }
}

fn help_for_prelude(fault: &Fault, entered: Option<&str>) -> String {
    match (fault, entered.and_then(hints::prelude_argument)) {
        (Fault::Operand { expected: Kind::Number | Kind::Watch, .. }, _) => fault.help(),
        (_, Some(hint)) => hint,
        (Fault::Arity { .. }, None) => "give the function that you pass as many parameters as it is called with",
        (_, None) => "pass a function, as in `() { ... }`, for the prelude to call",
    }
    .to_owned()
}

/// The name of the function through which the user's code first led to a copy in the prelude.
fn entered_function<'a>(flow: &Flow, tree: &'a Tree, copy: CopyId) -> Option<&'a str> {
    let inside = flow.calls_leading_to(copy).take_while(|call| call.span.in_prelude());
    let outermost = inside.last().map_or(copy, |call| call.caller);
    Some(&tree.names[tree.functions[flow.copies[outermost].closure?.function].name?].text)
}

/// A named function's name and parameters, as in `add(a, b)`.
fn heading(tree: &Tree, function: &Function) -> Option<String> {
    let parameters: Vec<_> = function.parameters.iter().map(|&name| tree.names[name].text.as_str()).collect();
    Some(format!("{}({})", tree.names[function.name?].text, parameters.join(", ")))
}
