//! Which values are still needed at the start of each block.

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{BlockId, Function, Graph, Value};

/// For each block, the values that it or a later block uses before any defines them anew. Its parameters count as
/// defined before it.
pub(crate) fn live_in(function: &Function, graph: &Graph) -> SecondaryMap<BlockId, Vec<Value>> {
    let mut users = SecondaryMap::<Value, Vec<BlockId>>::new();
    let mut home = SecondaryMap::<Value, BlockId>::new();
    for &id in &graph.order {
        function.blocks[id].definitions().for_each(|value| home[value] = id);
        function.blocks[id].uses().for_each(|value| users[value].push(id));
    }
    let mut live = SecondaryMap::<BlockId, Vec<Value>>::new();
    for (value, pending) in users.iter_mut() {
        while let Some(block) = pending.pop() {
            if live[block].last() == Some(&value) {
                continue;
            }
            if block != home[value] {
                live[block].push(value);
                pending.extend(&graph.predecessors[block]);
            } else if function.blocks[block].params.contains(&value) {
                live[block].push(value);
            }
        }
    }
    live
}
