//! Numbers, words and tags, and the checks of pure code.
//!
//! A union is 128 bits. A number stands for itself, since its top bit is clear; anything else has its
//! reference in the low half and the complement of its tag in the high half.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I128};
use cranelift_codegen::ir::{InstBuilder, InstructionData, Opcode, Value};
use stopwatch_frontend::ir::{Inst, Op, Tag};
use stopwatch_rtlib::abi::Service;
use stopwatch_rtlib::time::Time;

use super::emitter::{Emitter, misplaced};
use crate::Error;
use crate::passes::{NUMBER_FITS_BITS, SECOND, WORD_FITS_BITS};

impl Emitter<'_, '_, '_> {
    pub(super) fn arithmetic(&mut self, inst: &Inst, args: &[Value]) -> Result<Value, Error> {
        let wide = inst.args.last().is_some_and(|&last| self.type_of(last) == I128);
        Ok(match (inst.op, args) {
            (Op::Add, &[a, b]) => self.b.ins().iadd(a, b),
            (Op::Sub, &[a, b]) => self.b.ins().isub(a, b),
            (Op::Monus, &[a, b]) => self.monus(a, b),
            (Op::Mul, &[a, b]) => self.b.ins().imul(a, b),
            (Op::Scale, &[a, b]) => {
                let product = if wide { self.wide_product(a, b)? } else { self.checked_product(a, b) };
                self.require_fit(product);
                product
            }
            (Op::Quotient, &[a, b]) if wide => self.wide_quotient(a, b)?,
            (Op::Quotient, &[a, b]) => self.b.ins().udiv(a, b),
            (Op::Below, &[a, b]) if let Some(divisor) = self.rounds_down_to(a, b) => {
                let remainder = self.b.ins().urem(b, divisor);
                self.b.ins().icmp_imm_u(IntCC::NotEqual, remainder, 0)
            }
            (Op::Below, &[a, b]) => self.below(a, b),
            (Op::Equal, &[a, b]) => self.b.ins().icmp(IntCC::Equal, a, b),
            (Op::Select, &[condition, a, b]) if self.type_of(inst.result()) == I8 => self.logic(inst, condition, a, b),
            (Op::Ceiling, &[number]) => self.service_value(Service::Ceiling, &[number])?,
            (Op::Select, &[condition, a, b]) => self.select(condition, a, b),
            (Op::ToWord, &[number]) => self.whole_seconds(number),
            (Op::ToNumber, &[word]) => self.seconds(word),
            (Op::Wrap(Tag::NUMBER), &[number]) => number,
            (Op::Wrap(tag), &[reference]) => {
                let high = self.word(!u64::from(tag.0));
                self.b.ins().iconcat(reference, high)
            }
            (Op::Is(tag), &[union]) => {
                let (_, high) = self.b.ins().isplit(union);
                match tag {
                    Tag::NUMBER => self.b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, high, 0),
                    _ => self.b.ins().icmp_imm_s(IntCC::Equal, high, !i64::from(tag.0)),
                }
            }
            (Op::Unwrap(_), &[union]) if self.type_of(inst.result()) == I128 => union,
            (Op::Unwrap(_), &[union]) => self.b.ins().isplit(union).0,
            (op, _) => return Err(misplaced(op)),
        })
    }

    pub(super) fn below(&mut self, a: Value, b: Value) -> Value {
        self.b.ins().icmp(IntCC::UnsignedLessThan, a, b)
    }

    pub(super) fn monus(&mut self, a: Value, b: Value) -> Value {
        let (below, difference) = (self.below(a, b), self.b.ins().isub(a, b));
        let zero = self.constant(self.b.func.dfg.value_type(a), 0);
        self.select(below, zero, difference)
    }

    /// The power of two, if `rounded` is `word` rounded down to a multiple of one. Comparing the two is a test of bits.
    fn rounds_down_to(&self, rounded: Value, word: Value) -> Option<Value> {
        let dfg = &self.b.func.dfg;
        let made_by = |value| dfg.value_def(value).inst().map(|inst| dfg.insts[inst]);
        let constant = |value| match made_by(value)? {
            InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => Some(imm.bits().cast_unsigned()),
            _ => None,
        };
        let (factor, quotient) = match made_by(rounded)? {
            InstructionData::Binary { opcode: Opcode::Imul, args: [factor, quotient] } => (constant(factor)?, quotient),
            InstructionData::Binary { opcode: Opcode::Iadd, args: [half, other] } if half == other => (2, half),
            _ => return None,
        };
        let InstructionData::Binary { opcode: Opcode::Udiv, args: [dividend, divisor] } = made_by(quotient)? else {
            return None;
        };
        (dividend == word && constant(divisor)? == factor && factor.is_power_of_two()).then_some(divisor)
    }

    /// A choice between conditions. With a constant on one side it is `not`, `and` or `or`.
    fn logic(&mut self, inst: &Inst, condition: Value, yes: Value, no: Value) -> Value {
        match [1, 2].map(|side| self.frame.stretches.remade[inst.args[side]]) {
            [Some(Op::Const(0)), Some(Op::Const(1))] => self.b.ins().icmp_imm_u(IntCC::Equal, condition, 0),
            [_, Some(Op::Const(0))] => self.b.ins().band(condition, yes),
            [Some(Op::Const(1)), _] => self.b.ins().bor(condition, no),
            _ => self.select(condition, yes, no),
        }
    }

    /// By halves, since Cranelift would turn some 128-bit selects into a minimum that it cannot compile.
    pub(super) fn select(&mut self, condition: Value, a: Value, b: Value) -> Value {
        if self.b.func.dfg.value_type(a) != I128 {
            return self.b.ins().select(condition, a, b);
        }
        let (a, b) = (self.b.ins().isplit(a), self.b.ins().isplit(b));
        let (low, high) = (self.b.ins().select(condition, a.0, b.0), self.b.ins().select(condition, a.1, b.1));
        self.b.ins().iconcat(low, high)
    }

    fn full_product(&mut self, a: Value, b: Value) -> Value {
        let (a, b) = (self.b.ins().uextend(I128, a), self.b.ins().uextend(I128, b));
        self.b.ins().imul(a, b)
    }

    pub(super) fn seconds(&mut self, word: Value) -> Value {
        let second = self.word(SECOND as u64);
        self.full_product(word, second)
    }

    /// As [`Time::whole_seconds`], with all ones for nothing.
    pub(super) fn whole_seconds(&mut self, number: Value) -> Value {
        let (low, high) = self.b.ins().isplit(number);
        let (low, high) = (self.b.ins().ushr_imm_u(low, 9), self.b.ins().ishl_imm_u(high, 64 - 9));
        let halved = self.b.ins().bor(low, high);
        let word = self.b.ins().imul_imm_s(halved, Time::INVERSE_OF_FIVES as i64);
        let back = self.seconds(word);
        let (exact, invalid) = (self.b.ins().icmp(IntCC::Equal, back, number), self.word(u64::MAX));
        self.b.ins().select(exact, word, invalid)
    }

    /// At most a number's seconds, since 2^30 nanoseconds are a little over one. Cranelift's wide shift is slow.
    pub(super) fn about_seconds(&mut self, number: Value) -> Value {
        const BITS: i64 = 30;
        let (low, high) = self.b.ins().isplit(number);
        let (low, carried) = (self.b.ins().ushr_imm_u(low, BITS), self.b.ins().ishl_imm_u(high, 64 - BITS));
        let (low, high) = (self.b.ins().bor(low, carried), self.b.ins().ushr_imm_u(high, BITS));
        self.b.ins().iconcat(low, high)
    }

    fn checked_product(&mut self, a: Value, b: Value) -> Value {
        let (product, overflows) = self.b.ins().umul_overflow(a, b);
        self.guard(overflows, false);
        product
    }

    fn wide_product(&mut self, a: Value, b: Value) -> Result<Value, Error> {
        let ((a_low, a_high), (b_low, b_high)) = (self.b.ins().isplit(a), self.b.ins().isplit(b));
        let (product, high) = (self.full_product(a_low, b_low), self.b.ins().bor(a_high, b_high));
        let large = self.cold_block();
        self.continue_if(high, false, large);
        self.or_else(product, large, |this| {
            let lesser_high = this.b.ins().umin(a_high, b_high);
            this.guard(lesser_high, false);
            let factor = this.b.ins().select(a_high, b_low, a_low);
            let cross = this.checked_product(high, factor);
            let (low, carry) = this.b.ins().isplit(product);
            let (high, overflows) = this.b.ins().uadd_overflow(cross, carry);
            this.guard(overflows, false);
            Ok(this.b.ins().iconcat(low, high))
        })
    }

    fn wide_quotient(&mut self, a: Value, b: Value) -> Result<Value, Error> {
        let ((a_low, a_high), (b_low, b_high)) = (self.b.ins().isplit(a), self.b.ins().isplit(b));
        let (high, large) = (self.b.ins().bor(a_high, b_high), self.cold_block());
        self.continue_if(high, false, large);
        let quotient = self.b.ins().udiv(a_low, b_low);
        let quotient = self.b.ins().uextend(I128, quotient);
        self.or_else(quotient, large, |this| this.service_value(Service::Divide, &[a, b]))
    }

    /// Gives up unless a condition is as expected.
    pub(super) fn guard(&mut self, condition: Value, expected: bool) {
        let give_up = self.give_up();
        self.continue_if(condition, expected, give_up);
    }

    /// One test serves for many words.
    pub(super) fn require_all_fit(&mut self, words: &mut Vec<Value>) {
        if let Some(bits) = words.drain(..).reduce(|bits, word| self.b.ins().bor(bits, word)) {
            self.require_fit(bits);
        }
    }

    pub(super) fn require_fit(&mut self, value: Value) {
        let (top, bits) = match self.b.func.dfg.value_type(value) {
            I128 => (self.b.ins().isplit(value).1, NUMBER_FITS_BITS - 64),
            _ => (value, WORD_FITS_BITS),
        };
        let excess = self.b.ins().band_imm_s(top, -1 << bits);
        self.guard(excess, false);
    }
}
