//! Keeps variables, boxes and watches in SSA values, where nothing else can see them.
//!
//! ```text
//! w = new_watch
//! start w                     =>      base = now
//! sleep_until t                       sleep_until t
//! r = time w                          r = sub now, base
//! ```
//!
//! The object is never passed, stored or awaited, and only the task that made it changes it. So these instructions are
//! all its uses, and they see its fields change in the order of the graph. Subtasks may read a watch or a variable,
//! since its owner waits while they run.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{BlockId, Cursor, Function, Graph, Inst, Local, Op, Tasks, Type, Value};

use crate::analysis::loops::uniform_loops;
use crate::edit::ssa::promote_locals;
use crate::edit::{keep, rewrite, set_constant};
use crate::passes::Goal;
use crate::runtime::SECOND;

/// The locals that stand for an object. A watch's are those of its form in memory.
#[derive(Clone, Copy)]
enum Fields {
    Variable { is_set: Local, value: Option<Local> },
    Box { value: Local },
    Watch { running: Local, base: Local, splits: Local },
}

/// Replaces the objects that never leave the function, and that only the task that made them changes.
///
/// An object that a uniform loop uses from turn to turn stays in memory, where skipping can reach it, unless
/// the loops are to get closed forms instead.
pub(crate) fn replace_objects(function: &mut Function, goal: Goal) -> bool {
    let private = private_objects(function, goal);
    if private.is_empty() {
        return false;
    }
    let mut fields = SecondaryMap::<Value, Option<Fields>>::new();
    for object in private {
        let ty = function.types[object];
        let mut local = |ty| function.locals.push(ty);
        fields[object] = Some(match ty {
            Type::Variable => Fields::Variable { is_set: local(Type::Bool), value: None },
            Type::Box => Fields::Box { value: local(Type::Number) },
            Type::Watch => {
                Fields::Watch { running: local(Type::Bool), base: local(Type::Number), splits: local(Type::Number) }
            }
            _ => unreachable!("a {ty} is no object"),
        });
    }
    function
        .blocks
        .values_mut()
        .for_each(|block| measure_without_clock(&mut block.body, |watch| fields[watch].is_some()));
    let mut started = EntitySet::new();
    started.extend(function.insts().filter(|inst| inst.op == Op::Start).map(|inst| inst.args[0]));
    for block in function.blocks.keys() {
        rewrite(function, block, |code, inst| {
            let subject = if inst.op.placement().is_some() { inst.results.first() } else { inst.args.first() };
            match subject.and_then(|&subject| fields[subject].as_mut()) {
                Some(Fields::Variable { is_set, value }) => variable_op(code, &inst, *is_set, value),
                // A watch that never runs has no need of the clock.
                Some(Fields::Watch { .. }) if inst.op == Op::Stop && !started.contains(inst.args[0]) => {}
                Some(&mut Fields::Watch { base, .. }) if inst.op == Op::Time && !started.contains(inst.args[0]) => {
                    code.define(&inst.results, Op::Get(base), &[]);
                }
                Some(&mut Fields::Watch { running, base, splits }) => watch_op(code, &inst, running, base, splits),
                Some(&mut Fields::Box { value }) => box_op(code, &inst, value),
                None => keep(code, inst),
            }
        });
    }
    promote_locals(function);
    true
}

/// A private watch that runs for just one sleep gains that sleep's duration, whatever the clock reads.
fn measure_without_clock(body: &mut [Inst], is_private: impl Fn(Value) -> bool) {
    for at in 2..body.len() {
        if let [start, sleep, stop] = &mut body[at - 2..=at]
            && matches!((start.op, sleep.op, stop.op), (Op::Start, Op::Sleep(_), Op::Stop))
            && start.args == stop.args
            && is_private(start.args[0])
        {
            (start.op, stop.op) = (Op::Stop, Op::Advance);
            stop.args.push(sleep.args[0]);
        }
    }
}

