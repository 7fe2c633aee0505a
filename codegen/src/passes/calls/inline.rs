//! Replaces calls by the bodies of their callees, under budgets that keep the code from growing fast.
//!
//! ```text
//! r = call show(k) @5:10      =>          jump -> b2(k)
//!                                     b2(key): out key
//!                                         jump -> b1(key)
//!                                     b1(r):
//! ```
//!
//! A call runs in its caller's task, so its blocks can stand in its place. The copy's `@caller` becomes the site of the
//! call, and faults are reported where they were. Calls never form a cycle, so inlining ends.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use stopwatch_frontend::ir::{BlockId, Exit, ExitKind, FuncId, Function, Graph, Module, Op, Site, Tasks, Type, Value};

use crate::analysis::effects::Summaries;
use crate::analysis::has_fork;
use crate::analysis::loops::{repeated_blocks, turn_of};
use crate::edit::split_block;
use crate::passes::Frequency;
use crate::passes::budget::Budget;
use crate::passes::tasks::multiplex;
use crate::passes::tasks::sleepers::can_share_task;

/// A body that costs no more than its call.
const TRIVIAL_SIZE: usize = 6;
/// A body that is worth a copy for each call in a loop.
const SMALL_SIZE: usize = 32;
/// The same for a body that uses native forms, since a call takes its numbers out of their words.
const CALCULATING_SIZE: usize = 400;
/// A body that makes a closure, which then often needs no memory at all.
const MAKER_SIZE: usize = 16;
/// A body with only one call moves rather than multiplies.
const MOVED_SIZE: usize = 700;
/// A body that lets its task be scheduled at compile time.
const TASK_SIZE: usize = 100;
const PURE_SIZE: usize = 120;
const MAX_CALLER_SIZE: usize = 2_500;

#[derive(Default)]
pub(crate) struct Inliner {
    /// The native forms, which are always inlined.
    builtins: EntitySet<FuncId>,
    /// The functions that use native forms, themselves or through their callees.
    calculating: EntitySet<FuncId>,
    /// The functions that a loop can call.
    repeated: EntitySet<FuncId>,
    /// The functions with a loop, and those whose callees' loops use their objects.
    looping: EntitySet<FuncId>,
    /// How many calls of each function the program has.
    calls: SecondaryMap<FuncId, usize>,
    budget: Budget,
}

/// What is known of a call.
struct Call<'a> {
    callee: FuncId,
    body: &'a Function,
    /// Whether a loop may repeat it.
    is_hot: bool,
    /// Whether the callee has no other.
    is_the_only_one: bool,
    /// Whether its task might be scheduled at compile time.
    is_in_narrow_fork: bool,
    /// Whether a loop of the caller, or of another callee, may use the objects that it passes.
    caller_loops: bool,
}

fn handles_references(function: &Function) -> bool {
    let params = function.params().iter().map(|&param| function.types[param]);
    params.chain(function.results.iter().copied()).any(Type::is_reference)
}

fn blocks_of_narrow_forks(function: &Function) -> EntitySet<BlockId> {
    if !has_fork(function) {
        return EntitySet::new();
    }
    let tasks = Tasks::of(function, &Graph::of(function));
    let is_narrow = |fork: BlockId| function.blocks[fork].exit.edges.len() <= multiplex::MAX_TASKS;
    let mut blocks = EntitySet::new();
    blocks.extend(
        tasks.all.values().filter(|task| task.fork.is_some_and(is_narrow)).flat_map(|task| task.blocks.clone()),
    );
    blocks
}

fn only_sleeps(function: &Function, summaries: &Summaries) -> bool {
    function.blocks.keys().all(|id| can_share_task(function, id, summaries))
}

fn has_loop(function: &Function) -> bool {
    function.blocks.keys().any(|id| turn_of(function, id).is_some())
}

/// A call, by its block and its index there.
type CallSite = (BlockId, usize, FuncId);

fn call_sites(function: &Function) -> Vec<CallSite> {
    let mut sites = Vec::new();
    for (id, block) in &function.blocks {
        sites.extend(block.body.iter().enumerate().filter_map(|(index, inst)| Some((id, index, inst.op.callee()?))));
    }
    sites
}

