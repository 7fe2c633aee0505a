//! Collapses isolated code: a function that does no I/O and shares no watch becomes a pure function from its
//! arguments to its result and its duration.
//!
//! ```text
//! function twice(n)                   pure function twice.pure(allowance, n)
//!     t = add now, n                      t = add 0, n
//!     sleep_until t           =>          fits t
//!     u = add t, n                        u = add t, n
//!     sleep_until u                       fits u
//!     return 0                            return 0, u
//! ```
//!
//! Nothing outside can see such a call but by when it ends, so one sleep can stand for all of its own. The pure function
//! covers only the plain cases. On a fault, an overflow, an endless loop, or a long run past the horizon it gives up,
//! and since it has changed nothing, the original can run instead and be exact.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{
    Cursor, Effects, Exit, ExitKind, FuncId, Function, FunctionKind, Graph, Inst, Module, Op, Site, Tasks, Turn, Type,
    Value,
};

use crate::analysis::loops::ends_uniform_turn;
use crate::analysis::{can_return, definitions, has_fork};
use crate::edit::ssa::promote_locals;
use crate::edit::{keep, prepend, rewrite, set_constant};
use crate::passes::Frequency;
use crate::passes::budget::Budget;

/// A pure function that may take more steps than this is watched like a loop.
const MAX_UNWATCHED_STEPS: usize = 20_000;

/// The most code that one function may take in on its way to being pure.
const MAX_EXPANDED_SIZE: usize = 4_000;

/// The pure functions that have been made.
#[derive(Default)]
pub(crate) struct PureFunctions {
    /// By the function that each stands for.
    pub(crate) of: SecondaryMap<FuncId, Option<FuncId>>,
    /// The most steps that each takes, if they are few.
    steps: SecondaryMap<FuncId, Option<usize>>,
    /// For a function that a caller could take in to become pure: its size, with all that it must take in itself.
    expanded: SecondaryMap<FuncId, Option<usize>>,
    takes_objects: EntitySet<FuncId>,
    /// The functions that use boxes or cells, themselves or through their callees. Specialising serves those better.
    storing: EntitySet<FuncId>,
    /// The functions that [have much to gain](Self::has_much_to_gain).
    in_watches: EntitySet<FuncId>,
    hot_budget: Budget,
    cold_budget: Budget,
}

impl PureFunctions {
    pub(crate) fn new(module: &Module, callees_first: &[FuncId], program_size: usize) -> Self {
        let mut storing = EntitySet::new();
        for &id in callees_first {
            let stores = |inst: &Inst| match inst.op {
                Op::Call(callee, _) => storing.contains(callee),
                Op::NewCell(_) | Op::Length | Op::Character => true,
                op => op.effects().intersects(Effects::READS_BOX | Effects::WRITES_BOX),
            };
            if module.functions[id].insts().any(stores) {
                storing.insert(id);
            }
        }
        let (hot_budget, cold_budget) = (Budget::for_pure_functions(program_size), Budget::for_cold_functions());
        Self { storing, hot_budget, cold_budget, ..Self::default() }
    }

    /// Returns whether there is room for a pure function of this size.
    pub(crate) fn afford(&mut self, size: usize, frequency: Frequency) -> bool {
        match frequency {
            Frequency::Repeated => self.hot_budget.spend(size),
            Frequency::Rare => self.cold_budget.spend(size),
        }
    }

    /// Whether it is worth trying to give a function's loops pure functions of their own.
    pub(crate) fn may_outline(&self, id: FuncId, function: &Function) -> bool {
        !self.hot_budget.is_low() && !self.storing.contains(id) && self.has_much_to_gain(function)
    }

    /// Whether it does its arithmetic in watches and races, or may. The prelude's is as fast where it is specialised.
    fn has_much_to_gain(&self, function: &Function) -> bool {
        let waits = |inst: &Inst| match inst.op {
            Op::Call(callee, _) => self.in_watches.contains(callee),
            op => matches!(op, Op::SleepUntil(_)),
        };
        function.insts().any(waits)
            || has_fork(function)
            || function.blocks.keys().any(|id| ends_uniform_turn(function, id))
    }

