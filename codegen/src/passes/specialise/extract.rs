//! Copies a hot region into a function that can hand over to the original at any moment.
//!
//! ```text
//! b1(i): sleep i                      b1(i, left): checkpoint point1 i, left
//!        write x, i                                rest = spend left, i
//!        check (i < n)        =>                   write x, i
//!        turn -> b1(j)                             checkpoint point2 i, rest
//!                                                  guard (i < n)
//!                                                  turn -> b1(j, rest)
//! ```
//!
//! A checkpoint names a point of the original, and lists the region's values that are live there. One follows each
//! effect that cannot be done twice. So when a guard fails, nothing has happened since the latest checkpoint, and the
//! original can go on from there. It raises the fault, if that is why the guard failed.

use std::collections::BTreeSet;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use stopwatch_frontend::ir::{
    BlockId, CheckpointId, Cursor, Edge, Effects, Exit, ExitKind, FastPath, Function, FunctionKind, Graph, Inst, Op,
    Routine, Tasks, Type, Unit, Value,
};

use super::budget::Budget;
use super::cells;
use super::regions::{Region, set_apart};
use crate::analysis::defining_insts;
use crate::analysis::effects::Summaries;
use crate::analysis::liveness::{LiveValues, live_in};
use crate::analysis::sharing::own_objects;
use crate::edit::keep;
use crate::edit::ssa::promote_locals_in_place;

/// The effects on things that other tasks may share.
const ON_OBJECTS: Effects = Effects::TESTS_VARIABLE
    .union(Effects::ASSIGNS)
    .union(Effects::READS_BOX)
    .union(Effects::WRITES_BOX)
    .union(Effects::READS_WATCH)
    .union(Effects::CHANGES_WATCH);

/// How a specialised function belongs to the general one, which is its host.
pub(crate) struct Link {
    pub(super) region: Region,
    /// The host's values that the function takes, before those for the parameters of the region's first block.
    pub(super) inputs: Vec<Value>,
    /// The first is the function's entry, where it has done nothing yet, and lists nothing.
    pub(super) points: PrimaryMap<CheckpointId, ResumePoint>,
}

/// A place in the host, and the values that its checkpoint lists there. Any budget comes after them.
pub(super) struct ResumePoint {
    pub(super) block: BlockId,
    pub(super) index: usize,
    pub(super) values: Vec<Value>,
}

/// What extraction must know of the rest of the program.
pub(crate) struct Surroundings<'a> {
    pub(crate) summaries: &'a Summaries,
    /// The unit that each of the host's numbers is likely to fit a word in.
    pub(crate) guess: &'a dyn Fn(Value) -> Option<Unit>,
    /// Whether the host may be called while another task is alive.
    pub(crate) is_beside_tasks: bool,
    /// Whether any task can wait for splits.
    pub(crate) has_waiters: bool,
}

/// The copies keep the numbers of the host's values.
pub(crate) fn extract(
    host: &mut Function,
    mut regions: Vec<Region>,
    around: &Surroundings<'_>,
) -> Vec<(Function, Link)> {
    regions.iter_mut().for_each(|region| set_apart(host, region));
    let graph = Graph::of(host);
    let tasks = Tasks::of(host, &graph);
    let (live_in, own_objects) = (live_in(host, &graph), own_objects(host, &graph, &tasks));
    let facts = HostFacts { host, made_by: defining_insts(host), graph, tasks, live_in, own_objects, around };
    regions.into_iter().map(|region| facts.copy(region)).collect()
}

struct HostFacts<'a> {
    host: &'a Function,
    made_by: SecondaryMap<Value, Option<&'a Inst>>,
    graph: Graph,
    tasks: Tasks,
    live_in: SecondaryMap<BlockId, Vec<Value>>,
    own_objects: EntitySet<Value>,
    around: &'a Surroundings<'a>,
}