fn private_objects(function: &Function, goal: Goal) -> Vec<Value> {
    let mut made_in = SecondaryMap::<Value, Option<BlockId>>::new();
    for (id, block) in &function.blocks {
        let makers =
            block.body.iter().filter(|inst| matches!(inst.op, Op::NewVariable(_) | Op::NewWatch(_) | Op::NewBox(_)));
        makers.for_each(|maker| made_in[maker.result()] = Some(id));
    }
    if made_in.is_empty() {
        return Vec::new();
    }
    let tasks = Tasks::of(function, &Graph::of(function));
    for (id, block) in &function.blocks {
        for inst in &block.body {
            let own_task =
                |object: Value| made_in[object].is_some_and(|block| tasks.of_block[block] == tasks.of_block[id]);
            let first_is_harmless = match inst.op {
                Op::IsSet | Op::Load | Op::Time | Op::FewerSplits => true,
                Op::Store | Op::Read | Op::Write | Op::Start | Op::Stop | Op::Advance | Op::Split => {
                    own_task(inst.args[0])
                }
                _ => false,
            };
            let handed_on = if first_is_harmless { &inst.args[1..] } else { &inst.args[..] };
            for &object in handed_on {
                made_in[object] = None;
            }
        }
        for object in block.exit.uses() {
            made_in[object] = None;
        }
    }
    if goal == Goal::Run {
        leave_to_skipping(function, &mut made_in);
    }
    made_in.iter().filter(|(_, block)| block.is_some()).map(|(object, _)| object).collect()
}

/// Drops the objects from before a uniform loop that it may change or measure.
fn leave_to_skipping(function: &Function, made_in: &mut SecondaryMap<Value, Option<BlockId>>) {
    for uniform in uniform_loops(function) {
        for inst in uniform.blocks.iter().flat_map(|&block| &function.blocks[block].body) {
            if matches!(inst.op, Op::IsSet | Op::Load | Op::Read) {
                continue;
            }
            for &object in &inst.args {
                if made_in[object].is_some_and(|block| !uniform.contains(block)) {
                    made_in[object] = None;
                }
            }
        }
    }
}

fn variable_op(code: &mut Cursor<'_>, inst: &Inst, is_set: Local, value: &mut Option<Local>) {
    let mut value_like = |code: &mut Cursor<'_>, example: Value| {
        *value.get_or_insert_with(|| code.function.locals.push(code.function.types[example]))
    };
    match inst.op {
        Op::IsSet => code.define(&inst.results, Op::Get(is_set), &[]),
        Op::Load => {
            let value = value_like(code, inst.result());
            code.define(&inst.results, Op::Get(value), &[]);
        }
        Op::Store => {
            let value = value_like(code, inst.args[1]);
            code.effect(Op::Set(value), &inst.args[1..]);
            set_constant(code, is_set, 1);
        }
        Op::NewVariable(_) => set_constant(code, is_set, 0),
        op => unreachable!("{op:?} keeps a variable in memory"),
    }
}

fn box_op(code: &mut Cursor<'_>, inst: &Inst, value: Local) {
    match inst.op {
        Op::Read => code.define(&inst.results, Op::Get(value), &[]),
        Op::NewBox(_) => set_constant(code, value, 0),
        Op::Write => code.effect(Op::Set(value), &inst.args[1..]),
        op => unreachable!("{op:?} keeps a box in memory"),
    }
}

fn watch_op(code: &mut Cursor<'_>, inst: &Inst, running: Local, base: Local, splits: Local) {
    match inst.op {
        Op::FewerSplits => {
            let splits = code.get(splits);
            code.define(&inst.results, Op::Below, &[splits, inst.args[1]]);
        }
        Op::Split => {
            let args = [code.get(splits), code.constant(Type::Number, SECOND)];
            let more = code.arithmetic(Op::Add, &args);
            code.effect(Op::Set(splits), &[more]);
        }
        Op::Advance => {
            let args = [code.get(base), inst.args[1]];
            let more = code.arithmetic(Op::Add, &args);
            code.effect(Op::Set(base), &[more]);
        }
        Op::Time | Op::Start | Op::Stop => {
            let (runs, old, now) = (code.get(running), code.get(base), code.value(Type::Number, Op::Now, &[]));
            let flipped = code.arithmetic(Op::Sub, &[now, old]);
            let choice = if inst.op == Op::Start { [runs, old, flipped] } else { [runs, flipped, old] };
            if inst.op == Op::Time {
                return code.define(&inst.results, Op::Select, &choice);
            }
            let new = code.arithmetic(Op::Select, &choice);
            code.effect(Op::Set(base), &[new]);
            set_constant(code, running, (inst.op == Op::Start).into());
        }
        Op::NewWatch(_) => {
            for field in [running, base, splits] {
                set_constant(code, field, 0);
            }
        }
        op => unreachable!("{op:?} keeps a watch in memory"),
    }
}
