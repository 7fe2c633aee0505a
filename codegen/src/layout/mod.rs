//! Where everything goes: frames, task slots, and the values that must outlast a wait.
//!
//! There is no recursion, so all of it is fixed at compile time. A frame holds the caller's resume point,
//! the arguments, the function's own storage, and then the frames of its callees: overlaid where they run
//! one after another, side by side where they run in different tasks. Slots are shared out in the same way.

mod fragments;
mod prepare;
mod spills;
mod split;
mod stack_map;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{
    BlockId, Effects, ExitKind, FuncId, Function, FunctionKind, Graph, Inst, Module, Op, Placement, Routine, Site,
    SpillSlot, TaskId, Tasks, Value,
};
use stopwatch_rtlib::abi;

pub(crate) use self::fragments::{Entry, Fragments};
pub(crate) use self::prepare::prepare;
pub(crate) use self::spills::is_rematerialised;
use self::spills::spilled_values;
use self::stack_map::StackMap;
use crate::Error;
use crate::analysis::loops::{depths, repeated_blocks};
use crate::analysis::{definitions, has_fork};
use crate::runtime::{MAX_RESHAPED_SIZE, VALUE_BYTES, object_bytes};

/// Where a frame's arguments start, and later its results.
const ARGUMENTS: u64 = size_of::<abi::Resume>() as u64;

/// What a call of one of the runtime's routines needs.
const ROUTINE: Extent = Extent { bytes: ARGUMENTS + abi::ROUTINE_VALUES as u64 * VALUE_BYTES, slots: 1 };

/// The frame bytes and slots that a task needs at its peak, or where its share of them starts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    pub(crate) bytes: u64,
    pub(crate) slots: u64,
}

impl Extent {
    fn beside(self, other: Self) -> Self {
        Self { bytes: self.bytes.saturating_add(other.bytes), slots: self.slots + other.slots }
    }

    fn or(self, other: Self) -> Self {
        Self { bytes: self.bytes.max(other.bytes), slots: self.slots.max(other.slots) }
    }
}

/// The layout of every reachable function.
pub(crate) struct Layout {
    /// The functions, callees first.
    pub(crate) order: Vec<FuncId>,
    frames: FxHashMap<FuncId, Frame>,
    /// Whether any task can wait for splits, so that a split may hand over.
    pub(crate) has_waiters: bool,
    /// Whether any loop may be skipped, so that the runtime may want to hear of each use of a watch.
    pub(crate) has_skips: bool,
    /// Whether a loop that reads boxes may be surveyed while another task changes one.
    pub(crate) surveys_boxes: bool,
    /// The functions that a loop can call.
    repeated: EntitySet<FuncId>,
    /// Whether the collector can ever run.
    pub(crate) collects: bool,
}

/// Where a function keeps its own things, as offsets in its frame.
#[derive(Default)]
pub(crate) struct Storage {
    /// For each value that is live where native code is entered.
    pub(crate) spills: SecondaryMap<Value, Option<u64>>,
    /// For each slot that the IR names.
    pub(crate) slots: SecondaryMap<SpillSlot, u64>,
    /// For each object that lives in the frame.
    pub(crate) objects: SecondaryMap<Value, Option<u64>>,
    /// Where each fork counts its unfinished tasks.
    pub(crate) counters: FxHashMap<BlockId, u64>,
    end: u64,
}

/// The layout of one function.
pub(crate) struct Frame {
    pub(crate) tasks: Tasks,
    pub(crate) fragments: Fragments,
    pub(crate) storage: Storage,
    pub(crate) stack_map: StackMap,
    /// The blocks that are no entry, and that only one edge leads to.
    pub(crate) follows_one_block: EntitySet<BlockId>,
    /// How many loops each block is in.
    pub(crate) loop_depths: SecondaryMap<BlockId, usize>,
    /// Whether it has a loop that is not cold.
    has_hot_loop: bool,
    /// Whether a call of it can return before it has finished.
    pub(crate) waits: bool,
    /// Whether it reports the site of its call.
    pub(crate) needs_site: bool,
    /// What each task needs for its callees and subtasks.
    pub(crate) needs: SecondaryMap<TaskId, Extent>,
    /// Where each task's share starts: bytes from the frame's start, and slots from its parent's slot.
    pub(crate) starts: SecondaryMap<TaskId, Extent>,
    /// What each fork's tasks need together.
    pub(crate) forks: FxHashMap<BlockId, Extent>,
    /// What a call of it needs.
    pub(crate) whole: Extent,
}

