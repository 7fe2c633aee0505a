//! Whether a program could tell how long the prelude takes. It looks at the IR as lowering made it.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::Program;
use stopwatch_frontend::ir::{Block, BlockId, ExitKind, FuncId, Function, Inst, Module, Op, Site, Value};
use stopwatch_frontend::source::Span;

use crate::analysis::definitions;

/// The prelude's functions that run the user's code beside another task.
const RACING: [&str; 4] = ["race", "timeout", "every", "simulate"];

/// What the prelude's time means to a program.
#[derive(Clone, Copy)]
pub(crate) enum PreludeTime {
    /// The program has `use instant`, so there is none.
    Instant,
    /// It calls nothing in the prelude that takes time.
    Absent,
    /// Only the user could tell, with a run option.
    Unseen,
    /// This part of the program could tell.
    Seen(Span, Witness),
}

#[derive(Clone, Copy)]
pub(crate) enum Witness {
    /// A call of this function of the prelude.
    Call(&'static str),
    Parallel,
    /// The reading of a watch that is started at this place.
    Reading(Span),
}

pub(crate) fn prelude_time(module: &Module, program: &Program) -> PreludeTime {
    let order = module.callees_first();
    let mut slow = EntitySet::new();
    for &id in &order {
        let function = &module.functions[id];
        let sleeps = function.span.in_prelude() && function.insts().any(|inst| matches!(inst.op, Op::SleepUntil(_)));
        if sleeps || function.callees().any(|callee| slow.contains(callee)) {
            slow.insert(id);
        }
    }
    if slow.is_empty() {
        return PreludeTime::Absent;
    }
    let own = || order.iter().map(|&id| &module.functions[id]).filter(|function| !function.span.in_prelude());
    let definition = |name| Some((name, program.tree().functions[program.prelude_function(name)?].span));
    let racing: Vec<_> = RACING.into_iter().filter_map(definition).collect();
    let mut witnesses = Vec::new();
    for &id in &order {
        for inst in module.functions[id].insts() {
            if let Op::Call(callee, site) = inst.op
                && let Some(&(name, _)) = racing.iter().find(|&&(_, span)| span == module.functions[callee].span)
            {
                // The prelude calls one when the user hands it over as a body.
                witnesses.push((if let Site::At(span) = site { span } else { inst.span }, Witness::Call(name)));
            }
        }
    }
    witnesses.extend(own().flat_map(|function| parallels(program, function)).map(|span| (span, Witness::Parallel)));
    if witnesses.is_empty() {
        witnesses = readings_across_calls(own(), &slow);
    }
    let first = witnesses.into_iter().min_by_key(|&(span, _)| (span.in_prelude(), span));
    first.map_or(PreludeTime::Unseen, |(span, witness)| PreludeTime::Seen(span, witness))
}

/// The place of a function's first `parallel` of two statements or more, if it reaches one.
fn parallels(program: &Program, function: &Function) -> Option<Span> {
    use stopwatch_frontend::syntax::{self, StatementKind};
    fn first_in(block: &syntax::Block) -> Option<Span> {
        block.statements.iter().find_map(|statement| match &statement.kind {
            StatementKind::Parallel(inner) if inner.statements.len() > 1 => Some(statement.span),
            StatementKind::Do(inner) | StatementKind::Parallel(inner) => first_in(inner),
            StatementKind::Loop(repeated) => first_in(&repeated.body),
            _ => None,
        })
    }
    function.blocks.values().find(|block| block.exit.kind == ExitKind::Fork)?;
    first_in(&program.tree().functions.values().find(|literal| literal.span == function.span)?.body)
}

/// The readings of watches that may have run during a call of a `slow` function.
///
/// A watch that never leaves the function that made it is followed by itself. All others count as one.
fn readings_across_calls<'a>(
    own: impl Iterator<Item = &'a Function>,
    slow: &EntitySet<FuncId>,
) -> Vec<(Span, Witness)> {
    let (mut witnesses, mut shared_readings, mut shared_start) = (Vec::new(), Vec::new(), None);
    for function in own {
        let watches = Watches::of(function);
        let mut exposed = SecondaryMap::<Value, Option<Span>>::new();
        for (id, block) in &function.blocks {
            for (index, start) in block.body.iter().enumerate().filter(|(_, inst)| inst.op == Op::Start) {
                let watch = start.args[0];
                let known = if watches.private.contains(watch) { &mut exposed[watch] } else { &mut shared_start };
                if known.is_none() && watches.may_run_during_call(watch, id, index + 1, slow) {
                    *known = Some(start.span);
                }
            }
        }
        let mut used = EntitySet::new();
        used.extend(function.blocks.values().flat_map(Block::uses));
        for reading in function.insts().filter(|inst| inst.op == Op::Time && used.contains(inst.result())) {
            match exposed[reading.args[0]] {
                Some(start) => witnesses.push((reading.span, Witness::Reading(start))),
                None if watches.private.contains(reading.args[0]) => {}
                None => shared_readings.push(reading.span),
            }
        }
    }
    if let Some(start) = shared_start {
        witnesses.extend(shared_readings.into_iter().map(|reading| (reading, Witness::Reading(start))));
    }
    witnesses
}