impl HostFacts<'_> {
    fn copy(&self, region: Region) -> (Function, Link) {
        let host = self.host;
        let blocks = || region.iter().map(|&id| &host.blocks[id]);
        let mut function = Function::new(format!("{}.words", host.name), host.span, &[], vec![Type::Word]);
        (function.kind, function.types) = (FunctionKind::Specialised, host.types.clone());
        let (mut copies, mut own_values) = (SecondaryMap::new(), EntitySet::new());
        let copied: Vec<_> = region.iter().map(|_| function.add_block(&[])).collect();
        for (&id, &copy) in region.iter().zip(&copied) {
            (copies[id], function.blocks[copy].params) = (Some(copy), host.blocks[id].params.clone());
            own_values.extend(host.blocks[id].definitions());
        }
        let used = blocks().flat_map(|block| block.uses()).filter(|&value| !own_values.contains(value)).collect();
        let inputs = self.take_inputs(&mut function, used);
        let first: Vec<_> =
            host.blocks[region[0]].params.iter().map(|&param| function.types.push(host.types[param])).collect();
        function.blocks[Function::ENTRY].params = [&inputs[..], &first].concat().into();

        let mut points = PrimaryMap::new();
        let entry = points.push(ResumePoint { block: region[0], index: 0, values: Vec::new() });
        let mut code = function.at(Function::ENTRY);
        code.effect(Op::Checkpoint(entry), &[]);
        let budget = self.budget_unit(&region).map(|unit| Budget::begin(&mut code, unit));
        code.exit(Exit::jump(copied[0], &first));

        let is_alone = !self.around.is_beside_tasks && self.tasks.of_block[region[0]] == Tasks::ROOT;
        let mut in_time = EntitySet::new();
        for (&id, copy) in region.iter().zip(copied) {
            let live = LiveValues::of(host, &self.live_in, id);
            let (points, is_in_time) = (&mut points, in_time.contains(id));
            let mut copier = Copier {
                facts: self,
                code: function.at(copy),
                original: id,
                live,
                own_values: &own_values,
                points,
                budget,
                is_alone,
                is_in_time,
            };
            copier.body();
            if copier.is_in_time {
                in_time.extend(host.blocks[id].exit.targets().filter(|&next| self.graph.predecessors[next].len() == 1));
            }
            copier.exit(&copies);
        }
        promote_locals_in_place(&mut function);
        (function, Link { region, inputs, points })
    }

    /// Rematerialises the values from outside that are better known than passed, and gives the others.
    fn take_inputs(&self, function: &mut Function, used: BTreeSet<Value>) -> Vec<Value> {
        let is_constant =
            |value: Value| self.made_by[value].is_some_and(|inst| matches!(inst.op, Op::Const(_) | Op::Global(_)));
        let mut inputs = BTreeSet::new();
        for value in used {
            match self.made_by[value] {
                Some(inst) if is_constant(value) || inst.op == Op::Length && !is_constant(inst.args[0]) => {
                    inputs.extend(&inst.args);
                    function.blocks[Function::ENTRY].body.push(inst.clone());
                }
                _ => _ = inputs.insert(value),
            }
        }
        inputs.into_iter().collect()
    }

    fn is_whole(&self, value: Value) -> bool {
        (self.around.guess)(value) == Some(Unit::Seconds)
    }

    /// Whether an instruction uses a cell whose numbers are likely to be whole.
    fn uses_whole_cell(&self, inst: &Inst) -> bool {
        match inst.op {
            Op::Routine(Routine::GetCell, _) => self.is_whole(inst.result()),
            Op::Routine(Routine::SetCell, _) => self.is_whole(inst.args[1]),
            _ => false,
        }
    }

    /// What a region's budget counts; nothing if it needs none.
    fn budget_unit(&self, region: &Region) -> Option<Unit> {
        let insts = || region.iter().flat_map(|&id| &self.host.blocks[id].body);
        let sleeps = || insts().filter(|inst| matches!(inst.op, Op::Sleep(_)));
        let unit = if sleeps().all(|sleep| self.is_whole(sleep.args[0])) { Unit::Seconds } else { Unit::Nanos };
        (sleeps().next().is_some() || insts().any(|inst| self.uses_whole_cell(inst))).then_some(unit)
    }
}

