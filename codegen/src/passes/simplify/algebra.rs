//! The folder's rules for sums, comparisons and quotients.
//!
//! A sum may be rebuilt in any order, since the bits come out the same. A comparison may only be rebuilt
//! from sums that cannot overflow.

use stopwatch_frontend::ir::{Op, Type, Value};

use super::fold::{Folder, Key};
use crate::analysis::linear::Linear;

/// How many of the latest facts a proof tries.
const FACTS_TRIED: usize = 12;
/// The largest multiple that is built by adding.
const MAX_ADDED_MULTIPLE: i128 = 3;
/// A longer sum is not searched for a part that the facts pin to zero.
const MAX_PINNED_PARTS: usize = 5;
/// With a constant below this, a sum of it and one value cannot overflow.
const SMALL_CONSTANT: i128 = 1 << 120;

impl Folder<'_> {
    fn sum(&self, value: Value) -> Linear {
        self.sums[value].clone().unwrap_or_else(|| Linear::of(value))
    }

    fn difference(&self, a: Value, b: Value) -> Option<Linear> {
        self.sum(a).minus(&self.sum(b))
    }

    /// Whether a sum is certain to be `least` or more.
    fn is_at_least(&self, sum: &Linear, least: i128) -> bool {
        sum.minus(&Linear::constant(least)).is_some_and(|rest| {
            let follows_from = |fact| rest.minus(fact).is_some_and(|slack| slack.is_plain_sum());
            rest.is_plain_sum() || self.facts.iter().rev().take(FACTS_TRIED).any(|(_, fact)| follows_from(fact))
        })
    }

    /// Records what the outcome of a branch says about the order of two values.
    pub(crate) fn learn_order(&mut self, condition: Value, outcome: bool) {
        if let Some((Op::Below, args)) = &self.made_by[condition] {
            let (a, b) = (args[0], args[1]);
            let gap = if outcome { self.difference(b, a) } else { self.difference(a, b) };
            self.learn(gap.and_then(|gap| gap.minus(&Linear::constant(outcome.into()))));
        }
    }

    pub(crate) fn sum_op(&mut self, ty: Type, op: Op, args: &[Value]) -> Option<Value> {
        let (a, b) = (self.sum(args[0]), self.sum(args[1]));
        let sum = match (op, a.as_constant(), b.as_constant()) {
            (Op::Add, ..) => a.plus(1, &b),
            (Op::Sub, ..) => a.minus(&b),
            (_, Some(factor), _) => b.times(factor),
            (_, _, factor) => a.times(factor?),
        }?;
        if let Some(value) = self.equal_by_facts(&sum).filter(|&value| self.function.types[value] == ty) {
            return Some(value);
        }
        let has = |value| sum.terms.iter().any(|term| term.0 == value);
        let cancels = !a.terms.iter().chain(&b.terms).all(|term| has(term.0));
        let is_short = sum.len() <= 1
            || !matches!(op, Op::Scale | Op::Mul) && sum.len() == 2 && sum.terms.iter().all(|term| term.1.abs() == 1);
        let rebuilt = if cancels || is_short { self.build(ty, &sum) } else { self.at_hand(ty, &sum) };
        Some(rebuilt.unwrap_or_else(|| self.emit_sum(ty, op, args, sum)))
    }

    /// One of a sum's own terms, where the facts pin the rest to zero, as they do with a remainder that was tested.
    fn equal_by_facts(&self, sum: &Linear) -> Option<Value> {
        let is_zero = |rest: Linear| {
            self.is_at_least(&rest, 0) && rest.times(-1).is_some_and(|opposite| self.is_at_least(&opposite, 0))
        };
        if sum.is_plain_sum() || sum.len() > MAX_PINNED_PARTS {
            return None;
        }
        let mut terms = sum.terms.iter().map(|term| term.0);
        terms.find(|&value| sum.minus(&Linear::of(value)).is_some_and(is_zero))
    }

    fn emit_sum(&mut self, ty: Type, op: Op, args: &[Value], sum: Linear) -> Value {
        let value = self.emit(ty, op, args);
        self.remember(Key::Sum(ty, sum.clone()), &[value]);
        self.sums[value] = Some(sum);
        value
    }

    fn at_hand(&mut self, ty: Type, sum: &Linear) -> Option<Value> {
        match (sum.as_constant(), sum.as_value()) {
            (Some(constant), _) => {
                let bits = u128::try_from(constant).ok().filter(|&bits| ty != Type::Word || bits <= u64::MAX.into())?;
                Some(self.constant(ty, bits))
            }
            (_, Some(value)) if self.function.types[value] == ty => Some(value),
            _ => self.find(&Key::Sum(ty, sum.clone())).map(|found| found[0]),
        }
    }

    /// Builds a sum from its parts, subtracting last so that no step goes below zero.
    fn build(&mut self, ty: Type, sum: &Linear) -> Option<Value> {
        if let Some(value) = self.at_hand(ty, sum) {
            return Some(value);
        }
        let [added, subtracted] = sum.sides();
        let (op, first, second) = match sum.terms[..] {
            [] => return None,
            _ if subtracted.len() > 0 => (Op::Sub, added, subtracted),
            [(value, multiple)] if sum.constant == 0 => return self.multiple(ty, value, multiple, sum),
            [.., (value, multiple)] => {
                let last = if sum.constant > 0 {
                    Linear::constant(sum.constant)
                } else {
                    Linear::of(value).times(multiple)?
                };
                (Op::Add, sum.minus(&last)?, last)
            }
        };
        let args = [self.build(ty, &first)?, self.build(ty, &second)?];
        Some(self.emit_sum(ty, op, &args, sum.clone()))
    }

    fn multiple(&mut self, ty: Type, value: Value, multiple: i128, sum: &Linear) -> Option<Value> {
        let (op, args) = match self.function.types[value] {
            own if own == ty && multiple <= MAX_ADDED_MULTIPLE => {
                (Op::Add, [self.build(ty, &Linear::of(value).times(multiple - 1)?)?, value])
            }
            Type::Word if ty == Type::Word => (Op::Mul, [self.at_hand(ty, &Linear::constant(multiple))?, value]),
            _ if !self.function.is_pure() => return None,
            Type::Number if ty == Type::Number => (Op::Scale, [value, self.constant(Type::Count, multiple as u128)]),
            Type::Number => return None,
            _ => (Op::Scale, [self.constant(ty, multiple as u128), value]),
        };
        Some(self.emit_sum(ty, op, &args, sum.clone()))
    }

    /// Two values with the same difference as `a` and `b`, from which what they share has gone.
    fn cancel(&mut self, a: Value, b: Value) -> Option<[Value; 2]> {
        let (ty, sums) = (self.function.types[a], [self.sum(a), self.sum(b)]);
        let sides = sums[0].minus(&sums[1])?.sides();
        let is_small = |side: &Linear| side.constant < SMALL_CONSTANT && matches!(side.terms[..], [] | [(_, 1)]);
        // Words are checked for overflow once their sums are final.
        let is_safe = ty == Type::Word || sums.iter().all(Linear::is_plain_sum) || sides.iter().all(is_small);
        let is_simpler = sides[0].len() + sides[1].len() < sums[0].len() + sums[1].len();
        if !is_safe || !is_simpler {
            return None;
        }
        Some([self.build(ty, &sides[0])?, self.build(ty, &sides[1])?])
    }

    /// The condition that this one is the opposite of.
    pub(crate) fn negated_by(&self, condition: Value) -> Option<Value> {
        let Some((Op::Select, args)) = &self.made_by[condition] else { return None };
        (self.bits(args[1]) == Some(0) && self.bits(args[2]) == Some(1)).then_some(args[0])
    }

    /// Compares a constant with a choice between two constants, such as the 1 or 0 of `lt`, without making the choice.
    fn compare_choice(&mut self, constant: Value, choice: Value, holds: fn(u128, u128) -> bool) -> Option<Value> {
        let Some((Op::Select, args)) = self.made_by[choice].clone() else { return None };
        let (constant, yes, no) = (self.bits(constant)?, self.bits(args[1])?, self.bits(args[2])?);
        let outcomes = [args[0], self.truth(holds(constant, yes)), self.truth(holds(constant, no))];
        Some(self.value(Type::Bool, Op::Select, &outcomes))
    }

    pub(crate) fn equal(&mut self, a: Value, b: Value) -> Option<Value> {
        let are_equal = |a, b| a == b;
        if let Some(condition) = self.compare_choice(a, b, are_equal).or_else(|| self.compare_choice(b, a, are_equal)) {
            return Some(condition);
        }
        let gap = self.difference(a, b)?;
        if self.is_at_least(&gap, 1) || self.is_at_least(&gap.times(-1)?, 1) {
            return Some(self.truth(false));
        }
        gap.as_constant().map(|gap| self.truth(gap == 0))
    }

    pub(crate) fn below(&mut self, a: Value, b: Value) -> Option<Value> {
        if let Some(condition) = self.compare_choice(a, b, |a, b| a < b) {
            return Some(condition);
        }
        if self.is_at_least(&self.difference(b, a)?, 1) {
            return Some(self.truth(true));
        }
        if self.is_at_least(&self.difference(a, b)?, 0) || self.bits(b) == Some(0) {
            return Some(self.truth(false));
        }
        self.remainder_test(a, b).or_else(|| self.cancel(a, b)).map(|args| self.emit(Type::Bool, Op::Below, &args))
    }

    /// Where two words differ by a remainder: zero, and that remainder.
    fn remainder_test(&mut self, a: Value, b: Value) -> Option<[Value; 2]> {
        let gap = self.difference(b, a).filter(|_| self.function.types[a] == Type::Word)?;
        let operands = gap.terms.iter().find_map(|&(quotient, _)| {
            let Some((Op::Quotient, args)) = &self.made_by[quotient] else { return None };
            let multiple = Linear::of(quotient).times(self.sum(args[1]).as_constant()?)?;
            (self.sum(args[0]).minus(&multiple)? == gap).then(|| args.clone())
        })?;
        Some([self.constant(Type::Word, 0), self.emit(Type::Word, Op::Remainder, &operands)])
    }

    pub(crate) fn monus(&mut self, ty: Type, a: Value, b: Value) -> Option<Value> {
        if self.is_at_least(&self.difference(a, b)?, 0) {
            return Some(self.value(ty, Op::Sub, &[a, b]));
        }
        if self.is_at_least(&self.difference(b, a)?, 0) {
            return Some(self.constant(ty, 0));
        }
        self.cancel(a, b).map(|args| self.emit(ty, Op::Monus, &args))
    }

    pub(crate) fn quotient(&mut self, ty: Type, a: Value, b: Value) -> Option<Value> {
        let divisor = self.sum(b).as_constant().filter(|&divisor| divisor > 0)?;
        let dividend = self.sum(a);
        if let Some(bits) = self.bits(a) {
            return Some(self.constant(ty, bits / divisor as u128));
        }
        if divisor == 1 && self.function.types[a] == ty {
            return Some(a);
        }
        let quotient = self.emit(ty, Op::Quotient, &[a, b]);
        // Code that is run ahead of its test may subtract too much, and nothing may be learnt from that.
        if self.is_at_least(&dividend, 0) {
            let remainder = dividend.plus(-divisor, &Linear::of(quotient))?;
            self.learn(Linear::constant(divisor - 1).minus(&remainder));
            self.learn(Some(remainder));
        }
        Some(quotient)
    }

    pub(crate) fn remainder(&mut self, a: Value, b: Value) -> Option<Value> {
        let divisor = self.bits(b).filter(|&divisor| divisor > 0)?;
        let remainder = if divisor == 1 { 0 } else { self.bits(a)? % divisor };
        Some(self.constant(Type::Word, remainder))
    }

    pub(crate) fn select(&mut self, ty: Type, condition: Value, yes: Value, no: Value) -> Option<Value> {
        if yes == no {
            return Some(yes);
        }
        if let Some(outcome) = self.outcome(condition) {
            return Some(if outcome { yes } else { no });
        }
        if ty == Type::Bool {
            return (self.bits(yes) == Some(1) && self.bits(no) == Some(0)).then_some(condition);
        }
        if let Some(opposite) = self.negated_by(condition) {
            return Some(self.value(ty, Op::Select, &[opposite, no, yes]));
        }
        // The smaller of a number and 0.
        if let Some((Op::Below, args)) = &self.made_by[condition]
            && args[..] == [yes, no]
            && self.bits(yes) == Some(0)
        {
            return Some(yes);
        }
        // What both choices share moves out of the choice, where it can cancel.
        let (first, second) = (self.as_plain_sum(ty, yes)?, self.as_plain_sum(ty, no)?);
        let in_both = |&(value, multiple): &(Value, i128)| {
            second.terms.iter().find(|term| term.0 == value).map(|term| (value, multiple.min(term.1)))
        };
        let shared = Linear { constant: 0, terms: first.terms.iter().filter_map(in_both).collect() };
        let rests = [first.minus(&shared)?, second.minus(&shared)?];
        if shared.terms.is_empty() {
            return None;
        }
        let args = [condition, self.build(ty, &rests[0])?, self.build(ty, &rests[1])?];
        let (shared, chosen) = (self.build(ty, &shared)?, self.emit(ty, Op::Select, &args));
        Some(self.value(ty, Op::Add, &[shared, chosen]))
    }

    /// The sum of `value` with nothing subtracted, where the differences in it are at hand as values.
    fn as_plain_sum(&mut self, ty: Type, value: Value) -> Option<Linear> {
        let mut sum = self.sum(value);
        while let Some(&(subtracted, multiple)) = sum.terms.iter().find(|term| term.1 < 0) {
            sum = sum.terms.iter().filter(|term| term.1 >= -multiple).find_map(|&(added, _)| {
                let gap = Linear::of(added).minus(&Linear::of(subtracted)).filter(|gap| self.is_at_least(gap, 0))?;
                let at_hand = self.at_hand(ty, &gap)?;
                sum.plus(multiple, &gap)?.plus(-multiple, &Linear::of(at_hand))
            })?;
        }
        sum.is_plain_sum().then_some(sum)
    }
}
