//! Moves the loads that give the same value on every turn out of a loop that works in words.
//!
//! ```text
//! b1: t = capture #0 f                    t = capture #0 f
//!     n = length t            =>          n = length t
//!     ...                             b1: ...
//!     turn -> b1                          turn -> b1
//! ```
//!
//! Captures, lengths and assigned globals never change. Each is loaded early only from a reference that is known to be
//! good before the loop, so the load cannot fail even if no turn would have made it.

use cranelift_entity::EntitySet;
use stopwatch_frontend::ir::{Dominators, Function, Graph, Op, Value};

use super::regions::work_in;
use crate::analysis::definitions;
use crate::analysis::loops::natural_loops;

pub(crate) fn hoist_loads(function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let dominators = Dominators::of(&graph);
    let mut made_by = definitions(function);
    // A global that the function neither checks nor assigns had its value before the call.
    let mut changing = EntitySet::new();
    for inst in function.insts().filter(|inst| matches!(inst.op, Op::IsSet | Op::Store)) {
        if let Some((Op::Global(global), _)) = made_by[inst.args[0]] {
            changing.insert(global);
        }
    }
    let params = function.params().to_vec();
    let mut changed = false;
    for found in natural_loops(&graph) {
        if found.blocks.iter().all(|&block| work_in(function, block) == 0) || found.has_side_entry(function) {
            continue;
        }
        let before = dominators.parent[found.header];
        for &block in &found.blocks {
            for inst in std::mem::take(&mut function.blocks[block].body) {
                let source = |value: Value| made_by[value].filter(|&(_, at)| !found.contains(at)).map(|(op, _)| op);
                let can_move = match inst.op {
                    Op::Global(_) => true,
                    Op::Load => matches!(source(inst.args[0]), Some(Op::Global(global)) if !changing.contains(global)),
                    // A block's parameter or a select may hold a zero that stands for no value yet.
                    Op::Capture(_) | Op::Length => {
                        params.contains(&inst.args[0])
                            || source(inst.args[0]).is_some_and(|op| !matches!(op, Op::Const(_) | Op::Select))
                    }
                    _ => false,
                };
                if can_move {
                    made_by[inst.result()] = Some((inst.op, before));
                    changed |= !matches!(inst.op, Op::Global(_));
                }
                function.blocks[if can_move { before } else { block }].body.push(inst);
            }
        }
    }
    changed
}
