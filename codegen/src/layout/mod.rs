//! Where everything goes: frames, task slots, and the values that must outlast a wait.
//!
//! There is no recursion, so all of it is fixed at compile time. A frame holds the caller's resume point,
//! the arguments, the function's own storage, and then the frames of its callees: overlaid where they run
//! one after another, side by side where they run in different tasks. Slots are shared out in the same way.

mod prepare;
mod regions;
mod stretches;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{
    BlockId, ExitKind, FuncId, Function, Graph, Inst, Module, Op, Placement, Site, TaskId, Tasks, Value,
};
use stopwatch_rtlib::abi;

pub(crate) use self::prepare::prepare;
pub(crate) use self::regions::{Regions, is_left_to_general_form, stops_words};
pub(crate) use self::stretches::{Entry, Piece, Stretch, Stretches, is_remade};
use crate::analysis::sharing::{beside_other_tasks, own_objects};

/// The room for a value of any type. The collector looks for references at these intervals.
pub(crate) const VALUE_BYTES: u64 = 16;
/// Where a frame's arguments start, and later its results.
pub(crate) const ARGUMENTS: u64 = size_of::<abi::Resume>() as u64;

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
    beside_other_tasks: EntitySet<FuncId>,
}

/// The layout of one function.
pub(crate) struct Frame {
    pub(crate) tasks: Tasks,
    pub(crate) stretches: Stretches,
    /// Its word forms, if it has any.
    pub(crate) regions: Option<Regions>,
    own_objects: EntitySet<Value>,
    /// Whether a call of it can return before it has finished.
    pub(crate) waits: bool,
    /// Whether it reports the site of its call.
    pub(crate) needs_site: bool,
    /// Where each value that outlasts a wait is kept.
    pub(crate) homes: SecondaryMap<Value, Option<u64>>,
    /// Where each object that lives in the frame is.
    pub(crate) objects: SecondaryMap<Value, Option<u64>>,
    /// Where each fork counts its unfinished tasks.
    pub(crate) counters: FxHashMap<BlockId, u64>,
    /// What each task needs for its callees and subtasks.
    pub(crate) needs: SecondaryMap<TaskId, Extent>,
    /// Where each task's share starts: bytes from the frame's start, and slots from its parent's slot.
    pub(crate) starts: SecondaryMap<TaskId, Extent>,
    /// What each fork's tasks need together.
    pub(crate) forks: FxHashMap<BlockId, Extent>,
    /// What a call of it needs.
    pub(crate) whole: Extent,
}

impl Layout {
    pub(crate) fn of(module: &Module) -> Self {
        let order = module.callees_first();
        let any = |test: fn(Op) -> bool| order.iter().any(|&id| module.functions[id].insts().any(|inst| test(inst.op)));
        let (has_waiters, has_skips) = (any(|op| matches!(op, Op::Await(_))), any(|op| matches!(op, Op::Skip(_))));
        let beside_other_tasks = beside_other_tasks(module, &order);
        let mut layout =
            Self { order: order.clone(), frames: FxHashMap::default(), has_waiters, has_skips, beside_other_tasks };
        for id in order {
            let frame = layout.lay_out(&module.functions[id]);
            layout.frames.insert(id, frame);
        }
        layout
    }

    pub(crate) fn frame(&self, function: FuncId) -> &Frame {
        &self.frames[&function]
    }

    /// Whether another task could see or change an object while this block of a function uses it.
    pub(crate) fn is_shared(&self, function: FuncId, block: BlockId, object: Value) -> bool {
        let frame = self.frame(function);
        let is_alone = !self.beside_other_tasks.contains(function) && frame.tasks.of_block[block] == Tasks::ROOT;
        !is_alone && !frame.own_objects.contains(object)
    }

