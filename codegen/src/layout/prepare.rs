//! The last changes to the IR, which native code needs at every optimisation level.

use std::collections::BTreeSet;

use stopwatch_frontend::ir::{BlockId, ExitKind, Function, FunctionKind, Inst, Module, Op, Placement, Values};

use super::fragments::FRAGMENT_SIZE;
use super::split::split_live_ranges;
use crate::Options;
use crate::edit::split_block;

pub(crate) fn prepare(module: &mut Module, options: Options) {
    for id in module.callees_first() {
        let function = &mut module.functions[id];
        if options.debug_info {
            poll_at_joins(function);
        }
        for block in function.blocks.keys() {
            cut_if_long(function, block);
        }
        for block in function.blocks.values_mut() {
            poll_before_allocating(&mut block.body);
        }
        if function.kind == FunctionKind::Specialised {
            split_live_ranges(function);
        }
    }
}

/// For a debugger each task has a native stack. Whichever task ends a `parallel`, the parent's must go on with it.
fn poll_at_joins(function: &mut Function) {
    let exits = function.blocks.values().map(|block| &block.exit);
    let endings = exits.filter(|exit| matches!(exit.kind, ExitKind::EndTask | ExitKind::Cancel));
    let joins: BTreeSet<BlockId> = endings.flat_map(|exit| exit.targets()).collect();
    for join in joins {
        let poll = Inst { op: Op::Poll, args: Values::new(), results: Values::new(), span: function.span };
        function.blocks[join].body.insert(0, poll);
    }
}

/// A block must fit in one fragment of native code.
fn cut_if_long(function: &mut Function, id: BlockId) {
    while let Some(cut) = function.blocks[id].body.len().checked_sub(FRAGMENT_SIZE).filter(|&cut| cut > 0) {
        split_block(function, id, cut);
        // As it goes, so that a block of millions is never held twice.
        let rest = &mut function.blocks[id].body;
        rest.shrink_to(if rest.len() < rest.capacity() / 8 * 7 { 0 } else { rest.capacity() });
    }
}

/// Allocation never collects. The collector runs at a poll, where every live reference is in a frame.
fn poll_before_allocating(body: &mut Vec<Inst>) {
    // Wherever a cell is, it may come to need watches on the heap.
    let allocates = |inst: &Inst| inst.op.placement() == Some(Placement::Heap) || matches!(inst.op, Op::NewCell(_));
    if let Some(first) = body.iter().position(allocates) {
        body.insert(first, Inst { op: Op::Poll, args: Values::new(), results: Values::new(), span: body[first].span });
    }
}
