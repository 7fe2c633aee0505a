//! The clock, budgets and fuel.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I64, I128};
use cranelift_codegen::ir::{InstBuilder, Value};
use stopwatch_frontend::ir::{Op, Type, Unit};
use stopwatch_rtlib::abi::State;

use super::builder::Builder;
use super::emitter::misplaced;
use crate::Error;
use crate::runtime::{FITTING_WORDS, LAST_BUDGET, OVERDRAWN_TURNS};

/// The bounds of [`State::initial_fuel`].
const LEAST_FUEL: u64 = 1 << 8;
const MOST_FUEL: u64 = 1 << 40;

impl Builder<'_, '_, '_> {
    pub(super) fn now(&mut self) -> Value {
        self.load(I128, self.state, offset_of!(State, host.now))
    }

    pub(super) fn set_now(&mut self, now: Value) {
        self.store(self.state, offset_of!(State, host.now), now);
    }

    pub(super) fn horizon(&mut self) -> Value {
        self.load(I128, self.state, offset_of!(State, horizon))
    }

    /// `ty` is the type of the first operand, or else of the result.
    pub(super) fn clock_op(&mut self, op: Op, ty: Option<Type>, args: &[Value]) -> Result<Option<Value>, Error> {
        Ok(Some(match (op, ty, args) {
            (Op::Now, ..) => self.now(),
            (Op::StartBudget, Some(Type::Budget(unit)), _) => self.start_budget(unit),
            (Op::Allowance, Some(Type::Number), _) => self.time_left(Unit::Nanos),
            (Op::Allowance, ..) => {
                let seconds = self.time_left(Unit::Seconds);
                self.saturate(seconds, FITTING_WORDS - 1)
            }
            (Op::Spend, _, &[left, amount]) => {
                let amount = if self.type_of(amount) == I128 { amount } else { self.b.ins().uextend(I128, amount) };
                self.b.ins().isub(left, amount)
            }
            (Op::Overdrawn, _, &[left]) => {
                let (_, high) = self.b.ins().isplit(left);
                self.b.ins().icmp_imm_s(IntCC::SignedLessThan, high, 0)
            }
            (Op::BudgetClock, Some(Type::Budget(unit)), &[left]) => {
                let (origin, left) =
                    (self.load(I128, self.state, offset_of!(State, origin)), self.in_nanos(left, unit));
                self.b.ins().isub(origin, left)
            }
            (Op::TakeFuel, ..) => self.take_fuel(),
            _ => return self.clock_effect(op, args).map(|()| None),
        }))
    }

    fn clock_effect(&mut self, op: Op, args: &[Value]) -> Result<(), Error> {
        match (op, args) {
            (Op::SetClock, &[now]) => self.set_now(now),
            (Op::BurnFuel, &[is_in_time]) => {
                let (next, was_cold) = (self.rarely(is_in_time, false), std::mem::replace(&mut self.is_cold, true));
                let has_more = self.take_fuel();
                self.guard(has_more, true);
                self.is_cold = was_cold;
                self.rejoin(next);
            }
            (Op::Refuel, []) => {
                let fuel = self.load(I64, self.state, offset_of!(State, initial_fuel));
                self.store(self.state, offset_of!(State, fuel), fuel);
            }
            (Op::AdaptFuel { finished }, []) => {
                let old = self.load(I64, self.state, offset_of!(State, initial_fuel));
                let new = if finished { self.b.ins().ishl_imm_u(old, 4) } else { self.b.ins().ushr_imm_u(old, 1) };
                let (least, most) = (self.word(LEAST_FUEL), self.word(MOST_FUEL));
                let new = self.b.ins().umax(new, least);
                let new = self.b.ins().umin(new, most);
                self.store(self.state, offset_of!(State, initial_fuel), new);
            }
            _ => return Err(misplaced(op)),
        }
        Ok(())
    }

    fn take_fuel(&mut self) -> Value {
        let fuel = self.bump(self.state, offset_of!(State, fuel), -1);
        self.b.ins().icmp_imm_s(IntCC::SignedGreaterThan, fuel, 0)
    }

    /// A time that would end before the horizon, and not after [`LAST_BUDGET`].
    fn time_left(&mut self, unit: Unit) -> Value {
        let (horizon, last, now) = (self.horizon(), self.constant(I128, LAST_BUDGET), self.now());
        let is_nearer = self.below(horizon, last);
        let (end, tick) = (self.select(is_nearer, horizon, last), self.constant(I128, 1));
        let next = self.b.ins().iadd(now, tick);
        let nanos = self.monus(end, next);
        if unit == Unit::Nanos {
            return nanos;
        }
        // 2^30 nanoseconds are a little over a second.
        let (low, high) = self.shift_right(nanos, 30);
        self.b.ins().iconcat(low, high)
    }

    fn start_budget(&mut self, unit: Unit) -> Value {
        let (left, now) = (self.time_left(unit), self.now());
        let nanos = self.in_nanos(left, unit);
        let (origin, fuel) = (self.b.ins().iadd(now, nanos), self.word(OVERDRAWN_TURNS));
        self.store(self.state, offset_of!(State, origin), origin);
        self.store(self.state, offset_of!(State, fuel), fuel);
        left
    }

    fn in_nanos(&mut self, count: Value, unit: Unit) -> Value {
        let nanos = self.constant(I128, unit.nanos());
        self.b.ins().imul(count, nanos)
    }
}
