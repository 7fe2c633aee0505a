//! The operations that a word form does in words: arithmetic, boxes and cells, each with the time that it takes.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use stopwatch_frontend::ir::{Inst, Op, Routine, Value};
use stopwatch_rtlib::abi::{CELL_LIMIT, Cell, NumberBox};
use stopwatch_rtlib::host::END_OF_INPUT;

use super::WordEmitter;
use super::values::Word;
use crate::Error;
use crate::analysis::widths::{MAX_WORD, as_word};

/// The smaller factor of a product that is a word is at most this.
const MAX_SMALLER_FACTOR: u64 = MAX_WORD.isqrt();

impl WordEmitter<'_, '_, '_, '_> {
    pub(super) fn word_op(&mut self, inst: &Inst) -> Result<(), Error> {
        let word = match (inst.op, &inst.args[..]) {
            (Op::Sleep(_), &[duration]) => return self.sleep(duration),
            (Op::Write, &[place, value]) => return self.write(place, value),
            (Op::Routine(Routine::SetCell, _), &[cell, value]) => return self.set_cell(cell, value),
            (Op::NewBox(_) | Op::NewCell(_), &[value]) => return self.new_box_or_cell(inst, value),
            (Op::Read, &[place]) => self.read(place)?,
            (Op::Routine(Routine::GetCell, _), &[cell]) => self.get_cell(cell)?,
            (Op::Select, &[condition, yes, no]) => self.select(condition, yes, no)?,
            (Op::ToWord | Op::Ceiling, &[number]) => self.word(number)?,
            (op, &[a, b]) => {
                let divisor =
                    self.constant_of(b).and_then(as_word).filter(|_| matches!(op, Op::Routine(Routine::Div, _)));
                let (a, b) = (self.word(a)?, self.word(b)?);
                let word = self.binary(op, a, b)?;
                divisor.and_then(|divisor| word.bound.checked_div(divisor)).map_or(word, |bound| Word { bound, ..word })
            }
            (op, _) => return Err(Error::internal(format!("{op:?} has no word form"))),
        };
        let word = if self.values.is_only_slept(inst.result()) { word } else { self.checked(word) };
        self.define_word(inst.result(), word);
        Ok(())
    }

    pub(super) fn key_as_number(&mut self, inst: &Inst) -> Result<(), Error> {
        let is_key = self.values.definition(inst.args[0]).is_some_and(|source| matches!(source.op, Op::Key(_)));
        let register = self.general_value(inst.args[0])?;
        let word = self.checked(Word { register, bound: if is_key { END_OF_INPUT.into() } else { u64::MAX } });
        self.define_word(inst.result(), word);
        Ok(())
    }

    pub(super) fn sleep(&mut self, duration: Value) -> Result<(), Error> {
        match self.constant_of(duration).and_then(as_word) {
            Some(seconds) => self.spend_constant(seconds),
            None => self.word(duration).map(|seconds| self.spend(seconds))?,
        }
        Ok(())
    }

    fn binary(&mut self, op: Op, a: Word, b: Word) -> Result<Word, Error> {
        let code = self.general.b.ins();
        let (register, bound) = match op {
            Op::Add => return Ok(self.sum(a, b)),
            Op::Sub => (code.isub(a.register, b.register), a.bound),
            Op::Monus => {
                let larger = code.umax(a.register, b.register);
                (self.general.b.ins().isub(larger, b.register), a.bound)
            }
            Op::Below => (code.icmp(IntCC::UnsignedLessThan, a.register, b.register), 1),
            Op::Equal => (code.icmp(IntCC::Equal, a.register, b.register), 1),
            Op::Routine(Routine::Mul, _) => return Ok(self.product(a, b)),
            Op::Routine(Routine::Div, _) => {
                self.spend_constant(1);
                return Ok(self.divide(a, b).0);
            }
            Op::Routine(Routine::Mod, _) => return Ok(self.divide(a, b).1),
            _ => return Err(Error::internal(format!("{op:?} has no word form"))),
        };
        Ok(Word { register, bound })
    }

