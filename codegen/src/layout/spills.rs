//! Which values cannot stay in registers.
//!
//! Native code is entered at many points: after each wait, at the start of a task, and from another fragment. A value
//! that is live at one of them is spilled to the frame, unless it is cheaper to rematerialise.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{BlockId, Function, Graph, Op, Placement, Value};

use super::fragments::Fragments;

/// Whether an operation's result costs no more to make again than to load.
pub(crate) fn is_rematerialised(op: Op) -> bool {
    matches!(op, Op::Const(_) | Op::Tick | Op::Global(_) | Op::Reserve(_)) || op.placement() == Some(Placement::Frame)
}

pub(super) fn spilled_values(
    function: &Function,
    graph: &Graph,
    fragments: &Fragments,
    suspends: impl Fn(Op) -> bool,
) -> EntitySet<Value> {
    let is_entry = |block: BlockId| block != Function::ENTRY && fragments.entries[block].is_some();
    // For each value, its block and how many suspensions come before it there. For each block, how many it has.
    let mut origins = SecondaryMap::<Value, Option<(BlockId, usize)>>::new();
    let mut suspensions = SecondaryMap::<BlockId, usize>::new();
    let (mut spilled, mut from_other_blocks) = (EntitySet::new(), Vec::new());
    for &id in &graph.order {
        let block = &function.blocks[id];
        block.params.iter().for_each(|&param| origins[param] = Some((id, 0)));
        spilled.extend(block.params.iter().copied().filter(|_| is_entry(id)));
        let mut note_use = |origin, value, passed| match origin {
            None => {}
            Some((own, before)) if own == id && before == passed => {}
            Some((own, _)) if own != id && passed == 0 => from_other_blocks.push((value, id)),
            Some(_) => _ = spilled.insert(value),
        };
        for inst in &block.body {
            inst.args.iter().for_each(|&arg| note_use(origins[arg], arg, suspensions[id]));
            suspensions[id] += usize::from(suspends(inst.op));
            inst.results
                .iter()
                .for_each(|&result| origins[result] = (!is_rematerialised(inst.op)).then_some((id, suspensions[id])));
        }
        block.exit.uses().for_each(|value| note_use(origins[value], value, suspensions[id]));
    }

    // The walk back from a use ends at the first entry, so it stays within one fragment.
    from_other_blocks.sort();
    let mut visited = SecondaryMap::<BlockId, Option<Value>>::new();
    for (value, block) in from_other_blocks {
        let mut pending = vec![block];
        while let Some(block) = pending.pop().filter(|_| !spilled.contains(value)) {
            if visited[block].replace(value) == Some(value) {
                continue;
            }
            for &from in &graph.predecessors[block] {
                let defined_here = origins[value].filter(|&(own, _)| own == from);
                if is_entry(block) || suspensions[from] > defined_here.map_or(0, |(_, before)| before) {
                    spilled.insert(value);
                } else if defined_here.is_none() {
                    pending.push(from);
                }
            }
        }
    }
    spilled
}
