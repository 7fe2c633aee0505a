//! Which values are still needed at the start of each block.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{Block, BlockId, Function, Graph, Value};

/// For each block, the values that it or a later block uses before any defines them anew. Its parameters count as
/// defined before it.
pub(crate) fn live_in(function: &Function, graph: &Graph) -> SecondaryMap<BlockId, Vec<Value>> {
    let mut users = SecondaryMap::<Value, Vec<BlockId>>::new();
    let mut defined_in = SecondaryMap::<Value, BlockId>::new();
    for &id in &graph.order {
        function.blocks[id].definitions().for_each(|value| defined_in[value] = id);
        function.blocks[id].uses().for_each(|value| users[value].push(id));
    }
    let mut live = SecondaryMap::<BlockId, Vec<Value>>::new();
    for (value, pending) in users.iter_mut() {
        while let Some(block) = pending.pop() {
            if live[block].last() == Some(&value) {
                continue;
            }
            if block != defined_in[value] {
                live[block].push(value);
                pending.extend(&graph.predecessors[block]);
            } else if function.blocks[block].params.contains(&value) {
                live[block].push(value);
            }
        }
    }
    live
}

/// The values that are live at each point of one block, for a walk from its start to its end.
pub(crate) struct LiveValues {
    /// The index of the last instruction that needs each; past the end for one that the exit or a later block does.
    last_use: FxHashMap<Value, usize>,
    values: Vec<Value>,
    /// How many instructions have been passed.
    passed: usize,
}

impl LiveValues {
    pub(crate) fn of(function: &Function, live_in: &SecondaryMap<BlockId, Vec<Value>>, id: BlockId) -> Self {
        let block = &function.blocks[id];
        let mut last_use = FxHashMap::default();
        for (index, inst) in block.body.iter().enumerate() {
            last_use.extend(inst.args.iter().map(|&arg| (arg, index)));
        }
        for target in block.exit.targets() {
            let later = live_in[target].iter().filter(|value| !function.blocks[target].params.contains(value));
            last_use.extend(later.map(|&value| (value, usize::MAX)));
        }
        last_use.extend(block.exit.uses().map(|value| (value, usize::MAX)));
        Self { last_use, values: live_in[id].clone(), passed: 0 }
    }

    /// The values that are live before the instruction at `index`, which is no earlier than in the last call.
    pub(crate) fn before(&mut self, block: &Block, index: usize) -> &[Value] {
        self.values.extend(block.body[self.passed..index].iter().flat_map(|inst| &inst.results));
        self.passed = index;
        self.values.retain(|value| self.last_use.get(value).is_some_and(|&last| last >= index));
        &self.values
    }
}