/// The watches of one function.
struct Watches<'a> {
    function: &'a Function,
    /// Those that it makes, and hands to nothing else.
    private: EntitySet<Value>,
    /// For one that is loaded from a variable: the global, or else the reference to that variable.
    variables: SecondaryMap<Value, Option<(Op, Option<Value>)>>,
}

impl<'a> Watches<'a> {
    fn of(function: &'a Function) -> Self {
        let made_by = definitions(function);
        let (mut private, mut variables) = (EntitySet::new(), SecondaryMap::new());
        private.extend(function.insts().filter(|inst| matches!(inst.op, Op::NewWatch(_))).map(Inst::result));
        for inst in function.insts() {
            if !matches!(inst.op, Op::Start | Op::Stop | Op::Split | Op::Time | Op::FewerSplits | Op::Await(_)) {
                inst.args.iter().for_each(|&arg| _ = private.remove(arg));
            }
            if inst.op == Op::Load {
                variables[inst.result()] = Some(match made_by[inst.args[0]] {
                    Some((global @ Op::Global(_), _)) => (global, None),
                    _ => (Op::Load, Some(inst.args[0])),
                });
            }
        }
        function.blocks.values().flat_map(|block| block.exit.uses()).for_each(|value| _ = private.remove(value));
        Self { function, private, variables }
    }

    fn are_the_same(&self, a: Value, b: Value) -> bool {
        a == b || self.variables[a].is_some() && self.variables[a] == self.variables[b]
    }

    /// Whether a path from an instruction comes to a slow call before it stops a watch. One that other functions can
    /// reach must also be stopped before this one returns, and before `watch` can come to mean another.
    fn may_run_during_call(&self, watch: Value, block: BlockId, index: usize, slow: &EntitySet<FuncId>) -> bool {
        let is_shared = !self.private.contains(watch);
        let (mut pending, mut seen) = (vec![(block, index)], EntitySet::new());
        'paths: while let Some((id, index)) = pending.pop() {
            let block = &self.function.blocks[id];
            for inst in &block.body[index..] {
                if inst.op.callee().is_some_and(|callee| slow.contains(callee)) {
                    return true;
                }
                if inst.op == Op::Stop && self.are_the_same(inst.args[0], watch) {
                    continue 'paths;
                }
                let variable = self.variables[watch].and_then(|(_, variable)| variable);
                if is_shared && inst.results.contains(&variable.unwrap_or(watch)) {
                    return true;
                }
            }
            if is_shared && block.exit.kind == ExitKind::Return {
                return true;
            }
            pending.extend(block.exit.targets().filter(|&next| seen.insert(next)).map(|next| (next, 0)));
        }
        false
    }
}