/// Where a frame has its argument, and later its result, of some index.
pub(crate) fn argument_offset(index: usize) -> u64 {
    ARGUMENTS + index as u64 * VALUE_BYTES
}

impl Storage {
    fn of(function: &Function, graph: &Graph, spilled: &EntitySet<Value>) -> Self {
        let mut storage =
            Self { end: argument_offset(function.params().len().max(function.results.len())), ..Self::default() };
        // A specialised function sets its results one by one, and they would overwrite its arguments.
        if function.kind != FunctionKind::Specialised {
            for (index, &param) in function.params().iter().enumerate().filter(|&(_, &param)| spilled.contains(param)) {
                storage.spills[param] = Some(argument_offset(index));
            }
        }
        for slot in function.slots.keys() {
            storage.slots[slot] = storage.reserve(VALUE_BYTES);
        }
        for &id in &graph.order {
            let block = &function.blocks[id];
            let is_in_frame =
                |inst: &&Inst| inst.op.placement() == Some(Placement::Frame) || matches!(inst.op, Op::Reserve(_));
            for inst in block.body.iter().filter(is_in_frame) {
                storage.objects[inst.result()] = Some(storage.reserve(object_bytes(inst)));
            }
            for value in block.definitions().filter(|&value| spilled.contains(value)) {
                storage.spills[value] = storage.spills[value].or_else(|| Some(storage.reserve(VALUE_BYTES)));
            }
            if block.exit.kind == ExitKind::Fork {
                let counter = storage.reserve(VALUE_BYTES);
                storage.counters.insert(id, counter);
            }
        }
        storage
    }

    fn reserve(&mut self, bytes: u64) -> u64 {
        self.end += bytes;
        self.end - bytes
    }
}

impl Layout {
    pub(crate) fn of(module: &Module) -> Result<Self, Error> {
        let order = module.callees_first();
        let functions = || order.iter().map(|&id| &module.functions[id]);
        let any = |test: fn(Op) -> bool| functions().any(|function| function.insts().any(|inst| test(inst.op)));
        let has_skips = any(|op| matches!(op, Op::Skip(_)));
        let mut layout = Self {
            order: order.clone(),
            frames: FxHashMap::default(),
            has_waiters: any(|op| matches!(op, Op::Await(_))),
            has_skips,
            repeated: EntitySet::new(),
            surveys_boxes: has_skips && functions().any(has_fork) && functions().any(skips_over_boxes),
            collects: any(|op| matches!(op, Op::Poll | Op::Routine(Routine::NewTable, _))),
        };
        for &id in &order {
            let frame = layout.lay_out(&module.functions[id])?;
            layout.frames.insert(id, frame);
        }
        for &id in order.iter().rev() {
            let (function, is_repeated) = (&module.functions[id], layout.repeated.contains(id));
            let in_loops = if is_repeated { Default::default() } else { repeated_blocks(function) };
            let blocks = function.blocks.iter().filter(|(id, _)| is_repeated || in_loops.contains(id));
            layout.repeated.extend(blocks.flat_map(|(_, block)| block.callees()));
        }
        Ok(layout)
    }

    /// Whether some block of a fragment may run often.
    pub(crate) fn is_hot(&self, module: &Module, id: FuncId, fragment: usize) -> bool {
        let (function, frame) = (&module.functions[id], self.frame(id));
        let may_repeat = frame.has_hot_loop || self.repeated.contains(id);
        may_repeat && frame.fragments.blocks[fragment].iter().any(|&block| !function.blocks[block].cold)
    }

    pub(crate) fn frame(&self, function: FuncId) -> &Frame {
        &self.frames[&function]
    }

    /// Whether the native function can return in the middle of this operation, and be resumed after it.
    pub(crate) fn suspends(&self, op: Op) -> bool {
        match op {
            Op::Split => self.has_waiters,
            Op::Release => false,
            Op::Call(callee, _) => self.frame(callee).waits,
            _ => op.effects().contains(Effects::SUSPENDS),
        }
    }

