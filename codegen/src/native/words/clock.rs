//! A word form's clock.
//!
//! The *budget* is at most the whole seconds that are left before the horizon, in 128 bits, and a sleep only subtracts
//! from it. The clock reads [`State::origin`] less the budget. A budget below zero is a debt: the task has run ahead of
//! its time, which is harmless for as long as it does nothing that could be seen.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I64, I128};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::{FunctionBuilder, Variable};
use stopwatch_frontend::ir::{Op, Routine};
use stopwatch_rtlib::abi::{Service, State};

use super::WordEmitter;
use super::values::Word;
use crate::Error;
use crate::native::emitter::Emitter;
use crate::passes::SECOND;

/// How many turns may be taken in debt. They are wasted if the task is then cancelled.
const TURNS_IN_DEBT: u64 = 1 << 12;
/// A word form starts only before 2^125 ns. No debt can reach the end of the clock from there, so the general form is
/// the one that overflows, and names the right sleep.
const LATEST_START_BITS: u32 = 125;

pub(super) struct Clock {
    budget: Variable,
    /// The budget at the start of this block, which is what a failed check leaves with.
    at_block_start: Option<Value>,
    /// The sleeps that the budget does not show yet. Summing them in words first is shorter.
    unpaid: Vec<Word>,
    unpaid_constant: u64,
    /// Whether the task is known to be in no debt.
    is_in_time: bool,
    /// Whether it has read something that another task could have changed by then, if it is in debt.
    has_read_ahead: bool,
}

impl Clock {
    pub(super) fn new(b: &mut FunctionBuilder<'_>) -> Self {
        let (at_block_start, unpaid, unpaid_constant, is_in_time, has_read_ahead) = Default::default();
        Self { budget: b.declare_var(I128), at_block_start, unpaid, unpaid_constant, is_in_time, has_read_ahead }
    }

    pub(super) fn variable(&self) -> Variable {
        self.budget
    }

    pub(super) fn at_block_start(&self) -> Option<Value> {
        self.at_block_start
    }
}

impl WordEmitter<'_, '_, '_, '_> {
    pub(super) fn start_clock_of_block(&mut self) {
        self.clock.at_block_start = Some(self.general.b.use_var(self.clock.budget));
        self.clock.is_in_time = false;
    }

    pub(super) fn end_clock_of_block(&mut self) {
        self.confirm_reads();
        self.budget();
    }

    pub(super) fn spend(&mut self, seconds: Word) {
        self.clock.unpaid.push(seconds);
        self.clock.is_in_time = false;
    }

    pub(super) fn spend_constant(&mut self, seconds: u64) {
        match self.clock.unpaid_constant.checked_add(seconds) {
            Some(sum) => (self.clock.unpaid_constant, self.clock.is_in_time) = (sum, false),
            None => {
                let seconds = self.constant(seconds);
                self.spend(seconds);
            }
        }
    }

    /// The budget, with every sleep so far taken from it.
    pub(super) fn budget(&mut self) -> Value {
        let mut budget = self.general.b.use_var(self.clock.budget);
        let mut terms = std::mem::take(&mut self.clock.unpaid);
        let constant = std::mem::take(&mut self.clock.unpaid_constant);
        if constant > 0 {
            terms.push(self.constant(constant));
        }
        terms.sort_by_key(|term| term.bound);
        while let Some(mut sum) = terms.pop() {
            while let Some(term) = terms.first().copied()
                && let Some(bound) = sum.bound.checked_add(term.bound)
            {
                sum = Word { register: self.general.b.ins().iadd(sum.register, term.register), bound };
                terms.remove(0);
            }
            let seconds = self.general.b.ins().uextend(I128, sum.register);
            budget = self.general.b.ins().isub(budget, seconds);
        }
        self.general.b.def_var(self.clock.budget, budget);
        budget
    }

    pub(super) fn is_debt(&mut self, budget: Value) -> Value {
        let (_, high) = self.general.b.ins().isplit(budget);
        self.general.b.ins().icmp_imm_s(IntCC::SignedLessThan, high, 0)
    }

    /// Leaves if the task is in debt. It comes before anything that could be seen.
    pub(super) fn require_in_time(&mut self) {
        if !self.clock.is_in_time {
            let budget = self.budget();
            let in_debt = self.is_debt(budget);
            self.leave_if(in_debt);
        }
        (self.clock.is_in_time, self.clock.has_read_ahead) = (true, false);
    }

