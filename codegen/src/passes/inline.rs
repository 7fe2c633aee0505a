//! Replaces calls by the bodies of their callees, under budgets that keep the code from growing fast.

use cranelift_entity::{EntitySet, PrimaryMap};
use stopwatch_frontend::ir::{BlockId, Exit, ExitKind, FuncId, Function, Module, Op, Site, Value};

use super::edit::split_block;
use super::effects::is_reference;
use super::loops::repeated_blocks;

/// A body that costs no more than its call.
const TRIVIAL_SIZE: usize = 6;
const SMALL_SIZE: usize = 80;
/// A callee that takes or gives references is worth more, since the objects behind them may then dissolve.
const REFERENCE_SIZE: usize = 700;
const PURE_SIZE: usize = 200;
const MAX_CALLER_SIZE: usize = 2_500;
/// What inlining may add to a whole program: this much, and as much again as it had.
const BASE_BUDGET: usize = 60_000;

pub(super) struct Inliner {
    /// The functions that a loop can call, and those whose loops or callees' loops use their objects.
    worthwhile: EntitySet<FuncId>,
    budget: usize,
}

fn handles_references(function: &Function) -> bool {
    function
        .params()
        .iter()
        .map(|&param| function.types[param])
        .chain(function.results.iter().copied())
        .any(is_reference)
}

impl Inliner {
    pub(super) fn new(module: &Module, order: &[FuncId]) -> Self {
        let (mut repeated, mut looping) = (EntitySet::new(), EntitySet::new());
        for &id in order.iter().rev() {
            let (function, in_loops) = (&module.functions[id], repeated_blocks(&module.functions[id]));
            let often = function.blocks.iter().filter(|(block, _)| repeated.contains(id) || in_loops.contains(block));
            repeated.extend(often.flat_map(|(_, block)| block.callees()).collect::<Vec<_>>());
            looping.extend((!in_loops.is_empty()).then_some(id));
        }
        for &id in order {
            let shares_with_loop = |callee| looping.contains(callee) && handles_references(&module.functions[callee]);
            if module.functions[id].callees().any(shares_with_loop) {
                looping.insert(id);
            }
        }
        repeated.extend(looping.iter());
        Self {
            worthwhile: repeated,
            budget: BASE_BUDGET + order.iter().map(|&id| module.functions[id].size()).sum::<usize>(),
        }
    }

    /// Inlines the calls in `function`, which stands for `id`, but not those of a `collapsed` function of numbers.
    pub(super) fn inline_calls(
        &mut self,
        function: &mut Function,
        id: FuncId,
        module: &Module,
        collapsed: impl Fn(FuncId) -> bool,
    ) -> bool {
        let in_loops = repeated_blocks(function);
        let mut calls = Vec::new();
        for (block, body) in &function.blocks {
            for (index, callee) in
                body.body.iter().enumerate().filter_map(|(index, inst)| Some((index, inst.op.callee()?)))
            {
                let limit = match &module.functions[callee] {
                    body if body.pure && self.worthwhile.contains(id) => PURE_SIZE,
                    body if body.pure => 2 * TRIVIAL_SIZE,
                    _ if !self.worthwhile.contains(id) => TRIVIAL_SIZE,
                    body if handles_references(body) => REFERENCE_SIZE,
                    _ if collapsed(callee) => 0,
                    _ if in_loops.is_empty() || in_loops.contains(&block) => SMALL_SIZE,
                    _ => TRIVIAL_SIZE,
                };
                calls.push((block, index, callee, limit));
            }
        }
        calls.sort_by_key(|(block, ..)| !in_loops.contains(block));
        let mut room = MAX_CALLER_SIZE.saturating_sub(function.size());
        calls.retain(|&(_, _, callee, limit)| {
            let body = &module.functions[callee];
            // Counting a long callee at each of its calls would be quadratic.
            let size = if body.types.len() > 4 * REFERENCE_SIZE { usize::MAX } else { body.size() };
            let growth = size.saturating_sub(TRIVIAL_SIZE);
            let fits = size <= limit && growth <= room.min(self.budget);
            if fits {
                room -= growth;
                self.budget -= growth;
            }
            fits
        });
        // From the back, so that splitting a block leaves the places of its other calls as they are.
        calls.sort_by_key(|&(block, index, ..)| std::cmp::Reverse((block, index)));
        calls.iter().for_each(|&(block, index, callee, _)| splice(function, block, index, &module.functions[callee]));
        !calls.is_empty()
    }
}

fn splice(function: &mut Function, block: BlockId, index: usize, callee: &Function) {
    let after = split_block(function, block, index + 1);
    let call = function.blocks[block].body.remove(index);
    function.blocks[after].params = call.results;

    let values: PrimaryMap<Value, Value> = callee.types.values().map(|&ty| function.types.push(ty)).collect();
    let blocks: PrimaryMap<BlockId, BlockId> = callee.blocks.keys().map(|_| function.add_block(&[])).collect();
    let adopt = |site: &mut Site| {
        if let (Site::Caller, Op::Call(_, own)) = (*site, call.op) {
            *site = own;
        }
    };
    for (id, original) in &callee.blocks {
        let mut copy = original.clone();
        copy.definitions_mut().for_each(|value| *value = values[*value]);
        copy.uses_mut().for_each(|value| *value = values[*value]);
        copy.body.iter_mut().filter_map(|inst| inst.op.site_mut()).chain(copy.exit.kind.site_mut()).for_each(adopt);
        copy.exit.edges.iter_mut().for_each(|edge| edge.to = blocks[edge.to]);
        if copy.exit.kind == ExitKind::Return {
            copy.exit = Exit::jump(after, &copy.exit.args);
        }
        function.blocks[blocks[id]] = copy;
    }
    function.blocks[block].exit = Exit::jump(blocks[Function::ENTRY], &call.args);
}
