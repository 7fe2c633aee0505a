//! A specialised function's clock.
//!
//! Its *budget* is at most the time that is left before the horizon, and a sleep only subtracts from it. When it is
//! overdrawn the task has run ahead of its time, which is harmless for as long as it does nothing that could be seen.

use stopwatch_frontend::ir::{BlockId, Cursor, Exit, Local, Op, Site, Type, Unit, Value};

use crate::runtime::{LAST_BUDGET, LONGEST_SPEND};

/// The local that holds what is left.
#[derive(Clone, Copy)]
pub(super) struct Budget(Local);

impl Budget {
    pub(super) fn begin(code: &mut Cursor<'_>, unit: Unit) -> Self {
        let budget = Self(code.function.locals.push(Type::Budget(unit)));
        Self::guard_not_too_late(code);
        budget.restart(code);
        budget
    }

    pub(super) fn left(self, code: &mut Cursor<'_>) -> Value {
        code.get(self.0)
    }

    /// For when the clock or the horizon may have moved.
    pub(super) fn restart(self, code: &mut Cursor<'_>) {
        let left = code.value(code.function.locals[self.0], Op::StartBudget, &[]);
        code.effect(Op::Set(self.0), &[left]);
    }

    pub(super) fn guard_not_too_late(code: &mut Cursor<'_>) {
        let now = code.value(Type::Number, Op::Now, &[]);
        code.guard_below(now, LAST_BUDGET);
    }

    pub(super) fn spend(self, code: &mut Cursor<'_>, duration: Value) {
        // No word of seconds is that long.
        if code.function.locals[self.0] == Type::Budget(Unit::Nanos) {
            code.guard_below(duration, LONGEST_SPEND);
        }
        let left = self.left(code);
        let left = code.value(code.function.locals[self.0], Op::Spend, &[left, duration]);
        code.effect(Op::Set(self.0), &[left]);
    }

    pub(super) fn define_clock(self, code: &mut Cursor<'_>, now: Value) {
        let left = self.left(code);
        code.define(&[now], Op::BudgetClock, &[left]);
    }

    fn clock(self, code: &mut Cursor<'_>) -> Value {
        let now = code.function.types.push(Type::Number);
        self.define_clock(code, now);
        now
    }

    /// Sets the runtime's clock, for code that reads it there. The budget must not be overdrawn.
    pub(super) fn set_clock(self, code: &mut Cursor<'_>) {
        let now = self.clock(code);
        code.effect(Op::SetClock, &[now]);
    }

    fn is_overdrawn(self, code: &mut Cursor<'_>) -> Value {
        let left = self.left(code);
        code.value(Type::Bool, Op::Overdrawn, &[left])
    }

    pub(super) fn guard_in_time(self, code: &mut Cursor<'_>) {
        let overdrawn = self.is_overdrawn(code);
        code.effect(Op::Guard(false), &[overdrawn]);
    }

    pub(super) fn wait_if_overdrawn(self, code: &mut Cursor<'_>) {
        let next = self.begin_overdrawn_case(code);
        self.wait(code, next);
    }

    /// Lets a loop run ahead for some turns, in which it may well touch nothing that another task has.
    pub(super) fn wait_if_out_of_fuel(self, code: &mut Cursor<'_>) {
        let next = self.begin_overdrawn_case(code);
        let has_fuel = code.value(Type::Bool, Op::TakeFuel, &[]);
        code.continue_if(has_fuel, false, next);
        code.function.blocks[code.block].cold = true;
        self.wait(code, next);
    }

    /// Goes on in a cold block, and gives the block for when the budget is not overdrawn.
    fn begin_overdrawn_case(self, code: &mut Cursor<'_>) -> BlockId {
        let (overdrawn, next) = (self.is_overdrawn(code), code.function.add_block(&[]));
        code.continue_if(overdrawn, true, next);
        code.function.blocks[code.block].cold = true;
        next
    }

    fn wait(self, code: &mut Cursor<'_>, next: BlockId) {
        let now = self.clock(code);
        code.effect(Op::SleepUntil(Site::Caller), &[now]);
        self.restart(code);
        code.exit(Exit::jump(next, &[]));
        code.block = next;
    }
}