    /// Notes a read of something shared. One check before the block's effect or its end serves all such reads.
    pub(super) fn note_shared_read(&mut self) {
        self.clock.has_read_ahead |= !self.clock.is_in_time;
    }

    pub(super) fn confirm_reads(&mut self) {
        if self.clock.has_read_ahead {
            self.require_in_time();
        }
    }

    /// At the start of a turn: a loop that shows nothing must not run on for ever after its time is up.
    pub(super) fn limit_running_ahead(&mut self) {
        let budget = self.budget();
        let in_debt = self.is_debt(budget);
        let next = self.general.rarely(in_debt, true);
        let fuel = self.general.bump(self.general.state, offset_of!(State, fuel), -1);
        let leave = self.way_out();
        self.general.b.ins().brif(fuel, next, &[], leave, &[]);
        self.general.b.switch_to_block(next);
    }

    pub(super) fn now(&mut self) -> Value {
        let budget = self.budget();
        self.general.moment(budget)
    }

    /// Sets the runtime's clock, for code that reads it there.
    pub(super) fn publish_clock(&mut self) {
        self.require_in_time();
        let now = self.now();
        self.general.set_now(now);
    }

    pub(super) fn is_too_late(&mut self, now: Value) -> Value {
        let (_, high) = self.general.b.ins().isplit(now);
        self.general.b.ins().ushr_imm_u(high, i64::from(LATEST_START_BITS - I64.bits()))
    }

    /// Starts counting from a moment that is not past the horizon, and gives the budget.
    pub(super) fn start_budget(&mut self, now: Value) -> Value {
        let horizon = self.general.horizon();
        let ahead = self.general.b.ins().isub(horizon, now);
        let budget = self.general.about_seconds(ahead);
        let left = self.general.nanoseconds(budget);
        let (origin, fuel) = (self.general.b.ins().iadd(now, left), self.general.word(TURNS_IN_DEBT));
        self.general.store(self.general.state, offset_of!(State, origin), origin);
        self.general.store(self.general.state, offset_of!(State, fuel), fuel);
        self.general.b.def_var(self.clock.budget, budget);
        self.clock.is_in_time = true;
        budget
    }

    /// The general form tells the surveyor of each change to a shared box or cell. A word form tells it once, ahead.
    pub(super) fn forget_surveys_if_writing(&mut self) -> Result<(), Error> {
        let (layout, id) = (self.general.layout, self.general.id);
        let writes_shared = |&block: &_| {
            let mut writes = self.function.blocks[block].body.iter();
            writes.any(|inst| {
                matches!(inst.op, Op::Write | Op::Routine(Routine::SetCell, _))
                    && layout.is_shared(id, block, inst.args[0])
            })
        };
        if layout.has_skips && self.members.iter().any(writes_shared) {
            let surveying = self.general.flag(offset_of!(State, surveying));
            let next = self.general.rarely(surveying, true);
            self.general.service(Service::ForgetSurveys, &[])?;
            self.general.rejoin(next);
        }
        Ok(())
    }

    /// A sleep that is no word, and ends its block.
    pub(super) fn sleep_until(&mut self, deadline: Value) -> Result<(), Error> {
        self.confirm_reads();
        let too_late = self.is_too_late(deadline);
        self.leave_if(too_late);
        let horizon = self.general.horizon();
        let is_quiet = self.general.below(deadline, horizon);
        let next = self.general.rarely(is_quiet, false);
        self.park_after_block(deadline)?;
        self.general.b.switch_to_block(next);
        // The deadline takes in the sleeps before it.
        (self.clock.unpaid, self.clock.unpaid_constant) = Default::default();
        self.start_budget(deadline);
        Ok(())
    }
}

impl Emitter<'_, '_, '_> {
    fn nanoseconds(&mut self, seconds: Value) -> Value {
        let second = self.constant(I128, SECOND);
        self.b.ins().imul(seconds, second)
    }

    /// What the clock reads when this much of the budget is left.
    pub(super) fn moment(&mut self, budget: Value) -> Value {
        let (origin, left) = (self.load(I128, self.state, offset_of!(State, origin)), self.nanoseconds(budget));
        self.b.ins().isub(origin, left)
    }
}
