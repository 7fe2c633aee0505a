//! The prelude's multiplication and division in the terms of a pure function.
//!
//! They cover a whole factor and a divisor of a second or more. Anything else gives up, and the routine does it.

use stopwatch_frontend::ir::{Cursor, Inst, Op, Routine, Site, Type, Value};

use crate::passes::SECOND;

pub(crate) fn has_pure_form(routine: Routine) -> bool {
    matches!(routine, Routine::Mul | Routine::Div | Routine::Mod)
}

/// Adds what stands for a routine that [has a pure form](has_pure_form).
pub(super) fn expand(code: &mut Cursor<'_>, inst: &Inst, routine: Routine, site: Site) {
    let (a, b, second) = (inst.args[0], inst.args[1], code.constant(Type::Number, SECOND));
    if routine == Routine::Mul {
        let below = code.below(a, b);
        let [smaller, larger] = [[below, a, b], [below, b, a]].map(|args| code.arithmetic(Op::Select, &args));
        let (count, whole) = measure(code, smaller, second);
        let has_fraction = code.below(whole, smaller);
        code.effect(Op::Guard(false), &[has_fraction]);
        code.define(&inst.results, Op::Scale, &[larger, count]);
        return sleep(code, &[smaller, smaller, smaller, second, second, inst.result()], site);
    }
    let least = if routine == Routine::Div { second } else { code.value(Type::Number, Op::Tick, &[]) };
    let too_small = code.below(b, least);
    code.effect(Op::Guard(false), &[too_small]);
    let (count, fitting) = measure(code, a, b);
    if routine == Routine::Div {
        code.define(&inst.results, Op::Scale, &[second, count]);
        sleep(code, &[second], site);
    } else {
        code.define(&inst.results, Op::Sub, &[a, fitting]);
    }
    sleep(code, &[fitting, b, b], site);
}

/// How often `unit` fits into `n`, and how much that is.
fn measure(code: &mut Cursor<'_>, n: Value, unit: Value) -> (Value, Value) {
    let count = code.value(Type::Count, Op::Quotient, &[n, unit]);
    (count, code.value(Type::Number, Op::Scale, &[unit, count]))
}

/// Sleeps for each duration in turn, so that the clock is checked before the next is added.
pub(super) fn sleep(code: &mut Cursor<'_>, durations: &[Value], site: Site) {
    for &duration in durations {
        let now = code.value(Type::Number, Op::Now, &[]);
        let deadline = code.arithmetic(Op::Add, &[now, duration]);
        code.effect(Op::SleepUntil(site), &[deadline]);
    }
}
