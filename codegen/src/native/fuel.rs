//! Fuel, which stops a pure function that runs on past the horizon.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use stopwatch_frontend::ir::{self, Inst, Op, Type};
use stopwatch_rtlib::abi::State;

use super::emitter::Emitter;
use crate::Error;

/// The bounds of [`State::initial_fuel`].
const LEAST_FUEL: u64 = 1 << 8;
const MOST_FUEL: u64 = 1 << 40;

/// What a narrow form loads once, on entry. Cranelift can then work out the time that is left before each loop.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    horizon: Value,
    /// The first parameter.
    start: Value,
}

impl Emitter<'_, '_, '_> {
    pub(super) fn load_allowance(&mut self) -> Result<(), Error> {
        let function = self.function;
        let burns_words = |inst: &Inst| inst.op == Op::BurnFuel && function.types[inst.args[0]] == Type::Word;
        if self.frame.stretches.pieces.len() == 1 && function.insts().any(burns_words) {
            let (horizon, start) = (self.horizon_seconds(), self.value(function.params()[0])?);
            self.allowance = Some(Allowance { horizon, start });
        }
        Ok(())
    }

    pub(super) fn burn_fuel(&mut self, start: ir::Value, elapsed: ir::Value) -> Result<(), Error> {
        let elapsed = self.value(elapsed)?;
        let in_time = if let Some(allowance) = self.allowance {
            let start = if start == self.function.params()[0] { allowance.start } else { self.value(start)? };
            let left = self.monus(allowance.horizon, start);
            self.below(elapsed, left)
        } else {
            let is_narrow = self.function.types[start] == Type::Word;
            let horizon = if is_narrow { self.horizon_seconds() } else { self.horizon() };
            let start = self.value(start)?;
            let time = self.b.ins().iadd(start, elapsed);
            self.below(time, horizon)
        };
        let next = self.rarely(in_time, false);
        let fuel = self.bump(self.state, offset_of!(State, fuel), -1);
        let give_up = self.give_up();
        self.b.ins().brif(fuel, next, &[], give_up, &[]);
        self.b.switch_to_block(next);
        Ok(())
    }

    pub(super) fn adapt_fuel(&mut self, finished: bool) {
        let old = self.load(I64, self.state, offset_of!(State, initial_fuel));
        let new = if finished { self.b.ins().ishl_imm_u(old, 4) } else { self.b.ins().ushr_imm_u(old, 1) };
        let (least, most) = (self.word(LEAST_FUEL), self.word(MOST_FUEL));
        let new = self.b.ins().umax(new, least);
        let new = self.b.ins().umin(new, most);
        self.store(self.state, offset_of!(State, initial_fuel), new);
    }

    pub(super) fn reset_fuel(&mut self) {
        let (horizon, now) = (self.horizon(), self.now());
        let ahead = self.b.ins().isub(horizon, now);
        let seconds = self.about_seconds(ahead);
        let ((seconds, excess), most) = (self.b.ins().isplit(seconds), self.word(u64::MAX));
        let seconds = self.b.ins().select(excess, most, seconds);
        self.store(self.state, offset_of!(State, horizon_seconds), seconds);
        let fuel = self.load(I64, self.state, offset_of!(State, initial_fuel));
        self.store(self.state, offset_of!(State, fuel), fuel);
    }

    fn horizon_seconds(&mut self) -> Value {
        self.load(I64, self.state, offset_of!(State, horizon_seconds))
    }
}