    pub(crate) fn add(&mut self, original: FuncId, id: FuncId, pure: &Function) {
        let graph = Graph::of(pure);
        let steps = pure.callees().try_fold(pure.size(), |steps, callee| Some(steps + self.steps[callee]?));
        let loops = graph.order.iter().any(|&block| graph.is_header(block));
        self.steps[id] = steps.filter(|&steps| steps <= MAX_UNWATCHED_STEPS && !loops);
        self.of[original] = Some(id);
        if pure.params().iter().any(|&param| pure.types[param] == Type::Closure) {
            self.takes_objects.insert(original);
        }
    }

    pub(crate) fn steps(&self, pure: FuncId) -> Option<usize> {
        self.steps[pure]
    }

    /// Whether a pure function is sure to end soon.
    pub(crate) fn is_bounded(&self, pure: FuncId) -> bool {
        self.steps[pure].is_some()
    }

    /// Whether an instruction may run before the tests that lead to it. It must end soon, and must not follow a
    /// reference that only a test of a tag makes valid.
    pub(crate) fn can_run_ahead(&self, inst: &Inst) -> bool {
        !matches!(inst.op, Op::Unwrap(_)) && inst.op.callee().is_none_or(|callee| self.is_bounded(callee))
    }

    /// Pure code makes no objects, so it cannot call a function that takes one.
    pub(crate) fn must_take_in(&self, callee: FuncId) -> bool {
        self.of[callee].is_none() || self.takes_objects.contains(callee)
    }

    /// A callee with no pure function may have one as part of a caller that owns its watches and variables.
    /// Gives how much code a function must take in for that reason; nothing if it plainly is not isolated.
    pub(crate) fn assess(&mut self, id: FuncId, function: &Function) -> Option<usize> {
        if self.storing.contains(id) {
            return None;
        }
        if self.has_much_to_gain(function) {
            self.in_watches.insert(id);
        }
        let mut growth = 0;
        for inst in function.insts() {
            match inst.op {
                Op::Out | Op::Key(_) | Op::Await(_) | Op::Acquire(_) | Op::Release | Op::Routine(..) => return None,
                Op::Call(callee, _) if self.must_take_in(callee) => growth += self.expanded[callee]?,
                _ => {}
            }
        }
        self.expanded[id] = Some(function.size() + growth).filter(|&size| size <= MAX_EXPANDED_SIZE);
        let gives_objects = function.results.iter().any(|&ty| ty.is_reference() && ty != Type::Any);
        let is_plausible = self.in_watches.contains(id) && !gives_objects && !shares_objects(function);
        (is_plausible && (growth == 0 || self.expanded[id].is_some())).then_some(growth)
    }

    /// The first step: adds a parameter for the allowance, and makes the function compute its calls and then sleep
    /// for as long as they take. Returns false, and changes nothing, if it is not isolated.
    pub(crate) fn compute_calls(&self, function: &mut Function) -> bool {
        let definitions = definitions(function);
        let tasks = Tasks::of(function, &Graph::of(function));
        for (id, inst) in function.blocks.iter().flat_map(|(id, block)| block.body.iter().map(move |inst| (id, inst))) {
            let is_isolated = match inst.op {
                // A sibling could cancel the call, which must therefore not be left to run for ever.
                Op::Call(callee, _) => {
                    self.of[callee].is_some_and(|pure| self.is_bounded(pure) || tasks.of_block[id] == Tasks::ROOT)
                }
                Op::Store | Op::Start | Op::Stop | Op::Advance | Op::Split | Op::Time | Op::FewerSplits => {
                    definitions[inst.args[0]].is_some_and(|(op, _)| op.placement().is_some())
                }
                Op::Check(..) => true,
                op => {
                    op.is_pure()
                        || matches!(
                            op,
                            Op::Now | Op::SleepUntil(_) | Op::Sleep(_) | Op::NewVariable(_) | Op::NewWatch(_)
                        )
                }
            };
            if !is_isolated {
                return false;
            }
        }

        function.name.push_str(".pure");
        let allowance = function.types.push(Type::Number);
        function.blocks[Function::ENTRY].params.insert(0, allowance);
        for block in function.blocks.keys() {
            rewrite(function, block, |code, mut inst| {
                if let Op::Sleep(site) = inst.op {
                    return sleep(code, inst.args[0], site);
                }
                let Some((pure, site)) = self.pure_call(inst.op) else { return keep(code, inst) };
                let left =
                    if self.is_bounded(pure) { code.constant(Type::Number, 0) } else { burn_fuel(code, allowance) };
                let duration = code.function.types.push(Type::Number);
                inst.args.insert(0, left);
                inst.results.push(duration);
                code.define(&inst.results, Op::Compute(pure), &inst.args);
                sleep(code, duration, site);
            });
        }
        true
    }

