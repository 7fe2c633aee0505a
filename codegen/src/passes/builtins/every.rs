//! The native form of `every`, which needs no second task to keep the beat.

use cranelift_entity::EntitySet;
use stopwatch_frontend::ir::{Edge, Exit, ExitKind, FuncId, Function, Inst, Module, Op, Routine, Site, Turn, Type};

use super::body::Body;
use crate::Error;
use crate::analysis::loops::turn_of;

/// The text's call of its body, if that can be called. Its only other call passes a number.
fn call_of_body(text: &Function) -> Option<&Inst> {
    let passes_no_number = |inst: &&Inst| !text.types_of(&inst.args).contains(&Type::Number);
    text.insts().filter(passes_no_number).find(|inst| matches!(inst.op, Op::Call(..)))
}

/// Whether the body waits only by sleeping. While it waits for anything else, the text's timer keeps the clock going.
pub(super) fn applies(module: &Module, text: &Function) -> bool {
    let Some(body) = call_of_body(text).and_then(|call| call.op.callee()) else { return false };
    let (mut pending, mut seen) = (vec![body], EntitySet::<FuncId>::new());
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            let function = &module.functions[id];
            if function.insts().any(|inst| matches!(inst.op, Op::Key(_) | Op::Await(_) | Op::Acquire(_)))
                || function.blocks.values().any(|block| matches!(block.exit.kind, ExitKind::Idle(_)))
            {
                return false;
            }
            pending.extend(function.callees());
        }
    }
    true
}

pub(super) fn every(body: &mut Body<'_>) -> Result<(), Error> {
    let text = body.text;
    let keyword = text.blocks.keys().filter_map(|block| turn_of(text, block)).map(|turn| turn.keyword).min();
    let (Some(call), Some(keyword)) = (call_of_body(text), keyword) else {
        return Err(Error::internal("`every` has no loop around a call"));
    };
    let [period, each_period] = body.params()?;
    body.routine(Routine::StartTimer, &[period]);
    let [header, late, on_time, latch] = [(); 4].map(|()| body.code.function.add_block(&[]));
    body.code.exit(Exit::jump(header, &[]));

    body.code.block = header;
    let began = body.code.value(Type::Number, Op::Now, &[]);
    // A body that captures nothing is not passed to itself.
    body.code.value(text.types[call.result()], call.op, &[each_period][..call.args.len()]);
    let (ended, due) = (body.code.value(Type::Number, Op::Now, &[]), body.code.arithmetic(Op::Add, &[began, period]));
    let is_late = body.code.below(due, ended);
    body.code.exit(Exit::branch(is_late, late, on_time));

    body.code.block = late;
    body.routine(Routine::AwaitTimer, &[began, period]);
    body.code.exit(Exit::jump(latch, &[]));
    body.code.block = on_time;
    body.code.effect(Op::SleepUntil(Site::Caller), &[due]);
    body.code.exit(Exit::jump(latch, &[]));
    body.code.block = latch;
    body.code.exit(Exit::along(ExitKind::Turn(Turn { keyword, irregular: None }), Edge::new(header, &[])));
    Ok(())
}
