//! Turns locals into SSA values, by Cytron's placement of parameters on dominance frontiers.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{BlockId, Dominators, Function, Graph, Local, Op, Value};

use crate::edit::{Substitution, compact, prepend, set_constant};

pub(crate) fn promote_locals(function: &mut Function) {
    compact(function);
    promote_locals_in_place(function);
}

/// The same where every block is reachable. Values and blocks keep their numbers.
pub(crate) fn promote_locals_in_place(function: &mut Function) {
    if function.locals.is_empty() {
        return;
    }
    // On a path with no write, nothing reads the local either, so any value will do.
    prepend(function, Function::ENTRY, |code| {
        code.function.locals.keys().for_each(|local| set_constant(code, local, 0));
    });
    let graph = Graph::of(function);
    let dominators = Dominators::of(&graph);
    let merges = place_parameters(function, &graph, &dominators);

    // For each local, its writes in the blocks that dominate the current one.
    let mut writes = SecondaryMap::<Local, Vec<(BlockId, Value)>>::new();
    let mut substitution = Substitution::default();
    for &id in &dominators.preorder {
        let latest = |writes: &mut Vec<(BlockId, Value)>| {
            while writes.pop_if(|(block, _)| !dominators.dominates(*block, id)).is_some() {}
            writes[writes.len() - 1].1
        };
        merges[id].iter().for_each(|&(local, param)| writes[local].push((id, param)));
        let block = &mut function.blocks[id];
        block.body.retain(|inst| {
            match inst.op {
                Op::Set(local) => writes[local].push((id, inst.args[0])),
                Op::Get(local) => substitution.insert(inst.result(), latest(&mut writes[local])),
                _ => return true,
            }
            false
        });
        for edge in &mut block.exit.edges {
            edge.args.extend(merges[edge.to].iter().map(|&(local, _)| latest(&mut writes[local])));
        }
    }
    substitution.apply(function);
    function.locals.clear();
}

/// Gives each block a parameter for every local whose different writes meet there.
fn place_parameters(
    function: &mut Function,
    graph: &Graph,
    dominators: &Dominators,
) -> SecondaryMap<BlockId, Vec<(Local, Value)>> {
    let mut frontiers = SecondaryMap::<BlockId, Vec<BlockId>>::new();
    let mut writers = SecondaryMap::<Local, Vec<BlockId>>::new();
    for &id in &graph.order {
        for mut runner in graph.predecessors[id].iter().copied() {
            while runner != dominators.parent[id] && frontiers[runner].last() != Some(&id) {
                frontiers[runner].push(id);
                runner = dominators.parent[runner];
            }
        }
        for inst in &function.blocks[id].body {
            if let Op::Set(local) = inst.op {
                writers[local].push(id);
            }
        }
    }
    let mut merges = SecondaryMap::<_, Vec<_>>::new();
    for (local, &ty) in &function.locals {
        let mut pending = std::mem::take(&mut writers[local]);
        let mut placed = FxHashSet::default();
        while let Some(writer) = pending.pop() {
            for &merge in frontiers[writer].iter().filter(|&&merge| placed.insert(merge)) {
                let param = function.types.push(ty);
                function.blocks[merge].params.push(param);
                merges[merge].push((local, param));
                pending.push(merge);
            }
        }
    }
    merges
}
