//! A second form of a pure function, for whole numbers of seconds that fit in a word.
//!
//! ```text
//! a: number = const 1         =>      a: word = const 1
//! b: number = add n, a                b: word = add n, a
//! fits b
//! ```
//!
//! It is the same function in another unit, and gives up where it would need a fraction. Its arithmetic is simplified
//! as if words had no end, and [`ranges`](super::ranges) then makes it give up wherever one could overflow, so that
//! the wide form takes over.

use cranelift_entity::EntitySet;
use stopwatch_frontend::ir::{Edge, Exit, ExitKind, FuncId, Function, Inst, Op, Type, Value};

use crate::edit::{keep, rewrite};
use crate::passes::{SECOND, fits};

fn narrow_type(ty: Type) -> Type {
    if matches!(ty, Type::Number | Type::Count) { Type::Word } else { ty }
}

/// The narrow form gives up wherever it would need a fraction, or a callee that has no narrow form.
pub(crate) fn narrow(wide: &Function, narrow_form: impl Fn(FuncId) -> Option<FuncId>) -> Function {
    let mut function = wide.clone();
    function.name = format!("{}.whole", wide.name);
    function.types.values_mut().chain(&mut function.results).for_each(|ty| *ty = narrow_type(*ty));
    let mut missing = EntitySet::new();
    for inst in function.blocks.values_mut().flat_map(|block| &mut block.body) {
        let word = |bits: u128| fits(Type::Word, bits).then_some(Op::Const(bits));
        let op = match (inst.op, inst.results.first().map(|&result| wide.types[result])) {
            (Op::Const(nanos), Some(Type::Number)) => word(nanos / SECOND).filter(|_| nanos % SECOND == 0),
            (Op::Const(count), Some(Type::Count)) => word(count),
            (Op::Tick, _) => word(1),
            (Op::Compute(callee), _) => narrow_form(callee).map(Op::Compute),
            (op, _) => Some(op),
        };
        match op {
            Some(op) => inst.op = op,
            None => missing.extend(inst.results.iter().copied()),
        }
    }
    give_up_without(&mut function, &missing);
    // Numbers in memory and in unions stay wide.
    for block in function.blocks.keys() {
        rewrite(&mut function, block, |code, mut inst| match inst.op {
            Op::Fits => {}
            Op::Capture(_) | Op::Load | Op::Unwrap(_) if wide.types[inst.result()] == Type::Number => {
                let number = code.value(Type::Number, inst.op, &inst.args);
                code.define(&inst.results, Op::ToWord, &[number]);
                code.effect(Op::Fits, &inst.results);
            }
            Op::Wrap(_) if wide.types[inst.args[0]] == Type::Number => {
                inst.args[0] = code.value(Type::Number, Op::ToNumber, &inst.args);
                keep(code, inst);
            }
            _ => keep(code, inst),
        });
    }
    function
}

/// Makes each way that needs one of the missing values give up.
fn give_up_without(function: &mut Function, missing: &EntitySet<Value>) {
    let any_missing = |values: &[Value]| values.iter().any(|&value| missing.contains(value));
    let dead_end = function.add_block(&[]);
    function.blocks[dead_end].exit = Exit::dead_end(ExitKind::GiveUp);
    for block in function.blocks.values_mut() {
        let fails = |inst: &Inst| any_missing(&inst.args) || inst.op.callee().is_some() && any_missing(&inst.results);
        if let Some(at) = block.body.iter().position(fails) {
            block.body.truncate(at);
            block.exit = Exit::dead_end(ExitKind::GiveUp);
        } else if any_missing(&block.exit.args) {
            block.exit = Exit::dead_end(ExitKind::GiveUp);
        }
        for edge in &mut block.exit.edges {
            if any_missing(&edge.args) {
                *edge = Edge::new(dead_end, &[]);
            }
        }
    }
}
