//! Cuts a long function into fragments, each of which is compiled as one native function, and numbers their entries.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{BlockId, ExitKind, Function, FunctionKind, Graph};

/// About how many instructions go in one fragment, since register allocation is superlinear.
pub(super) const FRAGMENT_SIZE: usize = 600;

/// A point where native code can be entered.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) fragment: u32,
    pub(crate) index: u32,
}

impl Entry {
    pub(crate) const INDEX_BITS: u32 = 13;

    pub(crate) fn number(self) -> u32 {
        self.fragment << Self::INDEX_BITS | self.index
    }
}

pub(crate) struct Fragments {
    /// The blocks of each, in reverse postorder.
    pub(crate) blocks: Vec<Vec<BlockId>>,
    /// For the blocks that are entered by a call, from another fragment, or by the scheduler.
    pub(crate) entries: SecondaryMap<BlockId, Option<Entry>>,
}

impl Fragments {
    pub(super) fn of(function: &Function, graph: &Graph) -> Self {
        // A specialised function is whole, since its values must stay in registers. Elsewhere the hot blocks are together.
        let room = if function.kind == FunctionKind::Specialised { usize::MAX } else { FRAGMENT_SIZE };
        let mut hot_first = graph.order.clone();
        hot_first.sort_by_key(|&block| function.blocks[block].cold);
        let (mut fragment_of, mut last, mut size) = (SecondaryMap::<BlockId, usize>::new(), 0, 0);
        for block in hot_first {
            if size > room {
                (last, size) = (last + 1, 0);
            }
            (fragment_of[block], size) = (last, size + function.blocks[block].size());
        }

        let mut entered = EntitySet::new();
        entered.insert(Function::ENTRY);
        let mut blocks = vec![Vec::new(); last + 1];
        for &block in &graph.order {
            blocks[fragment_of[block]].push(block);
            let exit = &function.blocks[block].exit;
            for (index, target) in exit.targets().enumerate() {
                if fragment_of[target] != fragment_of[block] || exit.kind == ExitKind::Fork && index > 0 {
                    entered.insert(target);
                }
            }
        }
        let mut entries = SecondaryMap::new();
        for (fragment, blocks) in (0..).zip(&blocks) {
            for (index, &block) in (0..).zip(blocks.iter().filter(|&&block| entered.contains(block))) {
                entries[block] = Some(Entry { fragment, index });
            }
        }
        Self { blocks, entries }
    }
}
