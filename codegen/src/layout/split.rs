//! Splits the live ranges of a specialised function at each call.
//!
//! ```text
//!                                     spill slot0 i
//! call f()                    =>      call f()
//! j = add i, 1                        k = reload slot0
//!                                     j = add k, 1
//! ```
//!
//! A value that is live across a call would otherwise be in memory throughout, in the innermost loops too, even if the
//! call is in a cold block.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{BlockId, Cursor, Effects, Function, Graph, Local, Op, SpillSlot, Value};

use super::spills::is_rematerialised;
use crate::analysis::definitions;
use crate::analysis::liveness::{LiveValues, live_in};
use crate::edit::ssa::promote_locals;
use crate::edit::{keep, prepend, rewrite};
use crate::passes::simplify::tidy::tidy;

fn is_call(op: Op) -> bool {
    op == Op::Out || op.effects().contains(Effects::SUSPENDS)
}

/// Where a value is between calls, and where it is during them.
type Places = SecondaryMap<Value, Option<(Local, SpillSlot)>>;

pub(super) fn split_live_ranges(function: &mut Function) {
    if !function.insts().any(|inst| is_call(inst.op)) {
        return;
    }
    let (live_in, made_by) = (live_in(function, &Graph::of(function)), definitions(function));
    let (mut across, mut places) = (SecondaryMap::<BlockId, Vec<Vec<Value>>>::new(), Places::new());
    for (id, block) in &function.blocks {
        let mut live = LiveValues::of(function, &live_in, id);
        for (index, call) in block.body.iter().enumerate().filter(|(_, inst)| is_call(inst.op)) {
            let needs_place = |value: &Value| {
                !call.results.contains(value) && !made_by[*value].is_some_and(|(op, _)| is_rematerialised(op))
            };
            across[id].push(live.before(block, index + 1).iter().copied().filter(needs_place).collect());
        }
    }
    for &value in across.values().flatten().flatten() {
        let ty = function.types[value];
        places[value].get_or_insert_with(|| (function.locals.push(ty), function.slots.push(ty)));
    }
    // What the entry defines never changes, so one spill serves all calls.
    let mut constant = EntitySet::new();
    constant.extend(function.blocks[Function::ENTRY].definitions());
    for id in function.blocks.keys() {
        split_in_block(function, id, &across[id], &places, &constant);
    }
    promote_locals(function);
    tidy(function);
}

fn split_in_block(
    function: &mut Function,
    id: BlockId,
    across: &[Vec<Value>],
    places: &Places,
    constant: &EntitySet<Value>,
) {
    let fetch =
        |code: &mut Cursor<'_>, value: &mut Value| *value = places[*value].map_or(*value, |(local, _)| code.get(local));
    let define = |code: &mut Cursor<'_>, values: &[Value]| {
        for (value, (local, slot)) in values.iter().filter_map(|&value| Some((value, places[value]?))) {
            code.effect(Op::Set(local), &[value]);
            if constant.contains(value) {
                code.effect(Op::Spill(slot), &[value]);
            }
        }
    };
    let (mut across, mut spilled) = (across.iter(), constant.clone());
    rewrite(function, id, |code, mut inst| {
        let live = if is_call(inst.op) { across.next().map_or(&[][..], Vec::as_slice) } else { &[] };
        let live: Vec<_> = live.iter().filter_map(|&value| Some((value, places[value]?))).collect();
        for &(_, (local, slot)) in live.iter().filter(|&&(value, _)| spilled.insert(value)) {
            let current = code.get(local);
            code.effect(Op::Spill(slot), &[current]);
        }
        inst.args.iter_mut().for_each(|arg| fetch(code, arg));
        let results = inst.results.clone();
        keep(code, inst);
        define(code, &results);
        for (_, (local, slot)) in live {
            let reloaded = code.value(code.function.slots[slot], Op::Reload(slot), &[]);
            code.effect(Op::Set(local), &[reloaded]);
        }
    });
    let (params, mut exit) = (function.blocks[id].params.clone(), function.blocks[id].exit.clone());
    prepend(function, id, |code| define(code, &params));
    exit.uses_mut().for_each(|value| fetch(&mut function.at(id), value));
    function.blocks[id].exit = exit;
}
