//! Which blocks each word form covers, and what it needs to know about their values.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{Block, BlockId, ExitKind, Function, Graph, Op, Value};

use crate::analysis::liveness::live_in;
use crate::analysis::widths::Widths;

/// Whether only the general form can take an exit.
pub(crate) fn stops_words(kind: ExitKind) -> bool {
    match kind {
        ExitKind::Jump | ExitKind::Turn(_) | ExitKind::Branch | ExitKind::Return | ExitKind::Unreachable => false,
        ExitKind::Fork
        | ExitKind::EndTask
        | ExitKind::Cancel
        | ExitKind::Fault(..)
        | ExitKind::Idle(_)
        | ExitKind::GiveUp => true,
    }
}

/// Whether a word form leaves a whole block to the general form.
pub(crate) fn is_left_to_general_form(block: &Block) -> bool {
    stops_words(block.exit.kind) || block.body.iter().any(|inst| inst.op == Op::LeaveWords)
}

/// The number of the region that a block is an entry to.
pub(crate) fn region_entered_at(block: &Block) -> Option<u32> {
    if let Op::EnterWords(number) = block.body.first()?.op { Some(number) } else { None }
}

/// The word forms of one function.
pub(crate) struct Regions {
    /// The blocks of each, in reverse postorder.
    pub(crate) blocks: Vec<Vec<BlockId>>,
    pub(crate) live_in: SecondaryMap<BlockId, Vec<Value>>,
    pub(crate) widths: Widths,
    /// The entries that are the headers of loops.
    pub(crate) headers: EntitySet<BlockId>,
}

impl Regions {
    /// Gives nothing for a function with no word form.
    pub(super) fn of(function: &Function, graph: &Graph) -> Option<Self> {
        let entries = graph.order.iter().filter_map(|&id| Some((id, region_entered_at(&function.blocks[id])?)));
        let mut pending: Vec<_> = entries.collect();
        let count = pending.iter().map(|&(_, number)| number).max()? + 1;
        let mut headers = EntitySet::new();
        headers.extend(pending.iter().map(|&(id, _)| id).filter(|&id| graph.is_header(id)));
        let mut region_of = SecondaryMap::<BlockId, Option<u32>>::new();
        while let Some((id, number)) = pending.pop() {
            let block = &function.blocks[id];
            if region_of[id].replace(number).is_none() && !is_left_to_general_form(block) {
                pending.extend(block.exit.targets().map(|target| (target, number)));
            }
        }
        let mut blocks = vec![Vec::new(); count as usize];
        for &id in &graph.order {
            if let Some(number) = region_of[id] {
                blocks[number as usize].push(id);
            }
        }
        Some(Self { blocks, live_in: live_in(function, graph), widths: Widths::of(function, graph), headers })
    }
}
