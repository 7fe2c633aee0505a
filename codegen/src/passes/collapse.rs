//! Collapses isolated code: a function that does no I/O and shares no watch becomes a pure function from its
//! arguments to its result and its duration.
//!
//! The pure form covers only the plain cases. On a fault, an overflow, an endless loop, or a long run past the
//! horizon it gives up, and since it has changed nothing, the original can run instead and be exact.

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{
    Cursor, Exit, ExitKind, FuncId, Function, Graph, Inst, Op, Site, Tasks, Turn, Type, Value,
};

use super::edit::{definitions, keep, prepend, rewrite};
use super::ssa::promote_locals;

/// A pure function that may take more steps than this is watched like a loop.
const MAX_UNWATCHED_STEPS: usize = 20_000;

/// The pure forms that have been made.
#[derive(Default)]
pub(super) struct PureForms {
    /// By the function that each stands for.
    pub(super) of: SecondaryMap<FuncId, Option<FuncId>>,
    /// The most steps that each takes, if they are few.
    steps: SecondaryMap<FuncId, Option<usize>>,
}

impl PureForms {
    pub(super) fn add(&mut self, original: FuncId, id: FuncId, pure: &Function) {
        let graph = Graph::of(pure);
        let steps = pure.callees().try_fold(pure.size(), |steps, callee| Some(steps + self.steps[callee]?));
        let loops = graph.order.iter().any(|&block| graph.is_header(block));
        self.steps[id] = steps.filter(|&steps| steps <= MAX_UNWATCHED_STEPS && !loops);
        self.of[original] = Some(id);
    }

    /// Whether a pure function is sure to end soon.
    pub(super) fn is_brief(&self, pure: FuncId) -> bool {
        self.steps[pure].is_some()
    }

    /// Whether an instruction may run before the tests that lead to it. It must end soon, and must not follow a
    /// reference that only a test of a tag makes valid.
    pub(super) fn can_run_ahead(&self, inst: &Inst) -> bool {
        inst.op != Op::Unwrap && inst.op.callee().is_none_or(|callee| self.is_brief(callee))
    }

    /// The first step: a copy with a parameter for the start, that computes its calls and then sleeps for as
    /// long as they take. Gives nothing if the function plainly is not isolated.
    pub(super) fn compute_calls(&self, original: &Function) -> Option<Function> {
        let definitions = definitions(original);
        let tasks = Tasks::of(original, &Graph::of(original));
        for (id, inst) in original.blocks.iter().flat_map(|(id, block)| block.body.iter().map(move |inst| (id, inst))) {
            let is_isolated = match inst.op {
                // A sibling could cancel the call, which must therefore not be left to run for ever.
                Op::Call(callee, _) => {
                    self.of[callee].is_some_and(|pure| self.is_brief(pure) || tasks.of_block[id] == Tasks::ROOT)
                }
                Op::Store | Op::Start | Op::Stop | Op::Split | Op::Time | Op::Short => {
                    definitions[inst.args[0]].is_some_and(|(op, _)| op.placement().is_some())
                }
                op => op.is_pure() || matches!(op, Op::Now | Op::SleepUntil(_) | Op::NewCell(_) | Op::NewWatch(_)),
            };
            if !is_isolated {
                return None;
            }
        }

        let mut function = original.clone();
        function.name = format!("{}.pure", original.name);
        let start = function.types.push(Type::Number);
        function.blocks[Function::ENTRY].params.insert(0, start);
        for block in function.blocks.keys() {
            rewrite(&mut function, block, |code, mut inst| {
                let Some((pure, site)) = self.pure_call(inst.op) else { return keep(code, inst) };
                let begins = if self.is_brief(pure) { code.constant(Type::Number, 0) } else { pace(code, start) };
                let duration = code.function.types.push(Type::Number);
                inst.args.insert(0, begins);
                inst.results.push(duration);
                code.define(&inst.results, Op::Compute(pure), &inst.args);
                let now = code.value(Type::Number, Op::Now, &[]);
                let deadline = code.arithmetic(Op::Add, &[now, duration]);
                code.effect(Op::SleepUntil(site), &[deadline]);
            });
        }
        Some(function)
    }

    fn pure_call(&self, op: Op) -> Option<(FuncId, Site)> {
        if let Op::Call(callee, site) = op { Some((self.of[callee]?, site)) } else { None }
    }
}

/// Checks the true time against the horizon, and gives it.
fn pace(code: &mut Cursor<'_>, start: Value) -> Value {
    let now = code.value(Type::Number, Op::Now, &[]);
    let time = code.arithmetic(Op::Add, &[start, now]);
    code.effect(Op::Pace, &[time]);
    time
}

/// The second step, once forks and objects are gone: the clock becomes a value that starts at zero.
pub(super) fn remove_waiting(function: &mut Function) -> Option<()> {
    let is_removable = |op: Op| op.is_pure() || matches!(op, Op::Now | Op::SleepUntil(_));
    if function.blocks.values().any(|block| block.exit.kind == ExitKind::Fork)
        || !function.insts().all(|inst| is_removable(inst.op))
    {
        return None;
    }
    let (start, clock) = (function.params()[0], function.locals.push(Type::Number));
    for block in function.blocks.keys() {
        let mut code = function.at(block);
        match code.function.blocks[block].exit.kind {
            ExitKind::Turn(Turn { irregular: Some(_), .. }) => _ = pace(&mut code, start),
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
            Op::Compute(_) => {
                code.effect(Op::Fits, &inst.args[..1]);
                keep(code, inst);
            }
            _ => keep(code, inst),
        });
    }
    prepend(function, Function::ENTRY, |code| {
        let zero = code.constant(Type::Number, 0);
        code.effect(Op::Set(clock), &[zero]);
    });
    function.results.push(Type::Number);
    function.pure = true;
    promote_locals(function);
    Some(())
}

/// Whether a pure function can return, and would never step through a uniform loop that the original skips.
pub(super) fn is_usable(function: &Function) -> bool {
    // Every cycle must have the turn of an irregular loop on it: without those, the blocks can be sorted.
    let onward = |block| {
        let exit: &Exit = &function.blocks[block].exit;
        exit.targets().filter(|_| !matches!(exit.kind, ExitKind::Turn(Turn { irregular: Some(_), .. })))
    };
    let mut entering = SecondaryMap::<_, usize>::new();
    function.blocks.keys().flat_map(onward).for_each(|target| entering[target] += 1);
    let mut free: Vec<_> = function.blocks.keys().filter(|&block| entering[block] == 0).collect();
    while let Some(block) = free.pop() {
        for target in onward(block) {
            entering[target] -= 1;
            free.extend((entering[target] == 0).then_some(target));
        }
    }
    entering.values().all(|&edges| edges == 0)
        && function.blocks.values().any(|block| block.exit.kind == ExitKind::Return)
}