    /// The bounds must leave room for it.
    fn sum(&mut self, a: Word, b: Word) -> Word {
        Word { register: self.general.b.ins().iadd(a.register, b.register), bound: a.bound + b.bound }
    }

    fn select(&mut self, condition: Value, yes: Value, no: Value) -> Result<Word, Error> {
        let is_minimum =
            self.values.definition(condition).is_some_and(|test| test.op == Op::Below && test.args[..] == [yes, no]);
        let (yes, no) = (self.word(yes)?, self.word(no)?);
        if is_minimum {
            return Ok(self.minimum(yes, no));
        }
        let condition = self.general_value(condition)?;
        let register = self.general.b.ins().select(condition, yes.register, no.register);
        Ok(Word { register, bound: yes.bound.max(no.bound) })
    }

    fn minimum(&mut self, a: Word, b: Word) -> Word {
        Word { register: self.general.b.ins().umin(a.register, b.register), bound: a.bound.min(b.bound) }
    }

    /// `mul` takes its product, three times the smaller factor, and 2 s.
    fn product(&mut self, a: Word, b: Word) -> Word {
        let product = match a.bound.checked_mul(b.bound).filter(|&bound| bound <= MAX_WORD) {
            Some(bound) => Word { register: self.general.b.ins().imul(a.register, b.register), bound },
            None => {
                let (register, overflows) = self.general.b.ins().smul_overflow(a.register, b.register);
                self.leave_if(overflows);
                Word { register, bound: MAX_WORD }
            }
        };
        let smaller = self.minimum(a, b);
        let smaller = Word { bound: smaller.bound.min(MAX_SMALLER_FACTOR), ..smaller };
        let twice = self.sum(smaller, smaller);
        let thrice = self.sum(twice, smaller);
        self.spend(product);
        self.spend(thrice);
        self.spend_constant(2);
        product
    }

    /// The quotient and the remainder. Either takes the part of `a` that `b` fits into, and twice `b`.
    fn divide(&mut self, a: Word, b: Word) -> (Word, Word) {
        let quotient = self.general.b.ins().udiv(a.register, b.register);
        let fitting = self.general.b.ins().imul(quotient, b.register);
        let remainder = self.general.b.ins().isub(a.register, fitting);
        let twice = self.sum(b, b);
        self.spend(Word { register: fitting, ..a });
        self.spend(twice);
        (Word { register: quotient, ..a }, Word { register: remainder, bound: a.bound.min(b.bound) })
    }

    fn is_shared(&self, object: Value) -> bool {
        self.general.layout.is_shared(self.general.id, self.general.block, object)
    }

    fn before_reading(&mut self, object: Value) {
        if self.is_shared(object) {
            self.note_shared_read();
        }
    }

    fn before_writing(&mut self, object: Value) {
        if self.is_shared(object) { self.require_in_time() } else { self.confirm_reads() }
    }

    fn read(&mut self, place: Value) -> Result<Word, Error> {
        self.before_reading(place);
        let place = self.general_value(place)?;
        Ok(self.load_word(place, offset_of!(NumberBox, word)))
    }

    /// Leaves if the top bit is set.
    fn load_word(&mut self, object: clif::Value, offset: usize) -> Word {
        let register = self.general.load(I64, object, offset);
        self.checked(Word { register, bound: u64::MAX })
    }

    fn write(&mut self, place: Value, value: Value) -> Result<(), Error> {
        let (address, word) = (self.general_value(place)?, self.word(value)?);
        self.before_writing(place);
        self.general.store(address, offset_of!(NumberBox, word), word.register);
        Ok(())
    }

