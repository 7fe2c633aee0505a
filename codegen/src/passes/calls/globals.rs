//! Drops the checks on a global that has its value before a function can run, and puts in a value that is constant.
//!
//! ```text
//! g = global BIAS
//! branch (is_set g) -> b1, fault      =>      x = const 32768
//! b1: x = load g
//! ```
//!
//! The top level runs its assignments one after another, and a variable keeps its value. So a function that no call
//! before an assignment can reach always finds that value.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{FuncId, Function, GlobalId, Graph, Module, Op};

use crate::analysis::definitions;

/// What the top level has assigned to a global.
#[derive(Clone, Copy, Default)]
enum Assigned {
    #[default]
    Nothing,
    Something,
    Constant(u128),
}

pub(crate) fn use_assigned_globals(module: &mut Module) -> bool {
    let top_level = module.functions[module.entry].clone();
    let made_by = definitions(&top_level);
    let mut assigned = SecondaryMap::<GlobalId, Assigned>::new();
    let (mut reached, mut any_assigned, mut changed) = (EntitySet::<FuncId>::new(), false, false);
    for inst in Graph::of(&top_level).order.iter().flat_map(|&block| &top_level.blocks[block].body) {
        if let (Op::Store, &[place, value]) = (inst.op, &inst.args[..])
            && let Some((Op::Global(global), _)) = made_by[place]
        {
            any_assigned = true;
            assigned[global] = match made_by[value] {
                Some((Op::Const(bits), _)) => Assigned::Constant(bits),
                _ => Assigned::Something,
            };
        }
        let mut pending = Vec::from_iter(inst.op.callee());
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(module.functions[id].callees());
                changed |= any_assigned && use_in(&mut module.functions[id], &assigned);
            }
        }
    }
    changed
}

fn use_in(function: &mut Function, assigned: &SecondaryMap<GlobalId, Assigned>) -> bool {
    let made_by = definitions(function);
    let mut changed = false;
    for inst in function.blocks.values_mut().flat_map(|block| &mut block.body) {
        let Some((Op::Global(global), _)) = inst.args.first().and_then(|&place| made_by[place]) else { continue };
        inst.op = match (inst.op, assigned[global]) {
            (Op::IsSet, Assigned::Something | Assigned::Constant(_)) => Op::Const(1),
            (Op::Load, Assigned::Constant(bits)) => Op::Const(bits),
            _ => continue,
        };
        inst.args.clear();
        changed = true;
    }
    changed
}
