//! The prelude of a program with `use instant`: a value for each function whose text calculates by sleeping.
//!
//! Everything else is the text, which reaches the clock only through these. Where one declines, for a wrong kind or a
//! divisor of 0, the text faults before any time has passed.

use std::rc::Rc;

use stopwatch_frontend::fault::Fault;
use stopwatch_frontend::number::Number;
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::FunctionId;
use stopwatch_rtlib::time::Time;

use super::clock::ONE;
use super::{Finish, count, give, numbers, truth};
use crate::machine::{Machine, Progress};
use crate::memory::Value;
use crate::watch::Watch;

/// From a function's arguments, if all are numbers, to its value. That may be too large to be a number.
type Formula = fn([u128; 3]) -> Option<u128>;

#[derive(Clone, Copy)]
pub(super) enum Instant {
    Formula(Formula),
    Print,
    Advance,
    AdvanceTimes,
    Remainder,
    AppendDecimal,
    Acquire,
    Release,
}

/// These take the place of any timed contract of the same name.
pub(super) const CONTRACTS: [(&str, Instant); 23] = [
    ("add", Instant::Formula(|[a, b, _]| Some(a + b))),
    ("sub", Instant::Formula(|[a, b, _]| Some(a.saturating_sub(b)))),
    ("min", Instant::Formula(|[a, b, _]| Some(a.min(b)))),
    ("max", Instant::Formula(|[a, b, _]| Some(a.max(b)))),
    ("mul", Instant::Formula(|[a, b, _]| Some(product(a, b)))),
    ("div", Instant::Formula(|[a, b, _]| Some(a.checked_div(b)?.saturating_mul(ONE)))),
    ("mod", Instant::Formula(|[a, b, _]| a.checked_rem(b))),
    ("floor", Instant::Formula(|[n, ..]| Some(n - n % ONE))),
    ("sqrt", Instant::Formula(|[n, ..]| Some((n / ONE).isqrt() * ONE))),
    ("_portion", Instant::Formula(|[n, unit, gain]| Some(n.checked_div(unit)?.saturating_mul(gain)))),
    ("eq", Instant::Formula(|[a, b, _]| truth(a == b))),
    ("ne", Instant::Formula(|[a, b, _]| truth(a != b))),
    ("lt", Instant::Formula(|[a, b, _]| truth(a < b))),
    ("le", Instant::Formula(|[a, b, _]| truth(a <= b))),
    ("gt", Instant::Formula(|[a, b, _]| truth(a > b))),
    ("ge", Instant::Formula(|[a, b, _]| truth(a >= b))),
    ("print", Instant::Print),
    ("_advance", Instant::Advance),
    ("_advance_times", Instant::AdvanceTimes),
    ("_remainder", Instant::Remainder),
    ("_append_decimal", Instant::AppendDecimal),
    ("_acquire", Instant::Acquire),
    ("_release", Instant::Release),
];

/// Rounded down to nine places. Of its four parts, only fraction times fraction needs that.
fn product(a: u128, b: u128) -> u128 {
    let (a_whole, a_fraction) = (a / ONE, a % ONE);
    a_whole.saturating_mul(b).saturating_add(a_fraction * (b / ONE) + a_fraction * (b % ONE) / ONE)
}

impl Machine<'_, '_> {
    /// As [`Self::call_by_contract`].
    pub(super) fn call_instantly(
        &mut self,
        contract: Instant,
        function: FunctionId,
        first: usize,
        span: Span,
    ) -> Progress<bool> {
        let arguments = &self.tasks.running.values[first..];
        let finish = match (contract, arguments) {
            (Instant::Formula(formula), _) if let Some(value) = numbers(arguments).and_then(formula) => {
                give(self.in_range(value, span)?.0)
            }
            (Instant::Print, &[Value::Number(n)]) => Finish::Write(n.to_string(), n),
            (Instant::Advance, [Value::Watch(watch), Value::Number(amount)]) => self.advance(watch, amount.0, span)?,
            (Instant::AdvanceTimes, [Value::Watch(watch), Value::Number(amount), Value::Number(turns)]) => {
                self.advance(watch, amount.0.saturating_mul(count(turns.0)), span)?
            }
            (Instant::Remainder, [Value::Number(n), Value::Number(Time(unit @ 1..)), Value::Watch(strides)]) => {
                strides.add_unawaited_splits(n.0 / unit + 1);
                give(n.0 % unit)
            }
            // The text lets the value run beside the decimals while those gain a digit.
            (Instant::AppendDecimal, [Value::Watch(value), Value::Watch(decimals), Value::Number(key)])
                if decimals.splits() < 9 =>
            {
                let gain = 9 * decimals.reading(self.host.now).0 + count(key.0) - u128::from(b'0');
                decimals.add_unawaited_splits(1);
                self.advance(decimals, gain, span)?;
                self.advance(value, gain, span)?
            }
            (Instant::Release, [Value::Watch(permits)]) => {
                let permits = Rc::clone(permits);
                self.tasks.add_permit(&permits);
                give(0)
            }
            (Instant::Acquire, [Value::Watch(permits)]) if permits.take_free_permit() => give(0),
            (Instant::Acquire, [Value::Watch(permits)]) => {
                let permits = Rc::clone(permits);
                self.task().values.truncate(first - 1);
                self.finish_later(give(0), function);
                return self.wait_in_line(permits, span).map(|()| true);
            }
            _ => return Ok(false),
        };
        self.task().values.truncate(first - 1);
        self.finish_contract(finish, function).map(|()| true)
    }

    fn advance(&self, watch: &Watch, amount: u128, call: Span) -> Progress<Finish> {
        watch.stop_at(self.in_range(watch.reading(self.host.now).0.saturating_add(amount), call)?);
        Ok(give(0))
    }

    fn in_range(&self, result: u128, call: Span) -> Progress<Time> {
        if result < Number::NANOS_LIMIT {
            Ok(Time(result))
        } else {
            Err(self.fault(Fault::of_prelude("result_of_1e29_or_more"), call))
        }
    }
}
