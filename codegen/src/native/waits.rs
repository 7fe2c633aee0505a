//! The operations that may need the scheduler or the host: inline in the common case, and otherwise by the runtime.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use stopwatch_frontend::ir::{FastPath, Op, Site};
use stopwatch_rtlib::abi::{NO_KEY, Service, State, Status};

use super::emitter::{Emitter, misplaced};
use super::suspension::task_record;
use crate::Error;

impl Emitter<'_, '_, '_> {
    pub(super) fn wait_op(&mut self, op: Op, args: &[Value]) -> Result<(), Error> {
        let (code, layout) = (&mut self.code, self.subject.layout);
        match (op, args) {
            (Op::SleepUntil(site), &[deadline]) => {
                let next = code.block();
                self.sleep_until(deadline, Some(site), next);
            }
            (Op::Sleep(site), &[duration]) => {
                let (now, next) = (code.now(), code.block());
                let deadline = code.b.ins().iadd(now, duration);
                self.sleep_until(deadline, Some(site), next);
            }
            (Op::Await(site), _) => {
                let short = code.watch_op(layout, Op::FewerSplits, args)?.ok_or_else(|| misplaced(op))?;
                let next = code.rarely(short, true);
                code.service(Service::Await, args)?;
                self.park(Status::Parked, Some(site), next);
            }
            (Op::Split, &[watch]) => self.split(watch)?,
            (Op::Acquire(site), &[permits]) => {
                let (in_line, next) = (code.cold_block(), code.block());
                code.take_free_permit(permits, in_line);
                code.b.ins().jump(next, &[]);
                code.b.switch_to_block(in_line);
                code.service(Service::JoinLine, args)?;
                self.park(Status::Parked, Some(site), next);
            }
            (Op::Release, &[permits]) => {
                let (serves, next) = (code.cold_block(), code.block());
                code.add_unawaited_permit(permits, serves);
                code.b.ins().jump(next, &[]);
                code.b.switch_to_block(serves);
                code.service(Service::Serve, args)?;
                code.rejoin(next);
            }
            (Op::Skip(id), &[reads_boxes]) => {
                let is_unwatched = code.is_turn_unwatched();
                let next = code.rarely(is_unwatched, false);
                let slots = self.subject.frame.needs[self.task()].slots;
                let (id, slots) = (self.code.word(id.into()), self.code.word(slots));
                let deadline = self.code.service_value(Service::Skip, &[id, slots, reads_boxes])?;
                self.sleep_until(deadline, None, next);
            }
            // With a stack for each task, a poll is also how the end of a `parallel` gets back to its parent's.
            (Op::Poll, _) if self.subject.for_debugger => {
                let next = code.block();
                self.park(Status::Polls, None, next);
            }
            (Op::Poll, _) => {
                let collecting = code.flag(offset_of!(State, collecting));
                let next = code.rarely(collecting, true);
                self.park(Status::Polls, None, next);
            }
            (Op::Out, &[character]) => {
                let (slow, next) = (code.cold_block(), code.block());
                code.put_byte(character, slow);
                code.b.ins().jump(next, &[]);
                code.b.switch_to_block(slow);
                code.service(Service::Out, args)?;
                code.rejoin(next);
            }
            _ => return Err(misplaced(op)),
        }
        Ok(())
    }

    /// Gives whether the fast path was enough, and then any result.
    pub(super) fn attempt(&mut self, path: FastPath, args: &[Value]) -> Result<Vec<Value>, Error> {
        let (code, layout) = (&mut self.code, self.subject.layout);
        if path == FastPath::Skip {
            return Ok(vec![code.is_turn_unwatched()]);
        }
        let (failed, next) = (code.cold_block(), code.block());
        let mut results = vec![code.constant(I8, 1)];
        match path {
            FastPath::Out => code.put_byte(args[0], failed),
            FastPath::Key => results.push(code.take_byte(failed)),
            FastPath::Acquire => code.take_free_permit(args[0], failed),
            FastPath::Release => code.add_unawaited_permit(args[0], failed),
            FastPath::Split | FastPath::Skip => {
                let waiters = if layout.has_waiters { code.waiters(args[0]) } else { code.small(0) };
                code.continue_if(waiters, false, failed);
                code.watch_op(layout, Op::Split, args)?;
            }
        }
        code.b.ins().jump(next, &results.iter().map(|&result| result.into()).collect::<Vec<_>>());
        code.b.switch_to_block(failed);
        let types: Vec<_> = results.iter().map(|&result| code.type_of(result)).collect();
        let zeros: Vec<_> = types.iter().map(|&ty| code.constant(ty, 0).into()).collect();
        let results = types.into_iter().map(|ty| code.b.append_block_param(next, ty)).collect();
        code.b.ins().jump(next, &zeros);
        code.b.switch_to_block(next);
        Ok(results)
    }

    pub(super) fn key(&mut self, site: Option<Site>) -> Result<Value, Error> {
        let ask = self.code.cold_block();
        let buffered = self.code.take_byte(ask);
        let next = self.code.otherwise(buffered, ask);
        let key = self.code.service_value(Service::Key, &[])?;
        let none = self.code.b.ins().icmp_imm_s(IntCC::Equal, key, NO_KEY as i64);
        let (taken, again) = (self.code.rarely(none, true), self.code.cold_block());
        self.park(Status::Parked, site, again);
        self.code.b.ins().jump(ask, &[]);
        self.code.b.switch_to_block(taken);
        Ok(self.code.join(next, key))
    }

    fn split(&mut self, watch: Value) -> Result<(), Error> {
        let code = &mut self.code;
        code.watch_op(self.subject.layout, Op::Split, &[watch])?;
        if self.subject.layout.has_waiters {
            let waiters = code.waiters(watch);
            let next = code.rarely(waiters, true);
            let hands_over = code.service_value(Service::Release, &[watch])?;
            code.continue_if(hands_over, true, next);
            let now = code.now();
            self.sleep(now, None, next);
        }
        Ok(())
    }

    /// Before the horizon, a sleep only moves the clock. One that cannot overflow needs no site.
    fn sleep_until(&mut self, deadline: Value, site: Option<Site>, next: Block) {
        let code = &mut self.code;
        let (horizon, busy) = (code.horizon(), code.cold_block());
        let quiet = code.below(deadline, horizon);
        code.continue_if(quiet, true, busy);
        code.set_now(deadline);
        code.b.ins().jump(next, &[]);
        code.b.switch_to_block(busy);
        self.sleep(deadline, site, next);
    }

    /// Returns to the scheduler, and goes on in `next` at the deadline.
    fn sleep(&mut self, deadline: Value, site: Option<Site>, next: Block) {
        self.code.store(self.code.state, offset_of!(State, deadline), deadline);
        self.park(Status::Sleeps, site, next);
    }

    /// Returns to the scheduler, and goes on in `next` when this task is resumed.
    fn park(&mut self, status: Status, site: Option<Site>, next: Block) {
        let place = self.place(site);
        let (record, status) = (task_record(&mut self.code, place), self.code.small(status as u32));
        self.suspensions.suspend(&mut self.code, record, self.position, status, next);
    }
}
