//! Which objects another task could see or change.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{Effects, FuncId, Function, Graph, Module, Op, Routine, TaskId, Tasks, Value};

/// The functions that can run while another task is alive and not merely waiting for them to end.
pub(crate) fn beside_other_tasks(module: &Module, callees_first: &[FuncId]) -> EntitySet<FuncId> {
    let mut beside = EntitySet::new();
    for &id in callees_first.iter().rev() {
        let function = &module.functions[id];
        for (task, own) in &Tasks::of(function, &Graph::of(function)).all {
            if task != Tasks::ROOT || beside.contains(id) {
                beside.extend(own.blocks.iter().flat_map(|&block| function.blocks[block].callees()));
            }
        }
    }
    beside
}

/// The boxes and cells that only the task that made them ever uses, and only in this function.
pub(crate) fn own_objects(function: &Function, graph: &Graph, tasks: &Tasks) -> EntitySet<Value> {
    // Each object's maker, and for a box of a table, the table, which is shared if any of its boxes is.
    let mut origins = SecondaryMap::<Value, Option<(TaskId, Value)>>::new();
    let mut shared = EntitySet::new();
    for &id in &graph.order {
        let (block, task) = (&function.blocks[id], tasks.of_block[id]);
        for inst in &block.body {
            let works_on_first = inst.op.effects().intersects(Effects::READS_BOX | Effects::WRITES_BOX)
                && inst.op.callee().is_none()
                || matches!(inst.op, Op::Length | Op::Element);
            for (index, &arg) in inst.args.iter().enumerate() {
                if let Some((maker, whole)) = origins[arg]
                    && !(works_on_first && index == 0 && maker == task)
                {
                    shared.insert(whole);
                }
            }
            if let Op::NewBox(_) | Op::NewCell(_) | Op::Routine(Routine::NewTable, _) = inst.op {
                origins[inst.result()] = Some((task, inst.result()));
            } else if inst.op == Op::Element {
                origins[inst.result()] = origins[inst.args[0]];
            }
        }
        shared.extend(block.exit.uses().filter_map(|value| origins[value]).map(|(_, whole)| whole));
    }
    let mut own = EntitySet::new();
    for (object, origin) in origins.iter() {
        if origin.is_some_and(|(_, whole)| !shared.contains(whole)) {
            own.insert(object);
        }
    }
    own
}
