//! Facts about the IR. Nothing here changes it.

pub(crate) mod effects;
pub(crate) mod guesses;
pub(crate) mod linear;
pub(crate) mod liveness;
pub(crate) mod loops;
pub(crate) mod sharing;
pub(crate) mod timing;

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{BlockId, ExitKind, Function, Inst, Op, Value};

pub(crate) fn can_return(function: &Function) -> bool {
    function.blocks.values().any(|block| block.exit.kind == ExitKind::Return)
}

pub(crate) fn has_fork(function: &Function) -> bool {
    function.blocks.values().any(|block| block.exit.kind == ExitKind::Fork)
}

/// The instruction that defines each value.
pub(crate) fn defining_insts(function: &Function) -> SecondaryMap<Value, Option<&Inst>> {
    let mut insts = SecondaryMap::with_capacity(function.types.len());
    for inst in function.insts() {
        inst.results.iter().for_each(|&value| insts[value] = Some(inst));
    }
    insts
}

/// The operation that defines each value, and its block.
pub(crate) fn definitions(function: &Function) -> SecondaryMap<Value, Option<(Op, BlockId)>> {
    let mut definitions = SecondaryMap::with_capacity(function.types.len());
    for (id, block) in &function.blocks {
        for inst in &block.body {
            for &value in &inst.results {
                definitions[value] = Some((inst.op, id));
            }
        }
    }
    definitions
}
