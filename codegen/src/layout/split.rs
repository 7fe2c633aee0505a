//! Splits the live ranges of a specialised function at its calls.
//!
//! ```text
//!                                     spill slot0 i
//! call f()                    =>      call f()
//! j = add i, 1                        k = reload slot0
//!                                     j = add k, 1
//! ```
//!
//! A value that is live across a call would otherwise be in memory throughout, in the innermost loops too, even if the
//! call is in a cold block. A value that is older than the loop around the call is spilled just once instead, and
//! reloaded where it is used, or before a loop that has no calls.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Cursor, Dominators, Effects, Function, Graph, Local, Op, SpillSlot, Value};

use super::spills::is_rematerialised;
use crate::analysis::definitions;
use crate::analysis::liveness::{LiveValues, live_in};
use crate::analysis::loops::{depths, natural_loops};
use crate::edit::ssa::promote_locals;
use crate::edit::{keep, prepend, rewrite};
use crate::passes::simplify::tidy::tidy;

fn is_call(op: Op) -> bool {
    op == Op::Out || op.effects().contains(Effects::SUSPENDS)
}

/// Where a value is kept that is live across some call.
#[derive(Clone, Copy)]
struct Place {
    slot: SpillSlot,
    /// What holds it between calls; nothing if it stays in its slot.
    local: Option<Local>,
}

#[derive(Default)]
struct Splitter {
    places: SecondaryMap<Value, Option<Place>>,
    /// For each call of each block, the values that are live across it.
    across: SecondaryMap<BlockId, Vec<Vec<Value>>>,
    /// For a block in a loop with no calls, the block before the outermost such loop.
    preheaders: SecondaryMap<BlockId, Option<BlockId>>,
    defined_in: SecondaryMap<Value, BlockId>,
    /// The reloads that are to end each of those.
    early_reloads: FxHashMap<(BlockId, SpillSlot), Value>,
}

pub(super) fn split_live_ranges(function: &mut Function) {
    if !function.insts().any(|inst| is_call(inst.op)) {
        return;
    }
    let mut splitter = Splitter::default();
    splitter.plan(function);
    function.blocks.keys().for_each(|id| splitter.split(function, id));
    let mut early_reloads = Vec::from_iter(splitter.early_reloads);
    early_reloads.sort();
    for ((block, slot), value) in early_reloads {
        function.at(block).define(&[value], Op::Reload(slot), &[]);
    }
    promote_locals(function);
    tidy(function);
}

impl Splitter {
    fn plan(&mut self, function: &mut Function) {
        let graph = Graph::of(function);
        let (live_in, made_by, depths) = (live_in(function, &graph), definitions(function), depths(&graph));
        let (mut crossing, mut older) = (EntitySet::new(), EntitySet::new());
        for &id in &graph.order {
            let block = &function.blocks[id];
            block.definitions().for_each(|value| self.defined_in[value] = id);
            let mut live = LiveValues::of(function, &live_in, id);
            for (index, call) in block.body.iter().enumerate().filter(|(_, inst)| is_call(inst.op)) {
                let mut values = live.before(block, index + 1).to_vec();
                values.retain(|value| {
                    !call.results.contains(value) && !made_by[*value].is_some_and(|(op, _)| is_rematerialised(op))
                });
                crossing.extend(values.iter().copied());
                older
                    .extend(values.iter().copied().filter(|&value| depths[self.defined_in[value]] < depths[id].max(1)));
                self.across[id].push(values);
            }
        }
        for value in crossing.iter() {
            let ty = function.types[value];
            let local = (!older.contains(value)).then(|| function.locals.push(ty));
            self.places[value] = Some(Place { slot: function.slots.push(ty), local });
        }
        let dominators = Dominators::of(&graph);
        for found in natural_loops(&graph).filter(|found| !found.has_side_entry(&graph)) {
            let before = dominators.parent[found.header];
            let is_only_way_in = |&from: &BlockId| from == before || found.contains(from);
            if found.blocks.iter().all(|&block| self.across[block].is_empty())
                && graph.predecessors[found.header].iter().all(is_only_way_in)
            {
                found.blocks.iter().for_each(|&block| _ = self.preheaders[block].get_or_insert(before));
            }
        }
    }

    fn split(&mut self, function: &mut Function, id: BlockId) {
        let (params, mut across) =
            (function.blocks[id].params.clone(), std::mem::take(&mut self.across[id]).into_iter());
        // The values that this block has made since its last call, and those that it has spilled.
        let (mut fresh, mut spilled) = (params.to_vec(), EntitySet::new());
        rewrite(function, id, |code, mut inst| {
            inst.args.iter_mut().for_each(|arg| self.fetch(code, arg, &fresh));
            let live = if is_call(inst.op) { across.next().unwrap_or_default() } else { Vec::new() };
            let live: Vec<_> = live
                .into_iter()
                .filter_map(|value| Some((value, self.places[value]?.slot, self.places[value]?.local?)))
                .collect();
            for &(_, slot, local) in live.iter().filter(|&&(value, ..)| spilled.insert(value)) {
                let current = code.get(local);
                code.effect(Op::Spill(slot), &[current]);
            }
            if is_call(inst.op) {
                fresh.clear();
            }
            let results = inst.results.clone();
            keep(code, inst);
            self.define(code, &results);
            fresh.extend(results);
            for (_, slot, local) in live {
                let reloaded = code.value(code.function.slots[slot], Op::Reload(slot), &[]);
                code.effect(Op::Set(local), &[reloaded]);
            }
        });
        prepend(function, id, |code| self.define(code, &params));
        let mut exit = function.blocks[id].exit.clone();
        exit.uses_mut().for_each(|value| self.fetch(&mut function.at(id), value, &fresh));
        function.blocks[id].exit = exit;
    }

    fn define(&self, code: &mut Cursor<'_>, values: &[Value]) {
        for (value, place) in values.iter().filter_map(|&value| Some((value, self.places[value]?))) {
            code.effect(place.local.map_or(Op::Spill(place.slot), Op::Set), &[value]);
        }
    }

    fn fetch(&mut self, code: &mut Cursor<'_>, value: &mut Value, fresh: &[Value]) {
        let Some(Place { slot, local }) = self.places[*value].filter(|_| !fresh.contains(value)) else { return };
        let (ty, preheader) = (code.function.slots[slot], self.preheaders[code.block]);
        *value = match (local, preheader) {
            (Some(local), _) => code.get(local),
            (None, Some(_)) if self.preheaders[self.defined_in[*value]] == preheader => *value,
            (None, Some(before)) => {
                *self.early_reloads.entry((before, slot)).or_insert_with(|| code.function.types.push(ty))
            }
            (None, None) => code.value(ty, Op::Reload(slot), &[]),
        };
    }
}
