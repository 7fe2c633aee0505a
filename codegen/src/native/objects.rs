//! Closures, variables and watches in memory.

use std::mem::offset_of;

use cranelift_codegen::ir::types::{I8, I32, I64, I128};
use cranelift_codegen::ir::{InstBuilder, Value};
use stopwatch_frontend::ir::{Inst, Op};
use stopwatch_rtlib::abi::{Service, State, Touch, Variable, Watch};

use super::emitter::Emitter;
use crate::Error;
use crate::layout::{VALUE_BYTES, object_bytes};
use crate::passes::SECOND;

impl Emitter<'_, '_, '_> {
    pub(super) fn make_object(&mut self, inst: &Inst, args: &[Value]) -> Result<Value, Error> {
        let object = match self.frame.objects[inst.result()] {
            Some(offset) => self.frame_address(offset),
            None => {
                let bytes = self.word(object_bytes(inst));
                self.service(Service::Allocate, &[bytes])?
            }
        };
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
                for (from, to) in birth.into_iter().filter(|_| self.layout.has_skips) {
                    let word = self.load(I64, self.state, from);
                    self.store(object, to, word);
                }
            }
            _ => {
                (0..).step_by(VALUE_BYTES as usize).zip(args).for_each(|(offset, &arg)| self.store(object, offset, arg))
            }
        }
        Ok(object)
    }

    pub(super) fn variable_op(&mut self, inst: &Inst, args: &[Value]) -> Option<Value> {
        let offset = match inst.op {
            Op::Capture(index) => index as usize * VALUE_BYTES as usize,
            Op::IsSet => offset_of!(Variable, is_set),
            Op::Load => offset_of!(Variable, value),
            _ => {
                let set = self.constant(I8, 1);
                self.store(args[0], offset_of!(Variable, is_set), set);
                self.store(args[0], offset_of!(Variable, value), args[1]);
                return None;
            }
        };
        Some(self.load(self.type_of(inst.result()), args[0], offset))
    }

    pub(super) fn watch_op(&mut self, op: Op, args: &[Value]) -> Result<Option<Value>, Error> {
        let watch = args[0];
        Ok(match op {
            Op::FewerSplits => Some(self.has_fewer_splits(watch, args[1])?),
            Op::Split => self.split(watch).map(|()| None)?,
            Op::Time | Op::FinalTime(_) => {
                let unconcerned = self.constant(I128, if let Op::FinalTime(id) = op { id.into() } else { 0 });
                self.touch(watch, Touch::Reads, Some(unconcerned))?;
                let (running, base, flipped) = self.setting(watch);
                Some(self.select(running, flipped, base))
            }
            _ => {
                self.touch(watch, Touch::Switches, None)?;
                let (running, base, flipped) = self.setting(watch);
                let base = if op == Op::Start {
                    self.select(running, base, flipped)
                } else {
                    self.select(running, flipped, base)
                };
                let runs = self.constant(I8, (op == Op::Start).into());
                self.store(watch, offset_of!(Watch, base), base);
                self.store(watch, offset_of!(Watch, running), runs);
                None
            }
        })
    }

    /// Whether a watch runs, its base, and the base that it would have in the other state.
    fn setting(&mut self, watch: Value) -> (Value, Value, Value) {
        let (running, base) =
            (self.load(I8, watch, offset_of!(Watch, running)), self.load(I128, watch, offset_of!(Watch, base)));
        let now = self.now();
        (running, base, self.b.ins().isub(now, base))
    }

    pub(super) fn has_fewer_splits(&mut self, watch: Value, count: Value) -> Result<Value, Error> {
        self.touch(watch, Touch::Tests, Some(count))?;
        let splits = self.load(I128, watch, offset_of!(Watch, splits));
        Ok(self.below(splits, count))
    }

    /// Skipping stops a count at the end of the clock, and stepping from there could never make it wrap.
    fn split(&mut self, watch: Value) -> Result<(), Error> {
        self.touch(watch, Touch::Splits, None)?;
        let (splits, one) = (self.load(I128, watch, offset_of!(Watch, splits)), self.constant(I128, SECOND));
        let splits = self.b.ins().iadd(splits, one);
        self.store(watch, offset_of!(Watch, splits), splits);
        if self.layout.has_waiters {
            let waiters = self.load(I32, watch, offset_of!(Watch, waiters));
            let next = self.rarely(waiters, true);
            let hands_over = self.service(Service::Release, &[watch])?;
            self.continue_if(hands_over, true, next);
            let (now, nowhere) = (self.now(), self.small(0));
            self.sleep(now, nowhere, next);
        }
        Ok(())
    }

    fn touch(&mut self, watch: Value, touch: Touch, count: Option<Value>) -> Result<(), Error> {
        if self.layout.has_skips {
            let surveying = self.load(I8, self.state, offset_of!(State, surveying));
            let next = self.rarely(surveying, true);
            let (touch, count) = (self.word(touch as u64), count.unwrap_or_else(|| self.constant(I128, 0)));
            self.service(Service::Touch, &[watch, touch, count])?;
            self.rejoin(next);
        }
        Ok(())
    }
}
