//! The native forms of `arithmetic.sw` and `logic.sw`.

use stopwatch_frontend::ir::{Calculation, Op, Type, Value};

use super::body::Body;
use crate::{Error, Timing};

pub(super) fn add(body: &mut Body<'_>) -> Result<(), Error> {
    let operands = body.params::<2>()?;
    let sum = body.code.arithmetic(Op::Add, &operands);
    body.sleep(|_| sum);
    body.give_checked(sum)
}

pub(super) fn sub(body: &mut Body<'_>) -> Result<(), Error> {
    let [a, b] = body.params()?;
    body.sleep(|_| a);
    let difference = body.code.arithmetic(Op::Monus, &[a, b]);
    body.give(difference)
}

/// Whether `a < b`, and the smaller of the two, which is how long it takes to tell.
fn compare(body: &mut Body<'_>, a: Value, b: Value) -> (Value, Value) {
    let below = body.code.below(a, b);
    let smaller = body.code.select(below, a, b);
    body.sleep(|_| smaller);
    (below, smaller)
}

pub(super) fn min(body: &mut Body<'_>) -> Result<(), Error> {
    let [a, b] = body.params()?;
    let (_, smaller) = compare(body, a, b);
    body.give(smaller)
}

pub(super) fn max(body: &mut Body<'_>) -> Result<(), Error> {
    let [a, b] = body.params()?;
    let (below, _) = compare(body, a, b);
    let larger = body.code.select(below, b, a);
    body.give(larger)
}

pub(super) fn lt(body: &mut Body<'_>) -> Result<(), Error> {
    let [a, b] = body.params()?;
    let (below, _) = compare(body, a, b);
    body.give_truth(below, true)
}

pub(super) fn le(body: &mut Body<'_>) -> Result<(), Error> {
    let [a, b] = body.params()?;
    let (above, _) = compare(body, b, a);
    body.give_truth(above, false)
}

pub(super) fn gt(body: &mut Body<'_>) -> Result<(), Error> {
    let [a, b] = body.params()?;
    let (above, _) = compare(body, b, a);
    body.give_truth(above, true)
}

pub(super) fn ge(body: &mut Body<'_>) -> Result<(), Error> {
    let [a, b] = body.params()?;
    let (below, _) = compare(body, a, b);
    body.give_truth(below, false)
}

/// The text compares both ways round.
fn are_equal(body: &mut Body<'_>) -> Result<Value, Error> {
    let [a, b] = body.params()?;
    body.sleep(|code| {
        let smaller = code.minimum(a, b);
        code.arithmetic(Op::Add, &[smaller, smaller])
    });
    Ok(body.code.value(Type::Bool, Op::Equal, &[a, b]))
}

pub(super) fn eq(body: &mut Body<'_>) -> Result<(), Error> {
    let equal = are_equal(body)?;
    body.give_truth(equal, true)
}

pub(super) fn ne(body: &mut Body<'_>) -> Result<(), Error> {
    let equal = are_equal(body)?;
    body.give_truth(equal, false)
}

pub(super) fn not(body: &mut Body<'_>) -> Result<(), Error> {
    let [a] = body.params()?.map(|number| body.is_true(number));
    body.give_truth(a, false)
}

pub(super) fn and(body: &mut Body<'_>) -> Result<(), Error> {
    let [a, b] = body.params()?.map(|number| body.is_true(number));
    let no = body.code.constant(Type::Bool, 0);
    let both = body.code.select(a, b, no);
    body.give_truth(both, true)
}

pub(super) fn or(body: &mut Body<'_>) -> Result<(), Error> {
    let [a, b] = body.params()?.map(|number| body.is_true(number));
    let yes = body.code.constant(Type::Bool, 1);
    let either = body.code.select(a, yes, b);
    body.give_truth(either, true)
}

/// The prelude gives it only whole codes.
pub(super) fn beyond(body: &mut Body<'_>) -> Result<(), Error> {
    let [key, code] = body.params()?;
    let beyond = body.code.below(code, key);
    body.give_truth(beyond, true)
}

/// The prelude's watches stand still between these calls, unless tasks share one, which an untimed run has none of.
pub(super) fn advance(body: &mut Body<'_>) -> Result<(), Error> {
    let [watch, amount] = body.params()?;
    if body.timing == Timing::Timed {
        body.code.effect(Op::Start, &[watch]);
        body.sleep(|_| amount);
        body.code.effect(Op::Stop, &[watch]);
    } else {
        body.code.effect(Op::Advance, &[watch, amount]);
    }
    let zero = body.seconds(0);
    body.give(zero)
}

fn calculate(body: &mut Body<'_>, calculation: Calculation, operands: [Value; 2]) -> Value {
    if let Calculation::Div | Calculation::Mod = calculation {
        let divides = body.is_true(operands[1]);
        body.fault_unless(divides, true, "result_of_division_by_zero");
    }
    body.sleep(|code| code.arithmetic(Op::Duration(calculation), &operands));
    body.code.arithmetic(Op::Calculate(calculation), &operands)
}

pub(super) fn mul(body: &mut Body<'_>) -> Result<(), Error> {
    let product = calculate(body, Calculation::Mul, body.params()?);
    body.give_checked(product)
}

pub(super) fn div(body: &mut Body<'_>) -> Result<(), Error> {
    let quotient = calculate(body, Calculation::Div, body.params()?);
    body.give_checked(quotient)
}

pub(super) fn modulo(body: &mut Body<'_>) -> Result<(), Error> {
    let remainder = calculate(body, Calculation::Mod, body.params()?);
    body.give(remainder)
}

/// It takes as long as `mod(n, 1)`.
pub(super) fn floor(body: &mut Body<'_>) -> Result<(), Error> {
    let ([n], one) = (body.params()?, body.seconds(1));
    body.sleep(|code| code.arithmetic(Op::Duration(Calculation::Mod), &[n, one]));
    let whole = body.code.arithmetic(Op::Calculate(Calculation::Div), &[n, one]);
    body.give(whole)
}

pub(super) fn pow(body: &mut Body<'_>) -> Result<(), Error> {
    let power = calculate(body, Calculation::Pow, body.params()?);
    body.give_checked(power)
}

pub(super) fn sqrt(body: &mut Body<'_>) -> Result<(), Error> {
    let ([n], zero) = (body.params()?, body.seconds(0));
    let root = calculate(body, Calculation::Sqrt, [n, zero]);
    body.give(root)
}
