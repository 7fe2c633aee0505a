//! Removes what makes no difference: dead code, needless parameters, and needless blocks.
//!
//! ```text
//!     d = add x, 1
//!     jump -> b1(x)           =>      out x
//! b1(y): out y
//! ```
//!
//! An instruction goes only if it has [no effect](Op::is_removable) and no effect needs its result. A parameter goes
//! if it always has another value's, and a block is joined to the only one that leads to it.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use stopwatch_frontend::ir::{BlockId, Exit, ExitKind, FaultId, Function, Inst, Op, Site, Value, Values};

use crate::edit::{Substitution, compact};

/// Returns whether anything changed that could let other passes do more.
pub(crate) fn tidy(function: &mut Function) -> bool {
    let mut changed = false;
    loop {
        // One block needs no graph.
        let is_straight = function.blocks.len() == 1;
        let shortened = !is_straight && simplify_branches(function) | bypass_empty_blocks(function);
        if !is_straight {
            compact(function);
        }
        remove_dead_code(function);
        if is_straight || !(shortened | remove_redundant_params(function) | merge_blocks(function)) {
            return changed;
        }
        changed = true;
    }
}

/// Returns whether it removed an instruction.
pub(crate) fn remove_dead_code(function: &mut Function) -> bool {
    let incoming = incoming_values(function);
    let mut operands = SecondaryMap::<Value, &[Value]>::with_capacity(function.types.len());
    let mut pending = Vec::from(function.params());
    for block in function.blocks.values() {
        for inst in &block.body {
            if inst.op.is_removable() {
                inst.results.iter().for_each(|&result| operands[result] = &inst.args);
            } else {
                pending.extend(&inst.args);
            }
        }
        pending.extend(&block.exit.args);
    }
    let mut live = EntitySet::with_capacity(function.types.len());
    while let Some(value) = pending.pop() {
        if live.insert(value) {
            pending.extend(operands[value]);
            pending.extend(&incoming[value]);
        }
    }
    let mut removed = false;
    for block in function.blocks.values_mut() {
        let length = block.body.len();
        block.body.retain(|inst| inst.results.iter().any(|&result| live.contains(result)) || !inst.op.is_removable());
        removed |= block.body.len() < length;
    }
    retain_params(function, |param| live.contains(param));
    removed
}

/// For each parameter of a block, what the edges to it pass.
pub(super) fn incoming_values(function: &Function) -> SecondaryMap<Value, Values> {
    let mut incoming = SecondaryMap::<Value, Values>::new();
    for edge in function.blocks.values().flat_map(|block| &block.exit.edges) {
        for (&param, &arg) in function.blocks[edge.to].params.iter().zip(&edge.args) {
            incoming[param].push(arg);
        }
    }
    incoming
}

fn retain_params(function: &mut Function, keep: impl Fn(Value) -> bool) {
    if function.blocks.values().all(|block| block.params.iter().all(|&param| keep(param))) {
        return;
    }
    for id in function.blocks.keys() {
        let mut edges = std::mem::take(&mut function.blocks[id].exit.edges);
        for edge in &mut edges {
            let mut params = function.blocks[edge.to].params.iter();
            edge.args.retain(|_| params.next().is_some_and(|&param| keep(param)));
        }
        function.blocks[id].exit.edges = edges;
    }
    function.blocks.values_mut().for_each(|block| block.params.retain(|param| keep(*param)));
}

/// A parameter is redundant if it always gets one value, or always the same as another parameter.
fn remove_redundant_params(function: &mut Function) -> bool {
    let params: Vec<_> = function.blocks.values().skip(1).flat_map(|block| block.params.iter().copied()).collect();
    if params.is_empty() {
        return false;
    }
    let incoming = incoming_values(function);
    let mut same = single_sources(&params, &incoming);
    for block in function.blocks.values().skip(1).filter(|block| block.params.len() > 1) {
        let mut distinct = FxHashMap::default();
        for &param in &block.params {
            // A parameter that is passed to itself is written as nothing, so that two such can be equal.
            let args = incoming[param].iter().map(|&arg| Some(same.resolve(arg)).filter(|&arg| arg != param));
            if same.resolve(param) == param
                && let twin = *distinct.entry(args.collect::<Vec<_>>()).or_insert(param)
                && twin != param
            {
                same.insert(param, twin);
            }
        }
    }
    retain_params(function, |param| same.resolve(param) == param);
    same.apply(function)
}

