//! Jump threading. A race that gives 0 or 1, followed by a test of that, becomes a single branch.
//!
//! ```text
//! b1: jump -> b3(1)                       b1: jump -> b4(1)
//! b2: jump -> b3(y)               =>      b2: jump -> b3(y)
//! b3(x): branch (0 < x) -> ...            b3(x): branch (0 < x) -> ...
//!                                         b4(x): branch (0 < x) -> ...
//! ```
//!
//! A copy of a block does what the block does, and folding then finds its branch decided. A loop's header is never
//! copied, since the loop would get a second entry.

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{Block, BlockId, Edge, ExitKind, Function, Graph, Op, Value};

use crate::analysis::definitions;
use crate::edit::ssa::promote_locals;
use crate::edit::{copy_block, demote};

const MAX_COPIED_SIZE: usize = 14;

/// Gives an edge its own copy of a block whose branch it decides. Folding then removes the branch.
pub(crate) fn thread_jumps(function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let definitions = definitions(function);
    let mut decided = Vec::new();
    for &from in &graph.order {
        let exit = &function.blocks[from].exit;
        // The tasks of a fork must go on sharing their join.
        if exit.kind == ExitKind::EndTask {
            continue;
        }
        for (index, edge) in exit.edges.iter().enumerate() {
            let target = &function.blocks[edge.to];
            let is_merge = graph.predecessors[edge.to].len() > 1 && !graph.is_header(edge.to);
            if is_merge
                && target.exit.kind == ExitKind::Branch
                && target.size() <= MAX_COPIED_SIZE
                && decides(edge, target, &definitions)
            {
                decided.push((from, index, edge.to));
            }
        }
    }
    let mut targets: Vec<_> = decided.iter().map(|&(_, _, target)| target).collect();
    targets.sort();
    targets.dedup();
    if targets.is_empty() {
        return false;
    }
    demote(function, &targets);
    for (from, index, target) in decided {
        function.blocks[from].exit.edges[index].to = copy_block(function, target);
    }
    promote_locals(function);
    true
}

fn decides(edge: &Edge, target: &Block, definitions: &SecondaryMap<Value, Option<(Op, BlockId)>>) -> bool {
    let constant = |value: Value| {
        let passed = target.params.iter().position(|&param| param == value).map_or(value, |at| edge.args[at]);
        if let Some((Op::Const(bits), _)) = definitions[passed] { Some(bits) } else { None }
    };
    let condition = target.exit.args[0];
    match target.body.iter().find(|inst| inst.results.contains(&condition)) {
        Some(test) if test.op == Op::Below => {
            matches!((constant(test.args[0]), constant(test.args[1])), (Some(_), Some(_)) | (_, Some(0)))
        }
        Some(_) => false,
        None => constant(condition).is_some(),
    }
}
