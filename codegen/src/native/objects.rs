//! Closures, variables, boxes and watches in memory.

use std::mem::offset_of;

use cranelift_codegen::ir::types::{I8, I32, I64, I128};
use cranelift_codegen::ir::{InstBuilder, Value};
use stopwatch_frontend::ir::{Inst, Op};
use stopwatch_rtlib::abi::{NumberBox, Service, State, Table, Touch, Variable, Watch};

use super::emitter::{Emitter, misplaced};
use crate::Error;
use crate::layout::{VALUE_BYTES, object_bytes};
use crate::passes::SECOND;

/// Loops are numbered from 1.
const NO_LOOP: u32 = 0;

impl Emitter<'_, '_, '_> {
    /// Room for the object that an instruction makes.
    pub(super) fn allocate(&mut self, inst: &Inst) -> Result<Value, Error> {
        if let Some(offset) = self.frame.objects[inst.result()] {
            return Ok(self.frame_address(offset));
        }
        let bytes = self.word(object_bytes(inst));
        self.service_value(Service::Allocate, &[bytes])
    }

    pub(super) fn make_object(&mut self, inst: &Inst, args: &[Value]) -> Result<Value, Error> {
        let object = self.allocate(inst)?;
        let mut clear = |ty, offset| {
            let zero = self.constant(ty, 0);
            self.store(object, offset, zero);
        };
        match inst.op {
            Op::NewVariable(_) => clear(I8, offset_of!(Variable, is_set)),
            Op::NewWatch(_) => {
                clear(I128, offset_of!(Watch, base));
                clear(I128, offset_of!(Watch, splits));
                clear(I32, offset_of!(Watch, waiters));
                clear(I8, offset_of!(Watch, running));
                let birth = [
                    (offset_of!(State, epoch), offset_of!(Watch, born)),
                    (offset_of!(State, slot), offset_of!(Watch, maker)),
                ];
                if self.layout.has_skips {
                    for (from, to) in birth {
                        let word = self.load(I64, self.state, from);
                        self.store(object, to, word);
                    }
                }
            }
            Op::NewBox(_) => _ = self.service(Service::InitBox, &[object, args[0]])?,
            Op::NewCell(_) => _ = self.service(Service::InitCell, &[object, args[0]])?,
            Op::NewClosure(_) => {
                for (offset, &capture) in (0..).step_by(VALUE_BYTES as usize).zip(args) {
                    self.store(object, offset, capture);
                }
            }
            op => return Err(misplaced(op)),
        }
        Ok(object)
    }

    pub(super) fn memory_op(&mut self, inst: &Inst, args: &[Value]) -> Result<Option<Value>, Error> {
        let offset = match (inst.op, args) {
            (Op::Capture(index), _) => index as usize * VALUE_BYTES as usize,
            (Op::IsSet, _) => offset_of!(Variable, is_set),
            (Op::Load, _) => offset_of!(Variable, value),
            (Op::Length, _) => offset_of!(Table, length),
            (Op::Store, &[variable, value]) => {
                let set = self.constant(I8, 1);
                self.store(variable, offset_of!(Variable, is_set), set);
                self.store(variable, offset_of!(Variable, value), value);
                return Ok(None);
            }
            (Op::Element, &[table, index]) => {
                let offset = self.b.ins().imul_imm_s(index, size_of::<NumberBox>() as i64);
                let element = self.b.ins().iadd(table, offset);
                return Ok(Some(self.b.ins().iadd_imm_s(element, size_of::<Table>() as i64)));
            }
            (Op::Read, _) => return self.service(Service::Read, args),
            (Op::Write, _) => return self.service(Service::Write, args),
            (op, _) => return Err(misplaced(op)),
        };
        Ok(Some(self.load(self.type_of(inst.result()), args[0], offset)))
    }

    pub(super) fn watch_op(&mut self, op: Op, args: &[Value]) -> Result<Option<Value>, Error> {
        let watch = args[0];
        Ok(match op {
            Op::FewerSplits => Some(self.has_fewer_splits(watch, args[1])?),
            Op::Time => Some(self.reading(watch, NO_LOOP)?),
            Op::FinalTime(id) => Some(self.reading(watch, id)?),
            Op::Start | Op::Stop => {
                self.touch(watch, Touch::Switches, NO_LOOP, None)?;
                let (running, base, flipped) = self.setting(watch);
                let (if_running, if_stopped) = if op == Op::Start { (base, flipped) } else { (flipped, base) };
                let (base, runs) =
                    (self.select(running, if_running, if_stopped), self.constant(I8, (op == Op::Start).into()));
                self.store(watch, offset_of!(Watch, base), base);
                self.store(watch, offset_of!(Watch, running), runs);
                None
            }
            _ => return Err(misplaced(op)),
        })
    }

    fn reading(&mut self, watch: Value, ignored_by: u32) -> Result<Value, Error> {
        self.touch(watch, Touch::Reads, ignored_by, None)?;
        let (running, base, flipped) = self.setting(watch);
        Ok(self.select(running, flipped, base))
    }

    /// Whether a watch runs, its base, and the base that it would have in the other state.
    fn setting(&mut self, watch: Value) -> (Value, Value, Value) {
        let (running, base) =
            (self.load(I8, watch, offset_of!(Watch, running)), self.load(I128, watch, offset_of!(Watch, base)));
        let now = self.now();
        (running, base, self.b.ins().isub(now, base))
    }

    pub(super) fn has_fewer_splits(&mut self, watch: Value, count: Value) -> Result<Value, Error> {
        self.touch(watch, Touch::Tests, NO_LOOP, Some(count))?;
        let splits = self.load(I128, watch, offset_of!(Watch, splits));
        Ok(self.below(splits, count))
    }

    /// Skipping stops a count at the end of the clock, and stepping from there could never make it wrap.
    pub(super) fn count_split(&mut self, watch: Value) -> Result<(), Error> {
        self.touch(watch, Touch::Splits, NO_LOOP, None)?;
        let (splits, one) = (self.load(I128, watch, offset_of!(Watch, splits)), self.constant(I128, SECOND));
        let splits = self.b.ins().iadd(splits, one);
        self.store(watch, offset_of!(Watch, splits), splits);
        Ok(())
    }

    pub(super) fn split(&mut self, watch: Value) -> Result<(), Error> {
        self.count_split(watch)?;
        if self.layout.has_waiters {
            let waiters = self.load(I32, watch, offset_of!(Watch, waiters));
            let next = self.rarely(waiters, true);
            let hands_over = self.service_value(Service::Release, &[watch])?;
            self.continue_if(hands_over, true, next);
            let (now, nowhere) = (self.now(), self.small(0));
            self.sleep(now, nowhere, next);
        }
        Ok(())
    }

    fn touch(&mut self, watch: Value, touch: Touch, id: u32, count: Option<Value>) -> Result<(), Error> {
        if self.layout.has_skips {
            let surveying = self.flag(offset_of!(State, surveying));
            let next = self.rarely(surveying, true);
            let (touch, count) = (self.word(touch as u64), count.unwrap_or_else(|| self.constant(I128, 0)));
            let id = self.word(id.into());
            self.service(Service::Touch, &[watch, touch, id, count])?;
            self.rejoin(next);
        }
        Ok(())
    }
}
