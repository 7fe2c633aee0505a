//! Replaces each reading of the clock by the deadline that was last slept until, where that is known.
//!
//! ```text
//! sleep_until t               =>      sleep_until t
//! u = add now, 5                      u = add t, 5
//! ```
//!
//! Only waiting moves the clock, and a sleep ends exactly at its deadline. The clock can then cancel out of readings.

use stopwatch_frontend::ir::{BlockId, Cursor, Effects, Function, Op, Type};

use super::tidy::remove_dead_code;
use crate::analysis::effects::Summaries;
use crate::analysis::loops::ends_uniform_turn;
use crate::edit::ssa::promote_locals;
use crate::edit::{keep, prepend, rewrite};

/// Returns whether fewer readings are left.
pub(crate) fn forward_clock(function: &mut Function, summaries: &Summaries) -> bool {
    let readings = |function: &Function| function.insts().filter(|inst| inst.op == Op::Now).count();
    let before = readings(function);
    if before == 0 {
        return false;
    }
    follow_clock(function, summaries, |_| false);
    remove_dead_code(function);
    readings(function) < before
}

/// Also turns the sleeps of the `relative` blocks into sleeps for a duration.
pub(crate) fn follow_clock(function: &mut Function, summaries: &Summaries, relative: impl Fn(BlockId) -> bool) {
    let clock = function.locals.push(Type::Number);
    let read_anew = |code: &mut Cursor<'_>| {
        let now = code.value(Type::Number, Op::Now, &[]);
        code.effect(Op::Set(clock), &[now]);
    };
    for block in function.blocks.keys() {
        rewrite(function, block, |code, inst| match inst.op {
            Op::Now => code.define(&inst.results, Op::Get(clock), &[]),
            Op::SleepUntil(site) => {
                let deadline = inst.args[0];
                if relative(block) {
                    let now = code.get(clock);
                    let duration = code.arithmetic(Op::Sub, &[deadline, now]);
                    code.effect(Op::Sleep(site), &[duration]);
                } else {
                    keep(code, inst);
                }
                code.effect(Op::Set(clock), &[deadline]);
            }
            op => {
                keep(code, inst);
                if summaries.effects(op).contains(Effects::TAKES_TIME) {
                    read_anew(code);
                }
            }
        });
    }
    // Skipping moves the clock between two turns.
    let latches = function.blocks.keys().filter(|&block| ends_uniform_turn(function, block));
    let headers: Vec<_> = latches.flat_map(|latch| function.blocks[latch].exit.targets()).collect();
    for block in headers.into_iter().chain([Function::ENTRY]) {
        prepend(function, block, read_anew);
    }
    promote_locals(function);
}
