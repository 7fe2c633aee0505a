//! Which values can stay in registers.
//!
//! Native code is entered at many points: the start, after each wait, at the start of a task, and from
//! another *piece* of a function too long to compile at once. A *stretch* is the code that can only be
//! reached through one such point, or through one merge of several. A value that is used only in the
//! stretch that defines it stays in a register; any other has a home in the frame.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{BlockId, ExitKind, Function, Graph, Op, Placement, Value};

use super::regions::{Regions, region_entered_at};

/// About how many instructions go in one native function, since register allocation is superlinear.
pub(super) const PIECE_SIZE: usize = 600;

/// A stretch, named by where it starts: a block, and how many of its instructions have run.
pub(crate) type Stretch = (BlockId, usize);

/// A point where native code can be entered.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) piece: u32,
    pub(crate) index: u32,
}

impl Entry {
    pub(crate) const INDEX_BITS: u32 = 13;

    pub(crate) fn number(self) -> u32 {
        self.piece << Self::INDEX_BITS | self.index
    }
}

/// A part of a function that is compiled as one native function.
pub(crate) struct Piece {
    /// Its blocks in reverse postorder. For a word form, only those that enter it: the general form has the rest too.
    pub(crate) blocks: Vec<BlockId>,
    /// For a word form, the number of its region.
    pub(crate) region: Option<u32>,
}

pub(crate) struct Stretches {
    pub(crate) pieces: Vec<Piece>,
    pub(crate) piece_of: SecondaryMap<BlockId, u32>,
    /// For the blocks that are entered from outside their piece, or by the scheduler.
    pub(crate) entries: SecondaryMap<BlockId, Option<Entry>>,
    /// The blocks that are no entry, and that only one edge leads to.
    pub(crate) follows_one_block: EntitySet<BlockId>,
    /// The stretch that each block starts in.
    pub(crate) at_start: SecondaryMap<BlockId, Stretch>,
    /// The stretch that defines each value; nothing for one that is made anew at each use.
    pub(crate) defining: SecondaryMap<Value, Option<Stretch>>,
    /// The operation behind each value that is made anew at each use.
    pub(crate) remade: SecondaryMap<Value, Option<Op>>,
    homed: EntitySet<Value>,
}

/// Whether an operation's result costs no more to make again than to load.
pub(crate) fn is_remade(op: Op) -> bool {
    matches!(op, Op::Const(_) | Op::Tick | Op::Global(_)) || op.placement() == Some(Placement::Frame)
}

impl Stretches {
    pub(super) fn of(
        function: &Function,
        graph: &Graph,
        regions: Option<&Regions>,
        suspends: impl Fn(Op) -> bool,
    ) -> Self {
        let (pieces, piece_of, entries, follows_one_block, at_start, defining, remade, homed) = Default::default();
        let mut stretches = Self { pieces, piece_of, entries, follows_one_block, at_start, defining, remade, homed };
        stretches.cut_into_pieces(function, graph);
        stretches.find_entries(function, graph, regions);
        stretches.find_starts(function, graph, &suspends);
        for &id in &graph.order {
            let block = &function.blocks[id];
            let mut current = stretches.at_start[id];
            if graph.predecessors[id].len() == 1 && stretches.entries[id].is_none() {
                stretches.follows_one_block.insert(id);
            }
            for &param in &block.params {
                stretches.defining[param] = Some(current);
                if stretches.entries[id].is_some() {
                    stretches.homed.insert(param);
                }
            }
            for (index, inst) in block.body.iter().enumerate() {
                inst.args.iter().for_each(|&value| stretches.use_in(value, current));
                if suspends(inst.op) {
                    current = (id, index + 1);
                }
                for &result in &inst.results {
                    if is_remade(inst.op) {
                        stretches.remade[result] = Some(inst.op)
                    } else {
                        stretches.defining[result] = Some(current)
                    }
                }
            }
            block.exit.uses().for_each(|value| stretches.use_in(value, current));
        }
        stretches
    }

    pub(super) fn needs_home(&self, value: Value) -> bool {
        self.homed.contains(value)
    }

    fn use_in(&mut self, value: Value, stretch: Stretch) {
        if self.defining[value].is_some_and(|home| home != stretch) {
            self.homed.insert(value);
        }
    }

    fn cut_into_pieces(&mut self, function: &Function, graph: &Graph) {
        let (mut general, mut size) = (0, usize::MAX);
        for &block in &graph.order {
            let region = region_entered_at(&function.blocks[block]);
            let known = match region {
                Some(_) => self.pieces.iter().rposition(|piece| piece.region == region),
                None => (size <= PIECE_SIZE).then_some(general),
            };
            let piece = known.unwrap_or(self.pieces.len());
            if known.is_none() {
                self.pieces.push(Piece { blocks: Vec::new(), region });
            }
            if region.is_none() {
                size = if known.is_some() { size } else { 0 } + function.blocks[block].size();
                general = piece;
            }
            self.piece_of[block] = piece as u32;
            self.pieces[piece].blocks.push(block);
        }
    }

    fn find_entries(&mut self, function: &Function, graph: &Graph, regions: Option<&Regions>) {
        let mut entered = EntitySet::new();
        entered.insert(Function::ENTRY);
        for &block in &graph.order {
            let exit = &function.blocks[block].exit;
            for (index, target) in exit.targets().enumerate() {
                if self.piece_of[target] != self.piece_of[block] || exit.kind == ExitKind::Fork && index > 0 {
                    entered.insert(target);
                }
            }
        }
        // A word form can leave at the start of any of its blocks.
        entered.extend(regions.into_iter().flat_map(|regions| regions.blocks.iter().flatten().copied()));
        for (piece, Piece { blocks, .. }) in (0..).zip(&self.pieces) {
            for (index, &block) in (0..).zip(blocks.iter().filter(|&&block| entered.contains(block))) {
                self.entries[block] = Some(Entry { piece, index });
            }
        }
    }

    fn find_starts(&mut self, function: &Function, graph: &Graph, suspends: impl Fn(Op) -> bool) {
        let mut last_wait = SecondaryMap::new();
        for &id in &graph.order {
            last_wait[id] = function.blocks[id].body.iter().rposition(|inst| suspends(inst.op)).map(|at| (id, at + 1));
        }
        let mut at_end = SecondaryMap::<_, Option<Stretch>>::new();
        let mut starts_anew = EntitySet::new();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in &graph.order {
                let mut arriving = graph.predecessors[id].iter().filter_map(|&from| at_end[from]);
                let first = arriving.next();
                if self.entries[id].is_some() || arriving.any(|other| Some(other) != first) {
                    starts_anew.insert(id);
                }
                self.at_start[id] = first.filter(|_| !starts_anew.contains(id)).unwrap_or((id, 0));
                let end = last_wait[id].or(Some(self.at_start[id]));
                changed |= std::mem::replace(&mut at_end[id], end) != end;
            }
        }
    }
}
