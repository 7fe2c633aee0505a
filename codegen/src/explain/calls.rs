//! Finds the user's calls of the prelude's loops, so that each can have a verdict of its own.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::Program;
use stopwatch_frontend::ir::{ExitKind, FuncId, Module, Op, Site};
use stopwatch_frontend::source::Span;

use crate::analysis::loops::turn_of;

/// The prelude's functions that loop around a body of the user's.
const LOOPS: [&str; 8] = ["while", "times", "for", "for_down", "every", "each_key", "each_line", "each_number"];

/// What each call runs, by the call's place.
pub(crate) type LoopCalls = BTreeMap<Span, Callee>;

pub(crate) enum Callee {
    /// One of [`LOOPS`], whose copies for this call have these keywords.
    Loop(BTreeSet<Span>),
    /// `each`, which leaves the stepping to its list.
    Each,
}

/// The copies of a prelude loop share one keyword. This gives each the place of a call instead, which stays with the
/// loop through every pass.
pub(crate) fn label_loops(module: &mut Module, program: &Program) -> LoopCalls {
    let definition = |name: &str| Some(program.tree().functions[program.prelude_function(name)?].span);
    let (loops, each): (Vec<_>, _) = (LOOPS.into_iter().filter_map(definition).collect(), definition("each"));
    let mut labels = SecondaryMap::<FuncId, Option<Span>>::new();
    let mut calls = LoopCalls::new();
    for (place, callee) in calls_by_the_user(module) {
        let definition = module.functions[callee].span;
        if Some(definition) == each {
            calls.entry(place).or_insert(Callee::Each);
        } else if loops.contains(&definition) {
            // `for_down` hands its body to `for`.
            let inner = module.functions[callee].callees().find(|&id| loops.contains(&module.functions[id].span));
            let owner = if outermost_keyword(module, callee).is_some() { callee } else { inner.unwrap_or(callee) };
            let label = *labels[owner].get_or_insert(place);
            if let Callee::Loop(keywords) = calls.entry(place).or_insert(Callee::Loop(BTreeSet::new())) {
                keywords.insert(label);
            }
        }
    }
    for (owner, label) in labels.iter().filter_map(|(owner, label)| Some((owner, (*label)?))) {
        let keyword = outermost_keyword(module, owner);
        for block in module.functions[owner].blocks.values_mut() {
            if let ExitKind::Turn(turn) = &mut block.exit.kind
                && Some(turn.keyword) == keyword
            {
                turn.keyword = label;
            }
        }
    }
    calls
}

fn calls_by_the_user(module: &Module) -> Vec<(Span, FuncId)> {
    let insts = module.callees_first().into_iter().flat_map(|id| module.functions[id].insts());
    let as_call = |op| if let Op::Call(callee, Site::At(place)) = op { Some((place, callee)) } else { None };
    insts.filter_map(|inst| as_call(inst.op)).collect()
}

fn outermost_keyword(module: &Module, id: FuncId) -> Option<Span> {
    let function = &module.functions[id];
    function.blocks.keys().filter_map(|block| turn_of(function, block)).map(|turn| turn.keyword).min()
}
