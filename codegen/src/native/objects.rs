//! Closures, variables, boxes, cells, texts and watches in memory.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64, I128};
use cranelift_codegen::ir::{InstBuilder, Type, Value};
use stopwatch_frontend::ir::{CellField, Op, Unit};
use stopwatch_rtlib::abi::{Cell, NumberBox, Service, State, Table, Touch, Variable, Watch};

use super::builder::Builder;
use super::emitter::misplaced;
use crate::Error;
use crate::layout::Layout;
use crate::runtime::{SECOND, VALUE_BYTES};

/// Loops are numbered from 1.
const NO_LOOP: u32 = 0;

impl Builder<'_, '_, '_> {
    /// Makes an object in some memory.
    pub(super) fn initialise(&mut self, layout: &Layout, op: Op, object: Value, args: &[Value]) -> Result<(), Error> {
        let mut clear = |ty, offset| {
            let zero = self.constant(ty, 0);
            self.store(object, offset, zero);
        };
        match op {
            Op::NewVariable(_) => clear(I8, offset_of!(Variable, is_set)),
            Op::NewBox(_) => clear(I64, 0),
            Op::NewWatch(_) => {
                clear(I128, offset_of!(Watch, base));
                clear(I128, offset_of!(Watch, splits));
                clear(I32, offset_of!(Watch, waiters));
                clear(I8, offset_of!(Watch, running));
                let birth = [
                    (offset_of!(State, epoch), offset_of!(Watch, born)),
                    (offset_of!(State, slot), offset_of!(Watch, maker)),
                ];
                for (from, to) in birth.into_iter().filter(|_| layout.has_skips) {
                    let word = self.load(I64, self.state, from);
                    self.store(object, to, word);
                }
            }
            Op::NewCell(_) => _ = self.service(Service::InitCell, &[object, args[0]])?,
            Op::NewClosure(_) => {
                for (offset, &capture) in (0..).step_by(VALUE_BYTES as usize).zip(args) {
                    self.store(object, offset, capture);
                }
            }
            op => return Err(misplaced(op)),
        }
        Ok(())
    }

    /// Arithmetic may be done ahead of the test that guards it, so an index beyond the end must be harmless.
    pub(super) fn character(&mut self, characters: &[char], index: Value) -> Result<Value, Error> {
        let data = self.symbols.characters(characters)?;
        let (start, end) = (self.symbols.address(self.b, data), self.constant(I64, characters.len() as u128));
        let index = self.b.ins().umin(index, end);
        let offset = self.b.ins().imul_imm_s(index, size_of::<u32>() as i64);
        let address = self.b.ins().iadd(start, offset);
        let code = self.load(I32, address, 0);
        Ok(self.b.ins().uextend(I64, code))
    }

    /// Gives what an operation finds in, or about, a closure, a variable, a box, a table or a cell.
    pub(super) fn fetch(&mut self, op: Op, result: Type, args: &[Value]) -> Result<Value, Error> {
        let offset = match (op, args) {
            (Op::Capture(index), _) => index as usize * VALUE_BYTES as usize,
            (Op::IsSet, _) => offset_of!(Variable, is_set),
            (Op::Load, _) => offset_of!(Variable, value),
            (Op::Length, _) => offset_of!(Table, length),
            (Op::ReadWord(Unit::Seconds), _) => 0,
            (Op::ReadWord(Unit::Nanos), &[place]) => return Ok(self.read_nanos(place)),
            (Op::Read, _) => return self.service_value(Service::Read, args),
            (Op::Element, &[table, index]) => {
                let offset = self.b.ins().imul_imm_s(index, size_of::<NumberBox>() as i64);
                let element = self.b.ins().iadd(table, offset);
                return Ok(self.b.ins().iadd_imm_s(element, size_of::<Table>() as i64));
            }
            (Op::Field(field), &[cell]) => return Ok(self.b.ins().iadd_imm_s(cell, offset_in_cell(field) as i64)),
            (op, _) => return Err(misplaced(op)),
        };
        Ok(self.load(result, args[0], offset))
    }

    /// Seconds that are too many for a box of nanoseconds become a word that is too large too.
    fn read_nanos(&mut self, place: Value) -> Value {
        let (bits, whole) = (self.load(I64, place, 0), self.cold_block());
        let is_tagged = self.b.ins().icmp_imm_s(IntCC::SignedLessThan, bits, 0);
        self.continue_if(is_tagged, true, whole);
        let untagged = self.b.ins().bxor_imm_s(bits, NumberBox::SECONDS_LIMIT as i64);
        let next = self.otherwise(untagged, whole);
        let most = self.word(NumberBox::NANOS_LIMIT.div_ceil(SECOND as u64));
        let seconds = self.b.ins().umin(bits, most);
        let nanos = self.b.ins().imul_imm_s(seconds, SECOND as i64);
        self.join(next, nanos)
    }

    pub(super) fn assign(&mut self, layout: &Layout, op: Op, place: Value, value: Value) -> Result<(), Error> {
        // A turn that read a box no longer stands for the next once another task has changed one.
        if op != Op::Store && layout.surveys_boxes {
            self.if_surveying(Service::ForgetSurveys, &[])?;
        }
        match op {
            Op::Store => {
                let set = self.constant(I8, 1);
                self.store(place, offset_of!(Variable, is_set), set);
                self.store(place, offset_of!(Variable, value), value);
            }
            Op::Write => _ = self.service(Service::Write, &[place, value])?,
            Op::WriteWord(Unit::Seconds) => self.store(place, 0, value),
            Op::WriteWord(Unit::Nanos) => {
                let tagged = self.b.ins().bxor_imm_s(value, NumberBox::SECONDS_LIMIT as i64);
                self.store(place, 0, tagged);
            }
            op => return Err(misplaced(op)),
        }
        Ok(())
    }

    pub(super) fn watch_op(&mut self, layout: &Layout, op: Op, args: &[Value]) -> Result<Option<Value>, Error> {
        let (touch, ignored_by) = match op {
            Op::FewerSplits => (Touch::Tests, NO_LOOP),
            Op::Time => (Touch::Reads, NO_LOOP),
            Op::FinalTime(id) => (Touch::Reads, id),
            Op::Start | Op::Stop | Op::Advance => (Touch::Switches, NO_LOOP),
            Op::Split => (Touch::Splits, NO_LOOP),
            _ => return Err(misplaced(op)),
        };
        let watch = args[0];
        if layout.has_skips {
            let count = if op == Op::FewerSplits { args[1] } else { self.constant(I128, 0) };
            let (touch, ignored_by) = (self.word(touch as u64), self.word(ignored_by.into()));
            self.if_surveying(Service::Touch, &[watch, touch, ignored_by, count])?;
        }
        match op {
            Op::FewerSplits => {
                let splits = self.load(I128, watch, offset_of!(Watch, splits));
                return Ok(Some(self.below(splits, args[1])));
            }
            // Skipping stops a count at the end of the clock, and stepping from there could never make it wrap.
            Op::Split => {
                let one = self.constant(I128, SECOND);
                self.add_to(watch, offset_of!(Watch, splits), one);
            }
            Op::Advance => self.add_to(watch, offset_of!(Watch, base), args[1]),
            Op::Start | Op::Stop => {
                let (running, base, flipped) = self.setting(watch);
                let (if_running, if_stopped) = if op == Op::Start { (base, flipped) } else { (flipped, base) };
                let (base, runs) =
                    (self.select(running, if_running, if_stopped), self.constant(I8, (op == Op::Start).into()));
                self.store(watch, offset_of!(Watch, base), base);
                self.store(watch, offset_of!(Watch, running), runs);
            }
            _ => {
                let (running, base, flipped) = self.setting(watch);
                return Ok(Some(self.select(running, flipped, base)));
            }
        }
        Ok(None)
    }

    fn add_to(&mut self, object: Value, offset: usize, amount: Value) {
        let old = self.load(I128, object, offset);
        let new = self.b.ins().iadd(old, amount);
        self.store(object, offset, new);
    }

    /// Whether a watch runs, its base, and the base that it would have in the other state.
    fn setting(&mut self, watch: Value) -> (Value, Value, Value) {
        let (running, base) =
            (self.load(I8, watch, offset_of!(Watch, running)), self.load(I128, watch, offset_of!(Watch, base)));
        let now = self.now();
        (running, base, self.b.ins().isub(now, base))
    }

    /// Not zero if a task waits for the watch's splits.
    pub(super) fn waiters(&mut self, watch: Value) -> Value {
        self.load(I32, watch, offset_of!(Watch, waiters))
    }

    /// Counts the end of a turn, and tells whether the surveyor can do without hearing of it.
    pub(super) fn is_turn_unwatched(&mut self) -> Value {
        let unwatched_turns = self.bump(self.state, offset_of!(State, unwatched_turns), -1);
        self.b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, unwatched_turns, 0)
    }

    pub(super) fn if_surveying(&mut self, service: Service, args: &[Value]) -> Result<(), Error> {
        let surveying = self.flag(offset_of!(State, surveying));
        let next = self.rarely(surveying, true);
        self.service(service, args)?;
        self.rejoin(next);
        Ok(())
    }
}

fn offset_in_cell(field: CellField) -> usize {
    match field {
        CellField::Rises => offset_of!(Cell, rises),
        CellField::Falls => offset_of!(Cell, falls),
        CellField::SpareRises => offset_of!(Cell, spare_rises),
        CellField::SpareFalls => offset_of!(Cell, spare_falls),
        CellField::Switch => offset_of!(Cell, switch_seconds),
    }
}
