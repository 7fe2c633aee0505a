//! The operations that a word form does as the general form does, but leaves for rather than wait.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64, I128};
use cranelift_codegen::ir::{InstBuilder, Value};
use stopwatch_frontend::ir::{self, Inst, Op};
use stopwatch_rtlib::abi::{NO_KEY, Service, State, Watch};

use super::WordEmitter;
use crate::Error;
use crate::native::driver::transfer_code;

impl WordEmitter<'_, '_, '_, '_> {
    pub(super) fn general_op(&mut self, inst: &Inst) -> Result<(), Error> {
        let args = self.general_values(&inst.args)?;
        let result = match inst.op {
            Op::Call(..) | Op::Routine(..) => return self.call(inst, &args),
            Op::Now => Some(self.now()),
            Op::Key(_) => Some(self.key(inst)?),
            Op::Out => self.out(args[0]).map(|()| None)?,
            Op::Sleep(_) | Op::SleepUntil(_) | Op::Await(_) | Op::Skip(_) | Op::Poll | Op::Split => {
                self.pass_without_waiting(inst.op, &args).map(|()| None)?
            }
            op => {
                self.prepare_for(op);
                self.general.plain_op(inst, &args)?
            }
        };
        if let Some(result) = result {
            self.define_general(inst.result(), result);
        }
        Ok(())
    }

    /// Starts a watch, sleeps and stops it, as one addition: before the horizon, nothing can see it run.
    pub(super) fn advance(&mut self, watch: ir::Value, duration: ir::Value) -> Result<(), Error> {
        let (watch, seconds) = (self.general_value(watch)?, self.word(duration)?);
        self.sleep(duration)?;
        self.require_in_time();
        let running = self.general.load(I8, watch, offset_of!(Watch, running));
        self.leave_if(running);
        if self.general.layout.has_skips {
            let surveying = self.general.flag(offset_of!(State, surveying));
            self.leave_if(surveying);
        }
        let (reading, gain) =
            (self.general.load(I128, watch, offset_of!(Watch, base)), self.general.seconds(seconds.register));
        let reading = self.general.b.ins().iadd(reading, gain);
        self.general.store(watch, offset_of!(Watch, base), reading);
        Ok(())
    }

    /// Sees to it that an operation on something shared happens at its true moment.
    fn prepare_for(&mut self, op: Op) {
        if let Op::Start | Op::Stop | Op::Time | Op::FinalTime(_) = op {
            self.publish_clock();
        } else if let Op::Store | Op::Write | Op::FewerSplits | Op::LeaveLoop(_) = op {
            self.require_in_time();
        } else if op == Op::IsSet {
            self.note_shared_read();
        }
    }

    fn pass_without_waiting(&mut self, op: Op, args: &[Value]) -> Result<(), Error> {
        match (op, args) {
            (Op::SleepUntil(_), &[deadline]) => self.sleep_until(deadline)?,
            (Op::Sleep(_), &[duration]) => {
                let now = self.now();
                let deadline = self.general.b.ins().iadd(now, duration);
                self.sleep_until(deadline)?;
            }
            (Op::Await(_), &[watch, count]) => {
                self.require_in_time();
                let waits = self.general.has_fewer_splits(watch, count)?;
                self.leave_if(waits);
            }
            (Op::Split, &[watch]) => {
                self.require_in_time();
                if self.general.layout.has_waiters {
                    let waiters = self.general.load(I32, watch, offset_of!(Watch, waiters));
                    self.leave_if(waiters);
                }
                self.general.count_split(watch)?;
            }
            (Op::Skip(_), [_]) => {
                let wanted = self.general.is_turn_watched();
                self.leave_if(wanted);
            }
            (Op::Poll, []) => {
                let collecting = self.general.flag(offset_of!(State, collecting));
                self.leave_if(collecting);
            }
            _ => return Err(Error::internal(format!("{op:?} is no wait"))),
        }
        Ok(())
    }

    fn out(&mut self, code: Value) -> Result<(), Error> {
        self.require_in_time();
        let next = self.general.out_inline(code);
        self.publish_clock();
        let saved = self.save(&[]);
        self.general.service(Service::Out, &[code])?;
        self.restore(&saved);
        self.general.rejoin(next);
        Ok(())
    }

    fn key(&mut self, inst: &Inst) -> Result<Value, Error> {
        self.require_in_time();
        let (ask, taken) = (self.general.cold_block(), self.general.b.create_block());
        let buffered = self.general.key_inline(ask);
        self.general.b.ins().jump(taken, &[buffered.into()]);

        self.general.b.switch_to_block(ask);
        self.publish_clock();
        let saved = self.save(&inst.results);
        let code = self.general.service_value(Service::TryKey, &[])?;
        self.restore(&saved);
        let none = self.general.b.ins().icmp_imm_s(IntCC::Equal, code, NO_KEY as i64);
        let way_out = self.way_out();
        self.general.b.ins().brif(none, way_out, &[], taken, &[code.into()]);
        self.general.b.switch_to_block(taken);
        Ok(self.general.b.append_block_param(taken, I64))
    }

    /// A call ends its block. If the callee waits, the general form is the one to go on after it.
    fn call(&mut self, inst: &Inst, args: &[Value]) -> Result<(), Error> {
        let block = self.general.block;
        let after = self.function.blocks[block].exit.edges[0].to;
        self.publish_clock();
        let saved = self.save(&inst.results);
        let status = self.general.begin_call(inst, args)?;
        if self.general.layout.suspends(inst.op) {
            let returned = self.general.rarely(status, true);
            self.restore(&saved);
            self.bring_home(after, &inst.results)?;
            let entry = self.general.after_calls.get(&block).ok_or_else(|| Error::internal("a call has no entry"))?;
            let (entry, link) = (self.general.small(entry.number()), self.general.callee_frame_address());
            self.general.suspend_until(link, status, entry);
            self.general.b.switch_to_block(returned);
        }

        let refused = self.general.cold_block();
        let now = self.general.now();
        let too_late = self.is_too_late(now);
        self.general.continue_if(too_late, false, refused);
        self.forget_surveys_if_writing()?;
        let mut results = Vec::new();
        for (&result, register) in inst.results.iter().zip(self.general.load_results(&inst.results)) {
            results.push((result, self.as_held(result, register, refused)));
        }
        let next = self.general.b.create_block();
        self.general.b.ins().jump(next, &[]);

        self.general.b.switch_to_block(refused);
        self.restore(&saved);
        self.bring_home(after, &inst.results)?;
        for (&result, register) in inst.results.iter().zip(self.general.load_results(&inst.results)) {
            self.general.store_home(result, register);
        }
        let entry = self.general.entry_of(after)?;
        self.general.leave(transfer_code(entry));

        self.general.b.switch_to_block(next);
        self.restore(&saved);
        results.into_iter().for_each(|(result, register)| self.define(result, register));
        self.start_budget(now);
        Ok(())
    }
}