/// Assumes that each parameter only hands one value on, until that is refuted. This sees through cycles of them.
fn single_sources(params: &[Value], incoming: &SecondaryMap<Value, Values>) -> Substitution {
    let mut sources: FxHashMap<Value, Option<Value>> = params.iter().map(|&param| (param, None)).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &param in params {
            if sources[&param] != Some(param) {
                let mut known =
                    incoming[param].iter().filter_map(|arg| sources.get(arg).copied().unwrap_or(Some(*arg)));
                let source = known.next().map(|first| if known.all(|other| other == first) { first } else { param });
                changed |= sources.insert(param, source) != Some(source);
            }
        }
    }
    let mut same = Substitution::default();
    for &param in params {
        if let Some(source) = sources[&param]
            && source != param
        {
            same.insert(param, source);
        }
    }
    same
}

fn simplify_branches(function: &mut Function) -> bool {
    let mut changed = false;
    for id in function.blocks.keys().rev() {
        if function.blocks[id].exit.kind != ExitKind::Branch {
            continue;
        }
        let exit = function.blocks[id].exit.clone();
        let ends_in = |index: usize, kind| {
            let target = &function.blocks[exit.edges[index].to];
            // What comes before giving up is lost anyway, but for a checkpoint, which says where to resume.
            let is_lost = |inst: &Inst| kind == ExitKind::GiveUp && !matches!(inst.op, Op::Checkpoint(_));
            target.exit.kind == kind && target.body.iter().all(is_lost)
        };
        let find = |kind| (0..exit.edges.len()).find(|&index| ends_in(index, kind));
        let taken = if exit.edges[0] == exit.edges[1] {
            0
        } else if let Some(never) = find(ExitKind::Unreachable) {
            1 - never
        } else if let Some(failing) = find(ExitKind::GiveUp) {
            function.at(id).effect(Op::Guard(failing == 1), &exit.args);
            1 - failing
        } else if let Some((failing, fault, site)) = (0..2).find_map(|index| plain_fault(function, &exit, index)) {
            function.at(id).effect(Op::Check(failing == 1, fault, site), &exit.args);
            1 - failing
        } else {
            continue;
        };
        function.blocks[id].exit = Exit::along(ExitKind::Jump, exit.edges[taken].clone());
        changed = true;
    }
    changed
}

/// The index of an edge, and the fault that it leads straight to.
fn plain_fault(function: &Function, exit: &Exit, index: usize) -> Option<(usize, FaultId, Site)> {
    let target = &function.blocks[exit.edges[index].to];
    let ExitKind::Fault(fault, site) = target.exit.kind else { return None };
    target.body.is_empty().then_some((index, fault, site))
}

/// The start of a source loop stays a block of its own, so that two loops never share one.
fn bypass_empty_blocks(function: &mut Function) -> bool {
    let turns = function.blocks.values().filter(|block| matches!(block.exit.kind, ExitKind::Turn(_)));
    let headers: FxHashSet<BlockId> = turns.flat_map(|block| block.exit.targets()).collect();
    let mut changed = false;
    for id in function.blocks.keys().rev() {
        if !matches!(function.blocks[id].exit.kind, ExitKind::Jump | ExitKind::Branch) {
            continue;
        }
        for index in 0..function.blocks[id].exit.edges.len() {
            let via = function.blocks[id].exit.edges[index].to;
            let block = &function.blocks[via];
            let is_empty = block.params.is_empty() && block.body.is_empty() && block.exit.kind == ExitKind::Jump;
            if is_empty && !headers.contains(&via) && block.exit.edges[0].to != via {
                function.blocks[id].exit.edges[index] = block.exit.edges[0].clone();
                changed = true;
            }
        }
    }
    changed
}

/// Every block must be reachable.
fn merge_blocks(function: &mut Function) -> bool {
    let mut entering = SecondaryMap::<BlockId, usize>::with_capacity(function.blocks.len());
    function.blocks.values().flat_map(|block| block.exit.targets()).for_each(|target| entering[target] += 1);
    let mut changed = false;
    for id in function.blocks.keys() {
        while let Exit { kind: ExitKind::Jump, edges, .. } = &function.blocks[id].exit
            && let next = edges[0].to
            && entering[next] == 1
            && function.blocks[next].params.is_empty()
        {
            let next = std::mem::take(&mut function.blocks[next]);
            function.blocks[id].body.extend(next.body);
            function.blocks[id].exit = next.exit;
            changed = true;
        }
    }
    changed
}
