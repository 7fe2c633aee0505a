//! Contracts: a call of the prelude taken as its value and its duration, with one sleep in place of its steps.
//!
//! No other task can tell the difference, since the watches that these functions work on are their own. A contract
//! covers the plain cases only. Where it declines, as for a wrong kind or a divisor of 0, nothing has happened yet and
//! the text runs. The text's own calls may then be taken by contract, so no loop in it steps by the size of a number.

mod boxes;
mod clock;
mod instant;

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::Program;
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::FunctionId;
use stopwatch_rtlib::time::Time;

use self::boxes::{BoxContract, Literals};
use self::clock::{Clock, ONE};
use self::instant::Instant;
use crate::machine::{Machine, Progress};
use crate::memory::Value;
use crate::task::{Purpose, Step};
use crate::watch::Watch;
use crate::{Event, WaitFor};

/// From a function's arguments, if all are numbers, to its value.
type Calculation = fn(&mut Clock, [u128; 3]) -> Option<u128>;
/// Does what a function does before its first sleep, and says what it does after its last.
type Procedure = fn(&mut Clock, &[Value]) -> Option<Finish>;
type Choice = [Option<usize>; 2];

const CALCULATIONS: [(&str, Calculation); 20] = [
    ("add", |clock, [a, b, _]| Some(clock.add(a, b))),
    ("sub", |clock, [a, b, _]| Some(clock.sub(a, b))),
    ("min", |clock, [a, b, _]| Some(clock.min(a, b))),
    ("max", |clock, [a, b, _]| Some(clock.max(a, b))),
    ("mul", |clock, [a, b, _]| clock.mul(a, b)),
    ("div", |clock, [a, b, _]| clock.div(a, b)),
    ("mod", |clock, [a, b, _]| clock.remainder(a, b).map(|(_, rest)| rest)),
    ("floor", |clock, [n, ..]| clock.portion(n, ONE, ONE)),
    ("_portion", |clock, [n, unit, gain]| clock.portion(n, unit, gain)),
    ("eq", |clock, [a, b, _]| truth(!clock.ne(a, b))),
    ("ne", |clock, [a, b, _]| truth(clock.ne(a, b))),
    ("lt", |clock, [a, b, _]| truth(clock.lt(a, b))),
    ("le", |clock, [a, b, _]| truth(!clock.lt(b, a))),
    ("gt", |clock, [a, b, _]| truth(clock.lt(b, a))),
    ("ge", |clock, [a, b, _]| truth(!clock.lt(a, b))),
    ("not", |_, [a, ..]| truth(a == 0)),
    ("and", |_, [a, b, _]| truth(a != 0 && b != 0)),
    ("or", |_, [a, b, _]| truth(a != 0 || b != 0)),
    ("_beyond", |_, [key, code, _]| truth(count(key) > count(code))),
    ("_between", |_, [key, after, last]| truth(count(after) < count(key) && count(key) <= count(last))),
];

const PROCEDURES: [(&str, Procedure); 6] = [
    ("print", print),
    ("_advance", advance),
    ("_advance_times", advance_times),
    ("_raise", raise),
    ("_remainder", remainder),
    ("_take_ticket", take_ticket),
];

/// For each choice, the argument that it calls if its first is true, and the one that it calls if not.
const CHOICES: [(&str, Choice); 3] =
    [("if", [Some(1), None]), ("unless", [None, Some(1)]), ("if_else", [Some(1), Some(2)])];

#[derive(Clone, Copy)]
enum Contract {
    Choice(Choice),
    Calculation(Calculation),
    Procedure(Procedure),
    Box(BoxContract, Literals),
    Instant(Instant),
}

/// The contracts in force, by the prelude's own definitions. The default is none.
#[derive(Default)]
pub(crate) struct Contracts(SecondaryMap<FunctionId, Option<Contract>>);

/// What is left of a call when its time has passed.
pub(crate) enum Finish {
    Give(Time),
    Stop(Rc<Watch>),
    Write(String, Time),
    Raise(Rc<Watch>, u128),
    Issue { issued: Rc<Watch>, voided: Rc<Watch> },
}