    fn require_below_cell_limit(&mut self, word: Word) -> Word {
        if word.bound >= CELL_LIMIT {
            let excess = self.general.b.ins().ushr_imm_u(word.register, i64::from(CELL_LIMIT.ilog2()));
            self.leave_if(excess);
        }
        Word { bound: word.bound.min(CELL_LIMIT - 1), ..word }
    }

    fn new_box_or_cell(&mut self, inst: &Inst, value: Value) -> Result<(), Error> {
        let word = self.word(value)?;
        let object = self.general.allocate(inst)?;
        if let Op::NewBox(_) = inst.op {
            self.general.store(object, offset_of!(NumberBox, word), word.register);
        } else {
            let rises = self.require_below_cell_limit(word).register;
            let (zero, one) = (self.general.word(0), self.general.word(1));
            for (offset, field) in [
                (offset_of!(Cell, rises), rises),
                (offset_of!(Cell, falls), zero),
                (offset_of!(Cell, spare_rises), zero),
                (offset_of!(Cell, spare_falls), zero),
                (offset_of!(Cell, switch_seconds), one),
                (offset_of!(Cell, watches), zero),
            ] {
                self.general.store(object, offset, field);
            }
        }
        self.define(inst.result(), object);
        Ok(())
    }

    /// A read takes the rises, if there are any falls.
    fn get_cell(&mut self, cell: Value) -> Result<Word, Error> {
        self.before_reading(cell);
        let cell = self.general_value(cell)?;
        let rises = self.load_word(cell, offset_of!(Cell, rises)).register;
        let falls = self.general.load(I64, cell, offset_of!(Cell, falls));
        let duration = self.general.b.ins().select(falls, rises, falls);
        self.spend(Word { register: duration, bound: CELL_LIMIT });
        Ok(Word { register: self.general.b.ins().isub(rises, falls), bound: CELL_LIMIT })
    }

    /// With the spare copy's rises r, and a goal g of its falls and the value, a write takes 1 + g, then 2g - r if g is
    /// the greater and else 2r, and then the time to switch. All of that must be in time if the cell is shared.
    fn set_cell(&mut self, cell: Value, value: Value) -> Result<(), Error> {
        let (address, value) = (self.general_value(cell)?, self.word(value)?);
        let rises = self.load_word(address, offset_of!(Cell, spare_rises)).register;
        let [falls, switch, old_rises, old_falls] = [
            offset_of!(Cell, spare_falls),
            offset_of!(Cell, switch_seconds),
            offset_of!(Cell, rises),
            offset_of!(Cell, falls),
        ]
        .map(|offset| self.general.load(I64, address, offset));
        let goal = self.sum(Word { register: falls, bound: CELL_LIMIT }, value);
        let goal = self.require_below_cell_limit(goal).register;

        let b = &mut *self.general.b;
        let (has_risen, new_rises) = (b.ins().icmp(IntCC::UnsignedLessThan, rises, goal), b.ins().umax(rises, goal));
        let (twice, zero) = (b.ins().iadd(new_rises, new_rises), b.ins().iconst(I64, 0));
        let saved = b.ins().select(has_risen, rises, zero);
        let (advancing, before) = (b.ins().isub(twice, saved), b.ins().iadd(goal, switch));
        let duration = b.ins().iadd(before, advancing);
        let (new_falls, new_switch) = (b.ins().isub(new_rises, value.register), b.ins().bxor_imm_u(switch, 1));
        self.spend(Word { register: duration, bound: 3 * CELL_LIMIT });
        self.spend_constant(1);
        self.before_writing(cell);
        for (offset, field) in [
            (offset_of!(Cell, rises), new_rises),
            (offset_of!(Cell, falls), new_falls),
            (offset_of!(Cell, spare_rises), old_rises),
            (offset_of!(Cell, spare_falls), old_falls),
            (offset_of!(Cell, switch_seconds), new_switch),
        ] {
            self.general.store(address, offset, field);
        }
        Ok(())
    }
}