impl Inliner {
    pub(crate) fn new(module: &Module, order: &[FuncId], builtins: &EntitySet<FuncId>, budget: Budget) -> Self {
        let (mut repeated, mut looping, mut calls) = (EntitySet::new(), EntitySet::new(), SecondaryMap::new());
        for &id in order.iter().rev() {
            let in_loops = repeated_blocks(&module.functions[id]);
            for (block, _, callee) in call_sites(&module.functions[id]) {
                calls[callee] += 1;
                if repeated.contains(id) || in_loops.contains(&block) {
                    repeated.insert(callee);
                }
            }
            if !in_loops.is_empty() {
                looping.insert(id);
            }
        }
        let mut calculating = builtins.clone();
        for &id in order {
            if module.functions[id].callees().any(|callee| calculating.contains(callee)) {
                calculating.insert(id);
            }
            let shares_with_loop = |callee| looping.contains(callee) && handles_references(&module.functions[callee]);
            if module.functions[id].callees().any(shares_with_loop) {
                looping.insert(id);
            }
        }
        Self { builtins: builtins.clone(), calculating, repeated, looping, calls, budget }
    }

    pub(crate) fn frequency(&self, id: FuncId) -> Frequency {
        if self.repeated.contains(id) { Frequency::Repeated } else { Frequency::Rare }
    }

    /// Inlines the calls in `function`, which stands for `id`, that pay. That of a `collapsed` function never does.
    pub(crate) fn inline_calls(
        &mut self,
        function: &mut Function,
        id: FuncId,
        module: &Module,
        summaries: &Summaries,
        collapsed: &EntitySet<FuncId>,
    ) -> bool {
        if function.callees().next().is_none() {
            return false;
        }
        let expanded = expand(function, module, |callee| self.builtins.contains(callee));
        let in_loops = repeated_blocks(function);
        let in_narrow_forks = blocks_of_narrow_forks(function);
        let mut sites = call_sites(function);
        sites.sort_by_key(|(block, ..)| !in_loops.contains(block));
        let mut room = MAX_CALLER_SIZE.saturating_sub(function.size());
        sites.retain(|&(block, _, callee)| {
            let body = &module.functions[callee];
            let call = Call {
                callee,
                body,
                is_hot: in_loops.contains(&block) || self.repeated.contains(id),
                is_the_only_one: self.calls[callee] == 1,
                is_in_narrow_fork: in_narrow_forks.contains(block),
                caller_loops: self.looping.contains(id),
            };
            let limit = if collapsed.contains(callee) { 0 } else { self.size_limit(&call, summaries) };
            // Counting a long callee at each of its calls would be quadratic.
            let size = if body.types.len() > 2 * MAX_CALLER_SIZE { usize::MAX } else { body.size() };
            let growth = size.saturating_sub(TRIVIAL_SIZE);
            let fits = size <= limit && growth <= room && self.budget.spend(growth);
            if fits {
                room -= growth;
                if !call.is_the_only_one {
                    body.callees().for_each(|inner| self.calls[inner] += 1);
                }
            }
            fits
        });
        splice_all(function, sites, module) || expanded
    }

    /// The largest body that is worth inlining at a call: the most that any of the reasons for it allows.
    fn size_limit(&self, call: &Call<'_>, summaries: &Summaries) -> usize {
        let &Call { callee, body, is_hot, is_the_only_one, is_in_narrow_fork, caller_loops } = call;
        if body.is_pure() {
            return if is_hot { PURE_SIZE } else { 2 * TRIVIAL_SIZE };
        }
        let (calculates, shares_objects) = (self.calculating.contains(callee), handles_references(body));
        let may_share_task = is_in_narrow_fork && body.types.len() < MOVED_SIZE && only_sleeps(body, summaries);
        let reasons = [
            (is_the_only_one && calculates && (is_hot || shares_objects), MAX_CALLER_SIZE),
            (is_the_only_one && (is_hot || caller_loops && shares_objects), MOVED_SIZE),
            (calculates && is_hot, CALCULATING_SIZE),
            (may_share_task && (is_hot || has_loop(body)), TASK_SIZE),
            (is_hot, SMALL_SIZE),
            (body.results == [Type::Closure], MAKER_SIZE),
        ];
        reasons.into_iter().filter(|&(holds, _)| holds).map(|(_, size)| size).fold(TRIVIAL_SIZE, usize::max)
    }
}

/// Inlines every call that is `wanted`, and those that this brings in.
pub(crate) fn expand(function: &mut Function, module: &Module, wanted: impl Fn(FuncId) -> bool) -> bool {
    let mut changed = false;
    while let sites = call_sites(function).into_iter().filter(|&(.., callee)| wanted(callee)).collect()
        && splice_all(function, sites, module)
    {
        changed = true;
    }
    changed
}

fn splice_all(function: &mut Function, mut sites: Vec<CallSite>, module: &Module) -> bool {
    // From the back, so that splitting a block leaves the places of its other calls as they are.
    sites.sort();
    sites.iter().rev().for_each(|&(block, index, callee)| splice(function, block, index, &module.functions[callee]));
    !sites.is_empty()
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