    fn lay_out(&self, function: &Function) -> Result<Frame, Error> {
        let graph = Graph::of(function);
        let (tasks, fragments) = (Tasks::of(function, &graph), Fragments::of(function, &graph));
        let storage =
            Storage::of(function, &graph, &spilled_values(function, &graph, &fragments, |op| self.suspends(op)));
        let blocks = || graph.order.iter().map(|&id| &function.blocks[id]);
        let waits = blocks().any(|block| {
            matches!(block.exit.kind, ExitKind::Fork | ExitKind::Idle(_))
                || block.body.iter().any(|inst| self.suspends(inst.op))
        });
        let needs_site = blocks().any(|block| {
            matches!(block.exit.kind, ExitKind::Fault(_, Site::Caller) | ExitKind::Idle(Site::Caller))
                || block.body.iter().any(|inst| match inst.op {
                    Op::Call(callee, site) => site == Site::Caller && self.frame(callee).needs_site,
                    mut op => op.site_mut().is_some_and(|site| *site == Site::Caller),
                })
        });
        let stack_map =
            if self.collects && waits { StackMap::of(function, &graph, &storage) } else { Some(StackMap::default()) };
        let stack_map =
            stack_map.ok_or_else(|| Error::internal(format!("the frame of {} is too large", function.name)))?;
        let mut follows_one_block = EntitySet::new();
        follows_one_block.extend(
            graph
                .order
                .iter()
                .copied()
                .filter(|&id| graph.predecessors[id].len() == 1 && fragments.entries[id].is_none()),
        );

        let loop_depths = if function.size() <= MAX_RESHAPED_SIZE { depths(&graph) } else { SecondaryMap::new() };
        let goes_back = |id: BlockId, to: BlockId| {
            graph.goes_back(id, to) && !function.blocks[id].cold && !function.blocks[to].cold
        };
        let has_hot_loop = graph.order.iter().any(|&id| function.blocks[id].exit.targets().any(|to| goes_back(id, to)));
        let (needs, starts, forks) = Default::default();
        let whole = Extent { bytes: storage.end.next_multiple_of(align_of::<abi::Resume>() as u64), slots: 0 };
        let mut frame = Frame {
            tasks,
            fragments,
            storage,
            stack_map,
            follows_one_block,
            loop_depths,
            has_hot_loop,
            waits,
            needs_site,
            needs,
            starts,
            forks,
            whole,
        };
        self.share_out(function, &mut frame);
        Ok(frame)
    }

    /// Gives each task its part of the frame, after the function's own storage, and its slots.
    fn share_out(&self, function: &Function, frame: &mut Frame) {
        let tasks = &frame.tasks;
        for (id, task) in tasks.all.iter().rev() {
            let mut most = Extent { bytes: 0, slots: 1 };
            for &block in &task.blocks {
                most = function.blocks[block].callees().fold(most, |most, callee| most.or(self.frame(callee).whole));
                if function.blocks[block].body.iter().any(|inst| matches!(inst.op, Op::Routine(..))) {
                    most = most.or(ROUTINE);
                }
                let mut together = Extent::default();
                for subtask in tasks.forked_by(function, block) {
                    frame.starts[subtask] = together;
                    together = together.beside(frame.needs[subtask]);
                }
                if together.slots > 0 {
                    frame.forks.insert(block, together);
                }
                most = most.or(together);
            }
            frame.needs[id] = most;
        }
        frame.starts[Tasks::ROOT] = frame.whole;
        for id in tasks.all.keys().skip(1) {
            frame.starts[id].bytes = frame.starts[id].bytes.saturating_add(frame.starts[tasks.parent(id)].bytes);
        }
        frame.whole = frame.whole.beside(frame.needs[Tasks::ROOT]);
    }
}

/// Whether a function has a loop that may be skipped, and may read a box or a cell.
fn skips_over_boxes(function: &Function) -> bool {
    let skips: Vec<_> =
        function.insts().filter(|inst| matches!(inst.op, Op::Skip(_))).map(|skip| skip.args[0]).collect();
    let made_by = if skips.is_empty() { SecondaryMap::new() } else { definitions(function) };
    skips.into_iter().any(|reads_boxes| !matches!(made_by[reads_boxes], Some((Op::Const(0), _))))
}
