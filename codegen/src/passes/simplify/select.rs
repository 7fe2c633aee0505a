//! Turns a branch whose two sides meet again into selects, so that both sides run.
//!
//! ```text
//!     branch c -> b1, b2(x)           y = add x, 1
//! b1: y = add x, 1            =>      z = select c, y, x
//!     jump -> b2(y)
//! b2(z):
//! ```
//!
//! The side that is not taken only computes values that are then dropped, and sleeps for no time, which lets no other
//! task run. At worst it makes a pure function give up, which costs only speed.

use stopwatch_frontend::ir::{BlockId, Edge, Exit, ExitKind, Function, FunctionKind, Graph, Inst, Op, Type};

use super::tidy::tidy;
use crate::edit::{compact, keep};

/// Both sides of a branch together may have this many instructions for it to become selects.
const MAX_SELECTED: usize = 20;
/// The same for sides that use the prelude's native forms, whose every sleep then needs a select too.
const MAX_SELECTED_WITH_SLEEPS: usize = 4;
/// The same in a specialised function, whose branches are less often of the kind that no processor can predict.
const MAX_SELECTED_IN_WORDS: usize = 4;

/// Converts the branches whose sides cost less than a wrong prediction.
pub(crate) fn convert_cheap_branches(function: &mut Function) -> bool {
    let is_sleep = |inst: &Inst| matches!(inst.op, Op::Sleep(_));
    let is_cheap = |inst: &Inst| {
        is_sleep(inst) || matches!(inst.op, Op::Add | Op::Sub | Op::Monus | Op::Below | Op::Equal | Op::Select)
    };
    let kind = function.kind;
    if kind == FunctionKind::General && !function.insts().any(is_sleep) {
        return false;
    }
    let are_cheap = |body: &[Inst]| match kind {
        FunctionKind::Pure => {
            body.len() <= MAX_SELECTED && body.iter().all(|inst| is_cheap(inst) || inst.op == Op::Mul)
        }
        FunctionKind::Specialised => {
            let mut work = body.iter().filter(|inst| !matches!(inst.op, Op::Fits | Op::ToNumber(_)));
            work.clone().count() <= MAX_SELECTED_IN_WORDS && work.all(is_cheap)
        }
        FunctionKind::General => {
            let sleeps = body.iter().filter(|inst| is_sleep(inst)).count();
            body.len() <= MAX_SELECTED_WITH_SLEEPS && sleeps > 1 && body.iter().all(is_cheap)
        }
    };
    let mut changed = false;
    while convert_branches(function, |_| true, are_cheap) {
        tidy(function);
        changed = true;
    }
    changed
}

/// Converts the branches at the `eligible` blocks whose sides have instructions that `affordable` accepts.
pub(crate) fn convert_branches(
    function: &mut Function,
    eligible: impl Fn(BlockId) -> bool,
    affordable: impl Fn(&[Inst]) -> bool,
) -> bool {
    let graph = Graph::of(function);
    let mut changed = false;
    for &id in graph.order.iter().rev().filter(|&&id| eligible(id)) {
        let exit = function.blocks[id].exit.clone();
        let (ExitKind::Branch, [yes, no]) = (exit.kind, &exit.edges[..]) else { continue };
        // A side is an edge, or a block that only this branch leads to, and that block's edge.
        let side = |edge: &Edge| {
            let block = &function.blocks[edge.to];
            let is_private = graph.predecessors[edge.to].len() == 1 && block.params.is_empty();
            let passes = is_private && block.exit.kind == ExitKind::Jump;
            if passes { (block.body.clone(), block.exit.edges[0].clone()) } else { (Vec::new(), edge.clone()) }
        };
        let ((mut body, yes), (more, no)) = (side(yes), side(no));
        let yes_length = body.len();
        body.extend(more);
        if yes.to != no.to || !affordable(&body) {
            continue;
        }
        let mut code = function.at(id);
        for (index, mut inst) in body.into_iter().enumerate() {
            // The side that is not taken sleeps for no time.
            if let Op::Sleep(_) = inst.op {
                let (duration, zero) = (inst.args[0], code.constant(Type::Number, 0));
                let sides = if index < yes_length { [duration, zero] } else { [zero, duration] };
                inst.args[0] = code.arithmetic(Op::Select, &[exit.args[0], sides[0], sides[1]]);
            }
            keep(&mut code, inst);
        }
        let chosen = yes.args.iter().zip(&no.args).map(|(&a, &b)| code.arithmetic(Op::Select, &[exit.args[0], a, b]));
        let chosen: Vec<_> = chosen.collect();
        code.exit(Exit::jump(yes.to, &chosen));
        changed = true;
    }
    compact(function);
    changed
}
