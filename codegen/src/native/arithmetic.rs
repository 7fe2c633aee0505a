//! Numbers, words and tags.
//!
//! A union is 128 bits. A number stands for itself, since its top bit is clear; anything else has its
//! reference in the low half and the complement of its tag in the high half.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64, I128};
use cranelift_codegen::ir::{InstBuilder, Type, Value};
use stopwatch_frontend::ir::{Op, Tag, Unit};
use stopwatch_rtlib::abi::{NumberBox, Service};
use stopwatch_rtlib::time::Time;

use super::builder::Builder;
use super::emitter::misplaced;
use crate::Error;
use crate::runtime::{self, FITTING_NUMBERS, SECOND};

impl Builder<'_, '_, '_> {
    /// `constants` has the bits of each operand that is a constant.
    pub(super) fn arithmetic(
        &mut self,
        op: Op,
        result: Type,
        args: &[Value],
        constants: &[Option<u128>],
    ) -> Result<Value, Error> {
        Ok(match (op, args) {
            (Op::Add, &[a, b]) => self.b.ins().iadd(a, b),
            (Op::Sub, &[a, b]) => self.b.ins().isub(a, b),
            (Op::Monus, &[a, b]) => self.monus(a, b),
            (Op::Mul, &[a, b]) => self.b.ins().imul(a, b),
            (Op::Scale, &[a, b]) => {
                let product = self.wide_product(a, b);
                self.require_fit(product);
                product
            }
            (Op::Quotient, &[a, b]) if result == I128 => self.wide_quotient(a, b)?,
            (Op::Quotient, &[a, b]) => self.b.ins().udiv(a, b),
            (Op::Remainder, &[a, b]) if constants[1].is_some() => self.b.ins().urem(a, b),
            // Cranelift would not share the division of a `urem` with a `udiv`.
            (Op::Remainder, &[a, b]) => {
                let quotient = self.b.ins().udiv(a, b);
                let fitting = self.b.ins().imul(quotient, b);
                self.b.ins().isub(a, fitting)
            }
            (Op::Or, &[a, b]) => self.b.ins().bor(a, b),
            (Op::Below, &[a, b]) => self.below_maybe_constant(a, b, constants[1]),
            (Op::Equal, &[a, b]) => self.b.ins().icmp(IntCC::Equal, a, b),
            (Op::Select, &[condition, a, b]) => match (result, constants[1], constants[2]) {
                (I8, Some(0), Some(1)) => self.b.ins().icmp_imm_u(IntCC::Equal, condition, 0),
                (I8, _, Some(0)) => self.b.ins().band(condition, a),
                (I8, Some(1), _) => self.b.ins().bor(condition, b),
                _ => self.select(condition, a, b),
            },
            (Op::ToWord(Unit::Seconds), &[number]) => self.whole_seconds(number),
            (Op::ToWord(Unit::Nanos), &[number]) => self.saturate(number, u64::MAX),
            (Op::ToNumber(Unit::Seconds), &[word]) => self.seconds(word),
            (Op::ToNumber(Unit::Nanos), &[word]) => self.b.ins().uextend(I128, word),
            (Op::Ceiling, &[number]) => self.service_value(Service::Ceiling, &[number])?,
            (Op::Calculate(calculation) | Op::Duration(calculation), &[a, b]) => {
                let service = if op == Op::Calculate(calculation) { Service::Calculate } else { Service::Duration };
                let calculation = self.word(runtime::calculation(calculation) as u64);
                self.service_value(service, &[calculation, a, b])?
            }
            (Op::Wrap(Tag::NUMBER) | Op::Cast, &[value]) => value,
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
            (Op::Unwrap(_), &[union]) if result == I128 => union,
            (Op::Unwrap(_), &[union]) => self.b.ins().isplit(union).0,
            (op, _) => return Err(misplaced(op)),
        })
    }

    pub(super) fn below(&mut self, a: Value, b: Value) -> Value {
        self.b.ins().icmp(IntCC::UnsignedLessThan, a, b)
    }

    /// Some limits need no constant, or only half of one.
    fn below_maybe_constant(&mut self, a: Value, b: Value, limit: Option<u128>) -> Value {
        match (self.type_of(a), limit) {
            (I64, Some(0x8000_0000_0000_0000)) => self.b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, a, 0),
            (I128, Some(limit)) if limit as u64 == 0 => {
                let ((_, high), limit) = (self.b.ins().isplit(a), self.word((limit >> 64) as u64));
                self.below(high, limit)
            }
            _ => self.below(a, b),
        }
    }

    pub(super) fn monus(&mut self, a: Value, b: Value) -> Value {
        let below = self.below(a, b);
        let larger = self.select(below, b, a);
        self.b.ins().isub(larger, b)
    }

    /// By halves, since Cranelift would turn some 128-bit selects into a minimum that it cannot compile.
    pub(super) fn select(&mut self, condition: Value, a: Value, b: Value) -> Value {
        if self.type_of(a) != I128 {
            return self.b.ins().select(condition, a, b);
        }
        let (a, b) = (self.b.ins().isplit(a), self.b.ins().isplit(b));
        let (low, high) = (self.b.ins().select(condition, a.0, b.0), self.b.ins().select(condition, a.1, b.1));
        self.b.ins().iconcat(low, high)
    }

    /// 128 bits as a word that is at most `most`.
    pub(super) fn saturate(&mut self, wide: Value, most: u64) -> Value {
        let ((low, high), most) = (self.b.ins().isplit(wide), self.word(most));
        let low = self.b.ins().umin(low, most);
        self.b.ins().select(high, most, low)
    }

    fn full_product(&mut self, a: Value, b: Value) -> Value {
        let (a, b) = (self.b.ins().uextend(I128, a), self.b.ins().uextend(I128, b));
        self.b.ins().imul(a, b)
    }

    fn seconds(&mut self, word: Value) -> Value {
        let second = self.word(SECOND as u64);
        self.full_product(word, second)
    }

    /// Cranelift's own wide shift is slow.
    pub(super) fn shift_right(&mut self, wide: Value, bits: i64) -> (Value, Value) {
        let (low, high) = self.b.ins().isplit(wide);
        let (low, carried) = (self.b.ins().ushr_imm_u(low, bits), self.b.ins().ishl_imm_u(high, 64 - bits));
        (self.b.ins().bor(low, carried), self.b.ins().ushr_imm_u(high, bits))
    }

    /// As [`Time::whole_seconds`], with all ones for nothing.
    fn whole_seconds(&mut self, number: Value) -> Value {
        let (halved, _) = self.shift_right(number, 9);
        let word = self.b.ins().imul_imm_s(halved, Time::INVERSE_OF_FIVES as i64);
        let back = self.seconds(word);
        let (exact, invalid) = (self.b.ins().icmp(IntCC::Equal, back, number), self.word(u64::MAX));
        self.b.ins().select(exact, word, invalid)
    }

    /// The product in nanoseconds, and whether it is too large for a box.
    ///
    /// With 2^64 = q * 10^9 + r, the product's high half h gives h * q, and leaves h * r to be divided with the low half.
    /// Once the factor 2^9 is taken out, that fits in 56 bits, and a multiplication by a reciprocal divides it exactly.
    pub(super) fn product_of_nanos(&mut self, a: Value, b: Value) -> [Value; 2] {
        const FIVES: u128 = SECOND >> 9;
        let product = self.full_product(a, b);
        let (low, high) = self.b.ins().isplit(product);
        let whole = self.b.ins().imul_imm_s(high, ((1 << 64) / SECOND) as i64);
        let (carried, low) =
            (self.b.ins().imul_imm_s(high, (((1 << 64) % SECOND) >> 9) as i64), self.b.ins().ushr_imm_u(low, 9));
        let (rest, reciprocal) = (self.b.ins().iadd(carried, low), self.word((1_u128 << 84).div_ceil(FIVES) as u64));
        let scaled = self.b.ins().umulhi(rest, reciprocal);
        let rest = self.b.ins().ushr_imm_u(scaled, 84 - 64);
        let limit = ((u128::from(NumberBox::NANOS_LIMIT) * SECOND) >> 64) as i64;
        [self.b.ins().iadd(whole, rest), self.b.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, high, limit)]
    }

    fn wide_product(&mut self, a: Value, b: Value) -> Value {
        let ((a_low, a_high), (b_low, b_high)) = (self.b.ins().isplit(a), self.b.ins().isplit(b));
        let (product, high) = (self.full_product(a_low, b_low), self.b.ins().bor(a_high, b_high));
        let large = self.cold_block();
        self.continue_if(high, false, large);
        let next = self.otherwise(product, large);
        let lesser_high = self.b.ins().umin(a_high, b_high);
        self.guard(lesser_high, false);
        let factor = self.b.ins().select(a_high, b_low, a_low);
        let (cross, overflows) = self.b.ins().umul_overflow(high, factor);
        self.guard(overflows, false);
        let (low, carry) = self.b.ins().isplit(product);
        let (high, overflows) = self.b.ins().uadd_overflow(cross, carry);
        self.guard(overflows, false);
        let product = self.b.ins().iconcat(low, high);
        self.join(next, product)
    }

    fn wide_quotient(&mut self, a: Value, b: Value) -> Result<Value, Error> {
        let ((a_low, a_high), (b_low, b_high)) = (self.b.ins().isplit(a), self.b.ins().isplit(b));
        let (high, large) = (self.b.ins().bor(a_high, b_high), self.cold_block());
        self.continue_if(high, false, large);
        let quotient = self.b.ins().udiv(a_low, b_low);
        let quotient = self.b.ins().uextend(I128, quotient);
        let next = self.otherwise(quotient, large);
        let quotient = self.service_value(Service::Divide, &[a, b])?;
        Ok(self.join(next, quotient))
    }

    pub(super) fn require_fit(&mut self, number: Value) {
        let limit = self.constant(I128, FITTING_NUMBERS);
        let fits = self.below_maybe_constant(number, limit, Some(FITTING_NUMBERS));
        self.guard(fits, true);
    }
}
