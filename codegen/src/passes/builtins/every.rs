//! The native form of `every`, which needs no second task to keep the beat.

use cranelift_entity::EntitySet;
use stopwatch_frontend::ir::{Edge, Exit, ExitKind, FuncId, Function, Inst, Module, Op, Routine, Site, Turn, Type};

use super::form::Form;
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
            if function.insts().any(|inst| matches!(inst.op, Op::Key(_) | Op::Await(_)))
                || function.blocks.values().any(|block| matches!(block.exit.kind, ExitKind::Idle(_)))
            {
                return false;
            }
            pending.extend(function.callees());
        }
    }
    true
}

pub(super) fn every(form: &mut Form<'_>) -> Result<(), Error> {
    let text = form.text;
    let keyword = text.blocks.keys().filter_map(|block| turn_of(text, block)).map(|turn| turn.keyword).min();
    let (Some(call), Some(keyword)) = (call_of_body(text), keyword) else {
        return Err(Error::internal("`every` has no loop around a call"));
    };
    let [period, body] = form.params()?;
    form.routine(Routine::StartBeat, &[period]);
    let [header, late, on_time, latch] = [(); 4].map(|()| form.code.function.add_block(&[]));
    form.code.exit(Exit::jump(header, &[]));

    form.code.block = header;
    let began = form.code.value(Type::Number, Op::Now, &[]);
    // A body that captures nothing is not passed to itself.
    form.code.value(text.types[call.result()], call.op, &[body][..call.args.len()]);
    let (ended, due) = (form.code.value(Type::Number, Op::Now, &[]), form.code.arithmetic(Op::Add, &[began, period]));
    let is_late = form.code.below(due, ended);
    form.code.exit(Exit::branch(is_late, late, on_time));

    form.code.block = late;
    form.routine(Routine::AwaitBeat, &[began, period]);
    form.code.exit(Exit::jump(latch, &[]));
    form.code.block = on_time;
    form.code.effect(Op::SleepUntil(Site::Caller), &[due]);
    form.code.exit(Exit::jump(latch, &[]));
    form.code.block = latch;
    form.code.exit(Exit::along(ExitKind::Turn(Turn { keyword, irregular: None }), Edge::new(header, &[])));
    Ok(())
}