impl Contracts {
    pub(crate) fn of(program: &Program) -> Self {
        let calculations = CALCULATIONS.map(|(name, rule)| (name, Contract::Calculation(rule)));
        let procedures = PROCEDURES.map(|(name, rule)| (name, Contract::Procedure(rule)));
        let choices = CHOICES.map(|(name, choice)| (name, Contract::Choice(choice)));
        let instant = instant::CONTRACTS.map(|(name, rule)| (name, Contract::Instant(rule)));
        let instant = instant.into_iter().filter(|_| program.is_instant());
        let named = calculations.into_iter().chain(procedures).chain(choices).chain(instant);
        let named = named.filter_map(|(name, contract)| Some((program.prelude_function(name)?, contract)));

        let mut contracts = SecondaryMap::new();
        for (function, contract) in named.chain(boxes::contracts(program).into_iter().flatten()) {
            contracts[function] = Some(contract);
        }
        Self(contracts)
    }
}

impl Machine<'_, '_> {
    /// Takes the call at `span` by its contract, if it has one that covers these arguments. They are the task's last
    /// values, from `first` on, and the callee is before them.
    pub(crate) fn call_by_contract(&mut self, function: FunctionId, first: usize, span: Span) -> Progress<bool> {
        let Some(contract) = self.contracts.0[function] else { return Ok(false) };
        let (arguments, mut clock) = (&self.tasks.running.values[first..], Clock(self.host.now.0));
        let finish = match contract {
            Contract::Calculation(rule) => numbers(arguments).and_then(|all| rule(&mut clock, all)).map(give),
            Contract::Procedure(rule) => rule(&mut clock, arguments),
            Contract::Choice(choice) => match arguments[0] {
                Value::Number(condition) => match chosen(choice, condition) {
                    Some(body) => return self.call_instead(first, body, span),
                    None => Some(give(0)),
                },
                _ => None,
            },
            Contract::Instant(contract) => return self.call_instantly(contract, function, first, span),
            Contract::Box(contract, literals) => return self.use_box(contract, literals, first, span),
        };
        let Some(finish) = finish else { return Ok(false) };
        self.task().values.truncate(first - 1);

        let deadline = Time(clock.0);
        if deadline > self.host.now {
            let text = self.tree.functions[function].span;
            self.tell(Event::Waits { reason: WaitFor::Sleep(Time(deadline.0 - self.host.now.0)), span: text });
            if !self.sleep_alone(deadline) {
                self.finish_later(finish, function);
                return self.sleep_until(deadline, span, Purpose::Arithmetic).map(|()| true);
            }
        }
        self.finish_contract(finish, function).map(|()| true)
    }

    /// Whether the next operand of a call is a body that a choice will not call, so that its closure need not be made.
    /// The task's last values are the `earlier` operands, the callee first.
    pub(crate) fn is_passed_over(&self, earlier: usize) -> bool {
        let values = &self.tasks.running.values;
        if let [Value::Function(callee), Value::Number(condition), ..] = &values[values.len() - earlier..]
            && let Some(Contract::Choice(choice)) = self.contracts.0[callee.function]
        {
            return chosen(choice, *condition) != Some(earlier - 1);
        }
        false
    }

    /// Lets the call of a choice be a call of the body that it chooses. An observer must hear of both calls.
    fn call_instead(&mut self, first: usize, body: usize, span: Span) -> Progress<bool> {
        let values = &mut self.tasks.running.values;
        let Value::Function(closure) = &values[first + body] else { return Ok(false) };
        if self.observer.is_some() || !self.tree.functions[closure.function].parameters.is_empty() {
            return Ok(false);
        }
        values.swap(first - 1, first + body);
        values.truncate(first);
        self.call(0, span).map(|()| true)
    }

    fn finish_later(&mut self, finish: Finish, function: FunctionId) {
        self.task().finish = Some(finish);
        self.next(Step::Finish(function));
    }

