//! Facts about the IR. Nothing here changes it.

pub(crate) mod effects;
pub(crate) mod linear;
pub(crate) mod liveness;
pub(crate) mod loops;
pub(crate) mod sharing;
pub(crate) mod widths;

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{BlockId, ExitKind, Function, Op, Value};

pub(crate) fn can_return(function: &Function) -> bool {
    function.blocks.values().any(|block| block.exit.kind == ExitKind::Return)
}

pub(crate) fn has_fork(function: &Function) -> bool {
    function.blocks.values().any(|block| block.exit.kind == ExitKind::Fork)
}

/// The operation that defines each value, and its block.
pub(crate) fn definitions(function: &Function) -> SecondaryMap<Value, Option<(Op, BlockId)>> {
    let mut definitions = SecondaryMap::new();
    for (id, block) in &function.blocks {
        for inst in &block.body {
            for &value in &inst.results {
                definitions[value] = Some((inst.op, id));
            }
        }
    }
    definitions
}
