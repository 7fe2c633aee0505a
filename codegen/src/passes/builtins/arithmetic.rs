//! The native forms of `arithmetic.sw` and `logic.sw`.

use stopwatch_frontend::ir::{Op, Routine, Type, Value};

use super::form::Form;
use crate::Error;

pub(super) fn add(form: &mut Form<'_>) -> Result<(), Error> {
    let operands = form.params::<2>()?;
    let sum = form.code.arithmetic(Op::Add, &operands);
    form.sleep(sum);
    form.give(sum)
}

pub(super) fn sub(form: &mut Form<'_>) -> Result<(), Error> {
    let [a, b] = form.params()?;
    form.sleep(a);
    let difference = form.code.arithmetic(Op::Monus, &[a, b]);
    form.give(difference)
}

/// Whether `a < b`, and the smaller of the two, which is how long it takes to tell.
fn compare(form: &mut Form<'_>, a: Value, b: Value) -> (Value, Value) {
    let below = form.code.below(a, b);
    let smaller = form.select(below, a, b);
    form.sleep(smaller);
    (below, smaller)
}

pub(super) fn min(form: &mut Form<'_>) -> Result<(), Error> {
    let [a, b] = form.params()?;
    let (_, smaller) = compare(form, a, b);
    form.give(smaller)
}

pub(super) fn max(form: &mut Form<'_>) -> Result<(), Error> {
    let [a, b] = form.params()?;
    let (below, _) = compare(form, a, b);
    let larger = form.select(below, b, a);
    form.give(larger)
}

pub(super) fn lt(form: &mut Form<'_>) -> Result<(), Error> {
    let [a, b] = form.params()?;
    let (below, _) = compare(form, a, b);
    form.give_truth(below, true)
}

pub(super) fn le(form: &mut Form<'_>) -> Result<(), Error> {
    let [a, b] = form.params()?;
    let (above, _) = compare(form, b, a);
    form.give_truth(above, false)
}

pub(super) fn gt(form: &mut Form<'_>) -> Result<(), Error> {
    let [a, b] = form.params()?;
    let (above, _) = compare(form, b, a);
    form.give_truth(above, true)
}

pub(super) fn ge(form: &mut Form<'_>) -> Result<(), Error> {
    let [a, b] = form.params()?;
    let (below, _) = compare(form, a, b);
    form.give_truth(below, false)
}

/// The text compares both ways round.
fn are_equal(form: &mut Form<'_>) -> Result<Value, Error> {
    let [a, b] = form.params()?;
    let below = form.code.below(a, b);
    let smaller = form.select(below, a, b);
    let twice = form.code.arithmetic(Op::Add, &[smaller, smaller]);
    form.sleep(twice);
    Ok(form.code.value(Type::Bool, Op::Equal, &[a, b]))
}

pub(super) fn eq(form: &mut Form<'_>) -> Result<(), Error> {
    let equal = are_equal(form)?;
    form.give_truth(equal, true)
}

pub(super) fn ne(form: &mut Form<'_>) -> Result<(), Error> {
    let equal = are_equal(form)?;
    form.give_truth(equal, false)
}

pub(super) fn not(form: &mut Form<'_>) -> Result<(), Error> {
    let [a] = form.params()?.map(|number| form.is_true(number));
    form.give_truth(a, false)
}

pub(super) fn and(form: &mut Form<'_>) -> Result<(), Error> {
    let [a, b] = form.params()?.map(|number| form.is_true(number));
    let no = form.code.constant(Type::Bool, 0);
    let both = form.select(a, b, no);
    form.give_truth(both, true)
}

pub(super) fn or(form: &mut Form<'_>) -> Result<(), Error> {
    let [a, b] = form.params()?.map(|number| form.is_true(number));
    let yes = form.code.constant(Type::Bool, 1);
    let either = form.select(a, yes, b);
    form.give_truth(either, true)
}

/// The prelude gives it only whole codes.
pub(super) fn beyond(form: &mut Form<'_>) -> Result<(), Error> {
    let [key, code] = form.params()?;
    let beyond = form.code.below(code, key);
    form.give_truth(beyond, true)
}

fn by_routine(form: &mut Form<'_>, routine: Routine) -> Result<(), Error> {
    let args = form.code.function.params().to_vec();
    let results = form.routine(routine, &args);
    form.give(results[0])
}

fn divide(form: &mut Form<'_>, routine: Routine) -> Result<(), Error> {
    let [_, divisor] = form.params()?;
    let divides = form.is_true(divisor);
    form.fault_unless(divides, true, "result_of_division_by_zero");
    by_routine(form, routine)
}

pub(super) fn mul(form: &mut Form<'_>) -> Result<(), Error> {
    by_routine(form, Routine::Mul)
}

pub(super) fn div(form: &mut Form<'_>) -> Result<(), Error> {
    divide(form, Routine::Div)
}

pub(super) fn modulo(form: &mut Form<'_>) -> Result<(), Error> {
    divide(form, Routine::Mod)
}

/// It takes as long as `mod(n, 1)`.
pub(super) fn floor(form: &mut Form<'_>) -> Result<(), Error> {
    let ([n], one) = (form.params()?, form.seconds(1));
    let fraction = form.routine(Routine::Mod, &[n, one])[0];
    let whole = form.code.arithmetic(Op::Sub, &[n, fraction]);
    form.give(whole)
}

pub(super) fn pow(form: &mut Form<'_>) -> Result<(), Error> {
    by_routine(form, Routine::Pow)
}

pub(super) fn sqrt(form: &mut Form<'_>) -> Result<(), Error> {
    by_routine(form, Routine::Sqrt)
}
