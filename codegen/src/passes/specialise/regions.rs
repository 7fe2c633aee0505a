//! Chooses the parts of a function that are worth specialising, and readies their edges and objects.

use cranelift_entity::EntitySet;
use stopwatch_frontend::ir::{BlockId, Edge, Effects, Exit, ExitKind, Function, Graph, Op, Placement};

use crate::analysis::has_fork;
use crate::analysis::loops::natural_loops;
use crate::edit::{prepend, split_block};
use crate::passes::Frequency;
use crate::runtime::object_bytes;

/// Calling a specialised function costs about as much as it saves on this many operations.
const MIN_WORK_IN_A_CALL: usize = 6;

/// Blocks of one task, in reverse postorder. Only the first is entered from outside.
pub(crate) type Region = Vec<BlockId>;

/// How many operations come from the prelude's native forms, and are much quicker in words.
pub(crate) fn work_in(function: &Function, blocks: &[BlockId]) -> usize {
    let is_work = |op: Op| {
        matches!(op, Op::Sleep(_) | Op::Monus | Op::Calculate(_) | Op::Check(..))
            || op.callee().is_none() && op.effects().intersects(Effects::READS_BOX | Effects::WRITES_BOX)
    };
    blocks.iter().flat_map(|&block| &function.blocks[block].body).filter(|inst| is_work(inst.op)).count()
}

fn goes_on_in_its_task(exit: &Exit) -> bool {
    matches!(exit.kind, ExitKind::Jump | ExitKind::Turn(_) | ExitKind::Branch | ExitKind::Switch)
}

/// All of a function that is called often, or else its outermost loops that start no tasks.
pub(crate) fn choose(function: &Function, frequency: Frequency) -> Vec<Region> {
    let graph = Graph::of(function);
    let work = work_in(function, &graph.order);
    if function.is_pure() || work == 0 {
        return Vec::new();
    }
    if frequency == Frequency::Repeated && work >= MIN_WORK_IN_A_CALL && !has_fork(function) {
        return vec![graph.order];
    }
    let (mut taken, mut regions) = (EntitySet::new(), Vec::new());
    for found in natural_loops(&graph) {
        let is_free = |&block: &BlockId| !taken.contains(block) && goes_on_in_its_task(&function.blocks[block].exit);
        if found.blocks.iter().all(is_free) && work_in(function, &found.blocks) > 0 && !found.has_side_entry(&graph) {
            taken.extend(found.blocks.iter().copied());
            regions.push(found.blocks);
        }
    }
    regions
}

/// Gives each way out of a region a block of its own, with no parameters, and leaves the function's entry outside.
pub(super) fn set_apart(function: &mut Function, region: &mut Region) {
    if region[0] == Function::ENTRY {
        let body = &function.blocks[Function::ENTRY].body;
        let constants = body.iter().take_while(|inst| matches!(inst.op, Op::Const(_))).count();
        region[0] = split_block(function, Function::ENTRY, constants);
    }
    let mut members = EntitySet::new();
    members.extend(region.iter().copied());
    for &block in region.iter() {
        if !goes_on_in_its_task(&function.blocks[block].exit) {
            split_block(function, block, function.blocks[block].body.len());
            continue;
        }
        for index in 0..function.blocks[block].exit.edges.len() {
            if !members.contains(function.blocks[block].exit.edges[index].to) {
                let outside = function.add_block(&[]);
                let edge = std::mem::replace(&mut function.blocks[block].exit.edges[index], Edge::new(outside, &[]));
                function.blocks[outside].exit = Exit::along(ExitKind::Jump, edge);
            }
        }
    }
    reserve_objects(function, region);
}

/// An object must outlast the specialised function that makes it, so its memory is in the general function's frame.
fn reserve_objects(function: &mut Function, region: &Region) {
    let mut reservations = Vec::new();
    for &block in region {
        for inst in function.blocks[block].body.iter_mut().filter(|inst| inst.op.placement() == Some(Placement::Frame))
        {
            let memory = function.types.push(function.types[inst.result()]);
            reservations.push((memory, Op::Reserve(object_bytes(inst))));
            inst.op.placement_mut().into_iter().for_each(|placement| *placement = Placement::Reserved);
            inst.args.push(memory);
        }
    }
    prepend(function, Function::ENTRY, |code| {
        reservations.iter().for_each(|&(memory, op)| code.define(&[memory], op, &[]))
    });
}
