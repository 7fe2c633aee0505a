//! Finds the operands and calls that values reach, and all of them wrong, in every copy.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{CopyId, Flow, Member, SetId};
use crate::diagnostic::Diagnostic;
use crate::fault::{Fault, Kind};
use crate::source::Span;
use crate::syntax::Tree;

/// The first wrong value that reaches a place, or nothing once a right one does.
type Verdicts = BTreeMap<(Span, Kind), Option<(CopyId, Member, Fault)>>;

pub(super) fn find(flow: &Flow, tree: &Tree) -> Vec<Diagnostic> {
    let mut verdicts = Verdicts::new();
    let mut judge = |place, copy, operand: SetId, fault_of: &dyn Fn(Member) -> Option<Fault>| {
        for &member in &flow.sets[operand] {
            let Some(fault) = fault_of(member) else {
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
            diagnostics.push(describe(&fault, place, span.in_prelude(), member));
        }
    }
    diagnostics
}

fn describe(fault: &Fault, place: Span, inside_prelude: bool, member: Member) -> Diagnostic {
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
    let help = match fault {
        Fault::NotCallable(_) if inside_prelude => "pass a function, as in `() { ... }`, for the prelude to call",
        Fault::Arity { .. } if inside_prelude => {
            "give the function that you pass as many parameters as it is called with"
        }
        Fault::Arity { .. } if member.origin == place => {
            "`Main` is called with no arguments; read input with `wait in`"
        }
        _ => fault.help(),
    };
    let diagnostic = Diagnostic::error(fault.code(), place, fault.message()).label(label).help(help);
    if member.origin.in_prelude() || member.origin == place {
        diagnostic
    } else {
        diagnostic.related(member.origin, origin)
    }
}
