//! Makes one task of neighbours that only [sleep](super::sleepers), where flattening would take too much code.
//!
//! ```text
//!     fork -> b1, b2, b3                  fork -> b4(a, b), b3
//! b1: sleep_until a                   b4(a, b): branch (b < a) -> b2, b1
//!     turn -> b1              =>      b1: sleep_until a
//! b2: sleep_until b                       jump -> b4(next a, b)
//!     turn -> b2                      b2: sleep_until b
//!                                         jump -> b4(a, next b)
//! ```
//!
//! Nothing is copied. Each task keeps the number of the place where it sleeps in a local, beside its deadline. No other
//! task comes between neighbours in the order of tasks, so each tie with one is settled as it was.

use std::ops::Range;

use stopwatch_frontend::ir::{BlockId, Edge, Exit, ExitKind, Function, Graph, Local, Op, Tasks, Type};

use super::sleepers::{Resumption, can_share_task, choose, end_at_sleeps};
use crate::analysis::effects::Summaries;
use crate::analysis::has_fork;
use crate::analysis::loops::turn_of;
use crate::edit::ssa::promote_locals;
use crate::edit::{demote, set_constant};
use crate::passes::Frequency;

/// Beyond this, the scheduler's queue beats comparing every deadline.
pub(crate) const MAX_TASKS: usize = 8;
const MAX_SIZE: usize = 500;

/// Some neighbouring tasks of a fork.
struct Group {
    fork: BlockId,
    edges: Range<usize>,
    /// The blocks of each task.
    tasks: Vec<Vec<BlockId>>,
}

/// Unless the function is repeated, only tasks with a loop among them are worth it.
pub(crate) fn multiplex_tasks(function: &mut Function, summaries: &Summaries, frequency: Frequency) -> bool {
    if !has_fork(function) {
        return false;
    }
    let is_repeated = frequency == Frequency::Repeated;
    let mut groups = find_groups(function, summaries);
    groups.retain(|group| is_repeated || group.tasks.iter().flatten().any(|&id| turn_of(function, id).is_some()));
    if groups.is_empty() {
        return false;
    }
    let mut all_blocks = Vec::new();
    for blocks in groups.iter_mut().flat_map(|group| &mut group.tasks) {
        *blocks = end_at_sleeps(function, blocks);
        all_blocks.extend(&*blocks);
    }
    demote(function, &all_blocks);
    // From the back, so that merging a fork's edges leaves the places of its other groups as they are.
    groups.iter().rev().for_each(|group| merge(function, group));
    promote_locals(function);
    true
}

fn find_groups(function: &Function, summaries: &Summaries) -> Vec<Group> {
    let graph = Graph::of(function);
    let tasks = Tasks::of(function, &graph);
    let is_plain = |blocks: &[BlockId]| blocks.iter().all(|&block| can_share_task(function, block, summaries));
    let mut groups = Vec::new();
    for &fork in &graph.order {
        let own: Vec<_> = tasks.forked_by(function, fork).iter().map(|&task| tasks.all[task].blocks.clone()).collect();
        let mut start = 0;
        for run in own.split(|blocks| !is_plain(blocks)) {
            let size: usize = run.iter().flatten().map(|&block| function.blocks[block].size()).sum();
            if (2..=MAX_TASKS).contains(&run.len()) && size <= MAX_SIZE {
                groups.push(Group { fork, edges: start..start + run.len(), tasks: run.to_vec() });
            }
            start += run.len() + 1;
        }
    }
    groups
}

fn merge(function: &mut Function, group: &Group) {
    let [start, next] = [(); 2].map(|()| function.add_block(&[]));
    let fork = &mut function.blocks[group.fork].exit;
    let entries: Vec<_> = fork.edges.drain(group.edges.clone()).map(|edge| edge.to).collect();
    fork.edges.insert(group.edges.start, Edge::new(start, &[]));
    let is_whole = fork.edges.len() == 1;
    if is_whole {
        fork.kind = ExitKind::Jump;
    }

    let unfinished = function.locals.push(Type::Word);
    set_constant(&mut function.at(start), unfinished, entries.len() as u128);
    let (mut last, mut contenders) = (start, Vec::new());
    for (blocks, entry) in group.tasks.iter().zip(entries) {
        let (deadline, place) = (function.locals.push(Type::Number), function.locals.push(Type::Word));
        set_constant(&mut function.at(start), place, 0);
        let mut resumptions = vec![Resumption::first(function, entry, deadline, &mut last)];
        for &block in blocks {
            let kind = &mut function.blocks[block].exit.kind;
            let ends = *kind == ExitKind::EndTask;
            if is_whole && matches!(kind, ExitKind::EndTask | ExitKind::Cancel) {
                *kind = ExitKind::Jump;
            }
            if ends {
                set_constant(&mut function.at(block), deadline, u128::MAX);
                leave_if_last(function, block, unfinished, next);
            } else if let Some(resumption) = Resumption::take(function, block, deadline) {
                let mut number = 0;
                if resumption != resumptions[0] {
                    number = resumptions.len();
                    resumptions.push(resumption);
                }
                set_constant(&mut function.at(block), place, number as u128);
                function.blocks[block].exit = Exit::jump(next, &[]);
            }
        }
        contenders.push((deadline, dispatch(function, &resumptions, 0, place, deadline)));
    }
    function.blocks[last].exit = Exit::jump(next, &[]);
    function.blocks[next].exit = Exit::jump(choose(function, contenders), &[]);
}

/// Counts a task as finished. Only the last takes the block's exit, and the others go to `next`.
fn leave_if_last(function: &mut Function, block: BlockId, unfinished: Local, next: BlockId) {
    let exit = function.blocks[block].exit.clone();
    let mut code = function.at(block);
    let (count, one) = (code.get(unfinished), code.constant(Type::Word, 1));
    let (others_left, fewer) = (code.below(one, count), code.arithmetic(Op::Sub, &[count, one]));
    code.effect(Op::Set(unfinished), &[fewer]);
    code.continue_if(others_left, false, next);
    code.exit(exit);
}

/// A binary search for the place that a task goes on from. `first` is the number of the first of them.
fn dispatch(function: &mut Function, places: &[Resumption], first: usize, place: Local, deadline: Local) -> BlockId {
    if let [only] = places {
        return only.wake(function, deadline);
    }
    let (early, late) = places.split_at(places.len() / 2);
    let sides = [(early, first), (late, first + early.len())];
    let [early_side, late_side] = sides.map(|(places, first)| dispatch(function, places, first, place, deadline));
    let test = function.add_block(&[]);
    let mut code = function.at(test);
    let (number, middle) = (code.get(place), code.constant(Type::Word, sides[1].1 as u128));
    let is_early = code.below(number, middle);
    code.exit(Exit::branch(is_early, early_side, late_side));
    test
}
