//! Marks where a function's word form is entered and left, and ends a block after each effect.
//!
//! ```text
//! b1(i): write x, i                   b1(i): enter_words #0
//!        j = add i, 1         =>      b2:    write x, i
//!        turn -> b1(j)                b3:    j = add i, 1
//!                                            turn -> b1(j)
//! ```
//!
//! The marks mean nothing to the program. They let a word form leave at the start of any block: when one of its checks
//! fails, the block has had no effect yet, so the general form can run all of it again.

use cranelift_entity::EntitySet;
use stopwatch_frontend::ir::{BlockId, Edge, Exit, ExitKind, Function, Graph, Inst, Op, Routine};

use super::regions::{regions, work_in};
use crate::analysis::widths::Widths;
use crate::edit::{compact, prepend, split_block};
use crate::layout::stops_words;
use crate::passes::Frequency;

pub(crate) fn mark_regions(function: &mut Function, frequency: Frequency) -> bool {
    let graph = Graph::of(function);
    let regions = regions(function, &graph, frequency);
    if regions.is_empty() {
        return false;
    }
    let widths = Widths::of(function, &graph);
    for (number, blocks) in (0..).zip(&regions) {
        let mut members = EntitySet::new();
        members.extend(blocks.iter().copied());
        let promising = leading_to_work(function, &graph, blocks, &members);
        let starts: Vec<_> = blocks.iter().copied().filter(|&block| is_start(function, &graph, block)).collect();
        for &block in blocks {
            leave_on_outward_edges(function, block, &members);
            end_at_effects(function, block, &widths);
        }
        for block in starts {
            if promising.contains(block) {
                split_block(function, block, 0);
                function.at(block).effect(Op::EnterWords(number), &[]);
            } else if graph.is_header(block) {
                prepend(function, block, |code| code.effect(Op::LeaveWords, &[]));
            }
        }
    }
    compact(function);
    true
}

/// Whether the general form often comes to a block: in a call, on each turn of a loop, or from the scheduler.
fn is_start(function: &Function, graph: &Graph, block: BlockId) -> bool {
    let follows_scheduler = |&from: &BlockId| stops_words(function.blocks[from].exit.kind);
    block == Function::ENTRY || graph.is_header(block) || graph.predecessors[block].iter().any(follows_scheduler)
}

/// The blocks of a region from which a word form can come to some work before it must stop.
fn leading_to_work(
    function: &Function,
    graph: &Graph,
    blocks: &[BlockId],
    members: &EntitySet<BlockId>,
) -> EntitySet<BlockId> {
    let mut leading = EntitySet::new();
    let mut pending: Vec<_> = blocks.iter().copied().filter(|&block| work_in(function, block) > 0).collect();
    while let Some(block) = pending.pop() {
        if leading.insert(block) {
            let goes_on = |&from: &BlockId| members.contains(from) && !stops_words(function.blocks[from].exit.kind);
            pending.extend(graph.predecessors[block].iter().copied().filter(goes_on));
        }
    }
    leading
}

fn leave_on_outward_edges(function: &mut Function, block: BlockId, members: &EntitySet<BlockId>) {
    if stops_words(function.blocks[block].exit.kind) {
        return;
    }
    for index in 0..function.blocks[block].exit.edges.len() {
        if !members.contains(function.blocks[block].exit.edges[index].to) {
            let landing = function.add_block(&[]);
            let edge = std::mem::replace(&mut function.blocks[block].exit.edges[index], Edge::new(landing, &[]));
            let mut code = function.at(landing);
            code.effect(Op::LeaveWords, &[]);
            code.exit(Exit::along(ExitKind::Jump, edge));
        }
    }
}

fn end_at_effects(function: &mut Function, block: BlockId, widths: &Widths) {
    let body = &function.blocks[block].body;
    let length = body.len();
    // An advance is one effect, at its end.
    let ends_with_effect: Vec<_> = (0..length)
        .map(|at| is_effect(function, &body[at], widths) && widths.as_advance(function, &body[at..]).is_none())
        .collect();
    for index in (0..length).rev() {
        let before_stop = index + 1 == length && stops_words(function.blocks[block].exit.kind);
        if before_stop || ends_with_effect[index] {
            split_block(function, block, index + 1);
        }
    }
}

/// Whether an instruction cannot be done over again. A sleep in words can, since it only changes a register.
fn is_effect(function: &Function, inst: &Inst, widths: &Widths) -> bool {
    match inst.op {
        Op::Routine(Routine::SetCell, _) => true,
        Op::Routine(..) | Op::Sleep(_) => !widths.takes_words(function, inst),
        Op::Await(_) | Op::FinalTime(_) | Op::Skip(_) | Op::LeaveLoop(_) => false,
        op => !op.is_removable(),
    }
}