    #[inline]
    pub(crate) fn finish_contract(&mut self, finish: Finish, function: FunctionId) -> Progress {
        let result = match finish {
            Finish::Give(result) => result,
            Finish::Stop(watch) => {
                watch.stop(self.host.now);
                Time::ZERO
            }
            Finish::Write(text, result) => {
                text.chars().for_each(|character| self.write(character, self.tree.functions[function].span));
                result
            }
            Finish::Raise(watch, goal) => {
                // The split that a task waits for is made as any other is, since that task may run at once.
                let awaited = watch.fewest_awaited_splits().filter(|&awaited| awaited <= goal);
                let quiet = awaited.map_or(goal, |awaited| awaited - 1);
                watch.add_unawaited_splits(quiet.saturating_sub(watch.splits()));
                if awaited.is_some() {
                    let released = watch.split();
                    self.finish_later(Finish::Raise(watch, goal), function);
                    return self.release(released);
                }
                Time::ZERO
            }
            Finish::Issue { issued, voided } => {
                issued.stop(self.host.now);
                let ticket = issued.reading(self.host.now);
                let missing = count(ticket.0).saturating_sub(issued.splits());
                issued.add_unawaited_splits(missing);
                voided.add_unawaited_splits(missing);
                if missing > 0 { ticket } else { Time::ZERO }
            }
        };
        self.push_number(result);
        self.tell(Event::Returns);
        Ok(())
    }
}

/// The argument that a choice calls, if it calls one.
fn chosen([if_true, if_false]: Choice, condition: Time) -> Option<usize> {
    if condition == Time::ZERO { if_false } else { if_true }
}

/// Up to three arguments, with 0 for the rest.
fn numbers(arguments: &[Value]) -> Option<[u128; 3]> {
    let mut numbers = [0; 3];
    for (number, argument) in numbers.iter_mut().zip(arguments) {
        let Value::Number(Time(nanos)) = argument else { return None };
        *number = *nanos;
    }
    Some(numbers)
}

/// A number as `forsplits` counts it: rounded up.
fn count(number: u128) -> u128 {
    number.div_ceil(ONE)
}

#[expect(clippy::unnecessary_wraps, reason = "it ends a `Calculation`")]
fn truth(holds: bool) -> Option<u128> {
    Some(if holds { ONE } else { 0 })
}

fn give(number: u128) -> Finish {
    Finish::Give(Time(number))
}

fn print(clock: &mut Clock, arguments: &[Value]) -> Option<Finish> {
    let [Value::Number(n)] = arguments else { return None };
    Some(Finish::Write(clock.print(n.0)?, *n))
}

fn advance(clock: &mut Clock, arguments: &[Value]) -> Option<Finish> {
    let [Value::Watch(watch), Value::Number(amount)] = arguments else { return None };
    watch.start(Time(clock.0));
    clock.sleep(amount.0);
    Some(Finish::Stop(Rc::clone(watch)))
}

fn advance_times(clock: &mut Clock, arguments: &[Value]) -> Option<Finish> {
    let [Value::Watch(watch), Value::Number(amount), Value::Number(turns @ Time(1..))] = arguments else { return None };
    watch.start(Time(clock.0));
    clock.repeat(count(turns.0), [amount.0]);
    Some(Finish::Stop(Rc::clone(watch)))
}

fn raise(_: &mut Clock, arguments: &[Value]) -> Option<Finish> {
    let [Value::Watch(watch), Value::Number(goal)] = arguments else { return None };
    Some(Finish::Raise(Rc::clone(watch), count(goal.0)))
}

fn remainder(clock: &mut Clock, arguments: &[Value]) -> Option<Finish> {
    let [Value::Number(n), Value::Number(unit), Value::Watch(strides)] = arguments else { return None };
    let (times, rest) = clock.remainder(n.0, unit.0)?;
    strides.add_unawaited_splits(times + 1);
    Some(give(rest))
}

/// These watches are shared by a cell's writers, so this keeps to the text's moments: it has only the one sleep.
fn take_ticket(clock: &mut Clock, arguments: &[Value]) -> Option<Finish> {
    let [Value::Watch(issued), Value::Watch(voided)] = arguments else { return None };
    issued.start(Time(clock.0));
    clock.sleep(ONE);
    Some(Finish::Issue { issued: Rc::clone(issued), voided: Rc::clone(voided) })
}

#[cfg(test)]
mod tests {
    use stopwatch_frontend::source::Sources;

    use super::*;

    #[test]
    fn every_contract_has_its_function_in_the_prelude() {
        let program = Program::analyse(Sources::new(true));
        let names = CALCULATIONS.map(|(name, _)| name).into_iter().chain(PROCEDURES.map(|(name, _)| name));
        for name in names.chain(CHOICES.map(|(name, _)| name)).chain(instant::CONTRACTS.map(|(name, _)| name)) {
            assert!(program.prelude_function(name).is_some(), "{name}");
        }
        assert!(boxes::contracts(&program).is_some());
    }
}