    fn pure_call(&self, op: Op) -> Option<(FuncId, Site)> {
        if let Op::Call(callee, site) = op { Some((self.of[callee]?, site)) } else { None }
    }
}

/// Whether a function hands on or uses a watch, or assigns a variable, that comes from its caller or a global.
fn shares_objects(function: &Function) -> bool {
    let mut foreign = EntitySet::new();
    foreign.extend(function.params().iter().copied());
    function.insts().any(|inst| {
        let from_outside = inst.args.first().is_some_and(|&arg| foreign.contains(arg));
        if matches!(inst.op, Op::Global(_))
            || from_outside && matches!(inst.op, Op::Capture(_) | Op::Load | Op::Unwrap(_))
        {
            foreign.insert(inst.result());
        }
        from_outside && inst.op == Op::Store
            || inst.args.iter().any(|&arg| function.types[arg] == Type::Watch && foreign.contains(arg))
    })
}

fn sleep(code: &mut Cursor<'_>, duration: Value, site: Site) {
    let now = code.value(Type::Number, Op::Now, &[]);
    let deadline = code.arithmetic(Op::Add, &[now, duration]);
    code.effect(Op::SleepUntil(site), &[deadline]);
}

/// Burns fuel if the function has used up its allowance, and gives what is left of that.
fn burn_fuel(code: &mut Cursor<'_>, allowance: Value) -> Value {
    let elapsed = code.value(Type::Number, Op::Now, &[]);
    let is_in_time = code.below(elapsed, allowance);
    code.effect(Op::BurnFuel, &[is_in_time]);
    code.arithmetic(Op::Monus, &[allowance, elapsed])
}

/// The second step, once forks and objects are gone: the clock becomes a value that starts at zero.
pub(crate) fn remove_waiting(function: &mut Function) -> bool {
    let is_removable = |op: Op| op.is_pure() || matches!(op, Op::Now | Op::SleepUntil(_) | Op::Check(..));
    if has_fork(function) || !function.insts().all(|inst| is_removable(inst.op)) {
        return false;
    }
    let (allowance, clock) = (function.params()[0], function.locals.push(Type::Number));
    for block in function.blocks.keys() {
        let mut code = function.at(block);
        match code.function.blocks[block].exit.kind {
            ExitKind::Turn(Turn { irregular: Some(_), .. }) => _ = burn_fuel(&mut code, allowance),
            ExitKind::Fault(..) | ExitKind::Idle(_) => code.exit(Exit::dead_end(ExitKind::GiveUp)),
            ExitKind::Return => {
                let duration = code.get(clock);
                function.blocks[block].exit.args.push(duration);
            }
            _ => {}
        }
        rewrite(function, block, |code, inst| match inst.op {
            Op::Now => code.define(&inst.results, Op::Get(clock), &[]),
            Op::SleepUntil(_) => {
                code.effect(Op::Fits, &inst.args);
                code.effect(Op::Set(clock), &inst.args);
            }
            Op::Check(expected, ..) => code.effect(Op::Guard(expected), &inst.args),
            _ => keep(code, inst),
        });
    }
    prepend(function, Function::ENTRY, |code| set_constant(code, clock, 0));
    function.results.push(Type::Number);
    function.kind = FunctionKind::Pure;
    promote_locals(function);
    true
}

/// Whether a pure function can return, and would never step through a uniform loop that the original skips.
pub(crate) fn is_usable(function: &Function) -> bool {
    // Every cycle must have the turn of an irregular loop on it: without those, the blocks can be sorted.
    let onward = |block| {
        let exit: &Exit = &function.blocks[block].exit;
        let is_irregular_turn = matches!(exit.kind, ExitKind::Turn(Turn { irregular: Some(_), .. }));
        let edges = if is_irregular_turn { &[] } else { &exit.edges[..] };
        edges.iter().map(|edge| edge.to)
    };
    let mut entering = SecondaryMap::<_, usize>::new();
    for target in function.blocks.keys().flat_map(onward) {
        entering[target] += 1;
    }
    let mut free: Vec<_> = function.blocks.keys().filter(|&block| entering[block] == 0).collect();
    while let Some(block) = free.pop() {
        for target in onward(block) {
            entering[target] -= 1;
            if entering[target] == 0 {
                free.push(target);
            }
        }
    }
    entering.values().all(|&edges| edges == 0) && can_return(function)
}