/// Copies one block.
struct Copier<'a> {
    facts: &'a HostFacts<'a>,
    code: Cursor<'a>,
    original: BlockId,
    live: LiveValues,
    /// The values that the region defines. The host still has all others.
    own_values: &'a EntitySet<Value>,
    points: &'a mut PrimaryMap<CheckpointId, ResumePoint>,
    budget: Option<Budget>,
    /// Whether no other task is alive.
    is_alone: bool,
    /// Whether the budget is known not to be overdrawn.
    is_in_time: bool,
}

impl Copier<'_> {
    fn body(&mut self) {
        let HostFacts { host, graph, .. } = self.facts;
        // A loop that shows nothing must not run on for ever after its time is up.
        match self.budget.filter(|_| graph.is_header(self.original)) {
            Some(budget) if !self.is_alone => {
                budget.wait_if_out_of_fuel(&mut self.code);
                self.checkpoint_after_wait(0);
            }
            Some(_) => {
                self.checkpoint(0);
                self.catch_up(0);
            }
            None if graph.predecessors[self.original].len() > 1 || self.points.len() == 1 => self.checkpoint(0),
            None => {}
        }
        for (index, inst) in host.blocks[self.original].body.iter().enumerate() {
            self.code.span = inst.span;
            self.inst(index, inst);
        }
    }

    fn exit(&mut self, copies: &SecondaryMap<BlockId, Option<BlockId>>) {
        let mut exit = self.facts.host.blocks[self.original].exit.clone();
        let end = self.code.block;
        for edge in &mut exit.edges {
            edge.to = copies[edge.to].unwrap_or_else(|| {
                self.code.block = self.code.function.add_block(&[]);
                self.add_checkpoint(edge.to, 0, self.facts.live_in[edge.to].clone());
                self.code.exit(Exit::dead_end(ExitKind::Leave));
                self.code.block
            });
        }
        self.code.function.blocks[end].exit = exit;
    }

    fn inst(&mut self, index: usize, inst: &Inst) {
        let effects = self.facts.around.summaries.effects(inst.op);
        let is_own = inst.op.callee().is_none()
            && inst.args.first().is_some_and(|&object| self.facts.own_objects.contains(object));
        let is_shared = effects.intersects(ON_OBJECTS) && !self.is_alone && !is_own;
        match (inst.op, self.budget) {
            (Op::Check(expected, ..), _) => self.code.effect(Op::Guard(expected), &inst.args),
            (Op::Now, Some(budget)) => budget.define_clock(&mut self.code, inst.result()),
            (Op::Sleep(_), Some(budget)) => {
                budget.spend(&mut self.code, inst.args[0]);
                self.is_in_time = false;
            }
            (Op::Routine(..), Some(budget)) if self.facts.uses_whole_cell(inst) => {
                self.use_cell(index, inst, budget, is_shared)
            }
            (Op::Out, _) => self.attempt(index, inst, FastPath::Out),
            (Op::Key(_), _) => self.attempt(index, inst, FastPath::Key),
            (Op::Split, _) => self.attempt(index, inst, FastPath::Split),
            (Op::Acquire(_), _) => self.attempt(index, inst, FastPath::Acquire),
            (Op::Release, _) => self.attempt(index, inst, FastPath::Release),
            (Op::Skip(_), _) => self.attempt(index, inst, FastPath::Skip),
            (op, _) => {
                // A callee may start budgets of its own. A deadline takes in the sleeps before it.
                let restarts = op.callee().is_some() || effects.contains(Effects::SUSPENDS);
                let needs_clock =
                    (restarts || effects.contains(Effects::READS_CLOCK)) && !matches!(op, Op::SleepUntil(_));
                if needs_clock || is_shared {
                    self.catch_up(index);
                }
                self.in_general(inst.clone(), needs_clock, restarts);
                if restarts {
                    self.checkpoint_after_wait(index + 1);
                    self.is_in_time = true;
                } else if effects.intersects(Effects::IRREVERSIBLE) {
                    self.checkpoint(index + 1);
                }
            }
        }
    }

    /// Adds an instruction that knows nothing of budgets.
    fn in_general(&mut self, inst: Inst, needs_clock: bool, restarts: bool) {
        if let Some(budget) = self.budget.filter(|_| needs_clock) {
            budget.set_clock(&mut self.code);
        }
        keep(&mut self.code, inst);
        if let Some(budget) = self.budget.filter(|_| restarts) {
            budget.restart(&mut self.code);
        }
    }

    /// Adds an operation's fast path, with the whole operation in a cold block.
    fn attempt(&mut self, index: usize, inst: &Inst, path: FastPath) {
        if path != FastPath::Split || !self.is_alone {
            self.catch_up(index);
        }
        let function = &mut *self.code.function;
        let mut fresh =
            || inst.results.iter().map(|&result| function.types.push(function.types[result])).collect::<Vec<_>>();
        let (quick, slow) = (fresh(), fresh());
        let done = function.types.push(Type::Bool);
        let args = if path == FastPath::Skip { &[] } else { &inst.args[..] };
        self.code.define(&[&[done], &quick[..]].concat(), Op::Attempt(path), args);
        // A task that is alone has no waiters to release.
        if path == FastPath::Split && (self.is_alone || !self.facts.around.has_waiters) {
            return self.checkpoint(index + 1);
        }
        let [cold, next] = [(); 2].map(|()| self.code.function.add_block(&[]));
        (self.code.function.blocks[cold].cold, self.code.function.blocks[next].params) = (true, inst.results.clone());
        let edges = [Edge::new(next, &quick), Edge::new(cold, &[])].into();
        self.code.exit(Exit { edges, ..Exit::branch(done, next, cold) });

        self.code.block = cold;
        let waits = inst.op.effects().contains(Effects::SUSPENDS);
        self.in_general(Inst { results: slow[..].into(), ..inst.clone() }, true, waits);
        self.code.exit(Exit::jump(next, &slow));
        self.code.block = next;
        if waits { self.checkpoint_after_wait(index + 1) } else { self.checkpoint(index + 1) }
    }

    fn use_cell(&mut self, index: usize, inst: &Inst, budget: Budget, is_shared: bool) {
        if is_shared {
            self.catch_up(index);
        }
        if let [cell, value] = inst.args[..] {
            cells::set(&mut self.code, cell, value, budget, is_shared);
            self.checkpoint(index + 1);
        } else {
            cells::get(&mut self.code, inst.args[0], inst.result(), budget);
        }
        self.is_in_time = false;
    }

    /// Sees to it that the instruction at `index` happens at its true moment. A task that is alone is seldom late.
    fn catch_up(&mut self, index: usize) {
        let Some(budget) = self.budget.filter(|_| !self.is_in_time) else { return };
        if self.is_alone {
            budget.guard_in_time(&mut self.code);
        } else {
            budget.wait_if_overdrawn(&mut self.code);
            self.checkpoint_after_wait(index);
        }
        self.is_in_time = true;
    }

    fn checkpoint_after_wait(&mut self, index: usize) {
        self.checkpoint(index);
        if self.budget.is_some() {
            Budget::guard_not_too_late(&mut self.code);
        }
    }

    fn checkpoint(&mut self, index: usize) {
        let live = self.live.before(&self.facts.host.blocks[self.original], index).to_vec();
        self.add_checkpoint(self.original, index, live);
    }

    fn add_checkpoint(&mut self, block: BlockId, index: usize, mut values: Vec<Value>) {
        values.retain(|&value| self.own_values.contains(value));
        let mut operands = values.clone();
        operands.extend(self.budget.map(|budget| budget.left(&mut self.code)));
        self.code.effect(Op::Checkpoint(self.points.push(ResumePoint { block, index, values })), &operands);
    }
}
