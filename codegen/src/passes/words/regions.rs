//! Chooses the parts of a function that are worth a word form.

use cranelift_entity::EntitySet;
use stopwatch_frontend::ir::{BlockId, Function, Graph, Op};

use crate::analysis::loops::natural_loops;
use crate::analysis::widths::is_inline;
use crate::passes::Frequency;

/// Entering and leaving a word form costs about as much as it saves on this many operations.
const MIN_WORK_IN_A_CALL: usize = 3;

/// How many of a block's operations come from the prelude's native forms, and are much quicker in words.
pub(super) fn work_in(function: &Function, block: BlockId) -> usize {
    let is_work = |op: Op| match op {
        Op::Routine(routine, _) => is_inline(routine),
        op => matches!(op, Op::Sleep(_) | Op::Read | Op::Write),
    };
    function.blocks[block].body.iter().filter(|inst| is_work(inst.op)).count()
}

/// The blocks of each region, in reverse postorder: all of a function that is called often, or else outermost loops.
pub(super) fn regions(function: &Function, graph: &Graph, frequency: Frequency) -> Vec<Vec<BlockId>> {
    let work = |blocks: &[BlockId]| blocks.iter().map(|&block| work_in(function, block)).sum::<usize>();
    if function.pure || work(&graph.order) == 0 {
        return Vec::new();
    }
    if frequency == Frequency::Repeated && work(&graph.order) >= MIN_WORK_IN_A_CALL {
        return vec![graph.order.clone()];
    }
    let mut taken = EntitySet::new();
    let mut regions = Vec::new();
    for found in natural_loops(graph) {
        if work(&found.blocks) > 0 && !found.blocks.iter().any(|&block| taken.contains(block)) {
            taken.extend(found.blocks.iter().copied());
            regions.push(found.blocks);
        }
    }
    regions
}