    /// Whether the native function can return in the middle of this operation, and be resumed after it.
    pub(crate) fn suspends(&self, op: Op) -> bool {
        use Op::*;
        match op {
            SleepUntil(_) | Sleep(_) | Routine(..) | Await(_) | Key(_) | Skip(_) | Poll => true,
            Split => self.has_waiters,
            Call(callee, _) => self.frame(callee).waits,
            Const(_) | Tick | Add | Sub | Monus | Scale | Mul | Quotient | Below | Equal | Select | ToWord
            | ToNumber | Ceiling | Wrap(_) | Is(_) | Unwrap(_) | NewClosure(_) | Capture(_) | NewVariable(_)
            | Global(_) | IsSet | Load | Store | NewBox(_) | Read | Write | Length | Element | NewCell(_)
            | NewWatch(_) | Start | Stop | Time | FewerSplits | Now | Out | Try(_) | Compute(_) | Guard(_) | Fits
            | BurnFuel | ResetFuel | FinalTime(_) | LeaveLoop(_) | EnterWords(_) | LeaveWords | Line | Get(_)
            | Set(_) => false,
            AdaptFuel { .. } => false,
        }
    }

    fn lay_out(&self, function: &Function) -> Frame {
        let graph = Graph::of(function);
        let tasks = Tasks::of(function, &graph);
        let (regions, own_objects) = (Regions::of(function, &graph), own_objects(function, &graph, &tasks));
        let stretches = Stretches::of(function, &graph, regions.as_ref(), |op| self.suspends(op));
        let blocks = || graph.order.iter().map(|&id| (id, &function.blocks[id]));
        let waits = blocks().any(|(_, block)| {
            matches!(block.exit.kind, ExitKind::Fork | ExitKind::Idle(_))
                || block.body.iter().any(|inst| self.suspends(inst.op))
        });
        let needs_site = blocks().any(|(_, block)| {
            matches!(block.exit.kind, ExitKind::Fault(_, Site::Caller) | ExitKind::Idle(Site::Caller))
                || block.body.iter().any(|inst| match inst.op {
                    Op::Call(callee, site) => site == Site::Caller && self.frame(callee).needs_site,
                    mut op => op.site_mut().is_some_and(|site| *site == Site::Caller),
                })
        });

        let mut end = ARGUMENTS + VALUE_BYTES * function.params().len().max(function.results.len()) as u64;
        let mut reserve = |bytes: u64| {
            end += bytes;
            end - bytes
        };
        let (mut homes, mut objects, mut counters) = (SecondaryMap::new(), SecondaryMap::new(), FxHashMap::default());
        for (index, &param) in (0..).zip(function.params()) {
            homes[param] = Some(ARGUMENTS + index * VALUE_BYTES);
        }
        for (id, block) in blocks() {
            for inst in block.body.iter().filter(|inst| inst.op.placement() == Some(Placement::Frame)) {
                objects[inst.result()] = Some(reserve(object_bytes(inst)));
            }
            for value in block.definitions().filter(|&value| stretches.needs_home(value)) {
                homes[value].get_or_insert_with(|| reserve(VALUE_BYTES));
            }
            if block.exit.kind == ExitKind::Fork {
                counters.insert(id, reserve(VALUE_BYTES));
            }
        }

        let (needs, starts, forks) = Default::default();
        let whole = Extent { bytes: end.next_multiple_of(align_of::<abi::Resume>() as u64), slots: 0 };
        let mut frame = Frame {
            tasks,
            stretches,
            regions,
            own_objects,
            waits,
            needs_site,
            homes,
            objects,
            counters,
            needs,
            starts,
            forks,
            whole,
        };
        self.share_out(function, &mut frame);
        frame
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

/// The size of the object that an instruction makes.
pub(crate) fn object_bytes(inst: &Inst) -> u64 {
    match inst.op {
        Op::NewWatch(_) => size_of::<abi::Watch>() as u64,
        Op::NewVariable(_) => size_of::<abi::Variable>() as u64,
        Op::NewBox(_) => size_of::<abi::NumberBox>() as u64,
        Op::NewCell(_) => size_of::<abi::Cell>() as u64,
        Op::NewClosure(_) => VALUE_BYTES * inst.args.len() as u64,
        op => unreachable!("{op:?} makes no object"),
    }
}
