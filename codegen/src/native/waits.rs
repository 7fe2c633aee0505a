//! Sleeping, keys and output: inline in the common case, and otherwise by way of the runtime.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64, I128};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use stopwatch_frontend::ir::{Op, Site};
use stopwatch_rtlib::abi::{NO_KEY, NOT_HELD, Resume, Service, State, Status};

use super::emitter::{Emitter, misplaced};
use crate::Error;
use crate::layout::Entry;

const FIRST_NON_ASCII: i64 = 0x80;

/// The ways out of a piece that many places share, each made when it is first needed.
#[derive(Default)]
pub(super) struct SharedExits {
    give_up: Option<Block>,
    /// Takes the record to fill in, the entry, and the status to return.
    suspend: Option<Block>,
    /// Takes the status to return, in code for a debugger.
    hold: Option<Block>,
}

impl Emitter<'_, '_, '_> {
    pub(super) fn now(&mut self) -> Value {
        self.load(I128, self.state, offset_of!(State, host.now))
    }

    pub(super) fn set_now(&mut self, now: Value) {
        self.store(self.state, offset_of!(State, host.now), now);
    }

    pub(super) fn horizon(&mut self) -> Value {
        self.load(I128, self.state, offset_of!(State, horizon))
    }

    pub(super) fn place(&mut self, site: Site) -> Value {
        match site {
            Site::At(span) => {
                let text = self.symbols.place(span);
                self.small(text.0)
            }
            Site::Caller => self.load(I32, self.frame_start, offset_of!(Resume, place)),
        }
    }

    pub(super) fn wait_op(&mut self, op: Op, args: &[Value]) -> Result<(), Error> {
        match (op, args) {
            (Op::SleepUntil(site), &[deadline]) => {
                let next = self.b.create_block();
                self.sleep_until(deadline, Some(site), next);
            }
            (Op::Sleep(site), &[duration]) => {
                let (now, next) = (self.now(), self.b.create_block());
                let deadline = self.b.ins().iadd(now, duration);
                self.sleep_until(deadline, Some(site), next);
            }
            (Op::Await(site), &[watch, count]) => {
                let short = self.has_fewer_splits(watch, count)?;
                let next = self.rarely(short, true);
                self.service(Service::Await, &[watch, count])?;
                let place = self.place(site);
                self.park(Status::Parked, place, next);
            }
            (Op::Skip(id), &[reads_boxes]) => {
                let wanted = self.is_turn_watched();
                let next = self.rarely(wanted, true);
                let (id, slots) = (self.word(id.into()), self.word(self.frame.needs[self.task()].slots));
                let reads_boxes = self.b.ins().uextend(I64, reads_boxes);
                let deadline = self.service_value(Service::Skip, &[id, slots, reads_boxes])?;
                self.sleep_until(deadline, None, next);
            }
            // With a stack for each task, a poll is also how the end of a `parallel` gets back to its parent's.
            (Op::Poll, _) if self.reentry.is_some() => {
                let (next, nowhere) = (self.b.create_block(), self.small(0));
                self.park(Status::Polls, nowhere, next);
            }
            (Op::Poll, _) => {
                let collecting = self.flag(offset_of!(State, collecting));
                let (next, nowhere) = (self.rarely(collecting, true), self.small(0));
                self.park(Status::Polls, nowhere, next);
            }
            _ => return Err(misplaced(op)),
        }
        Ok(())
    }

    /// Counts the end of a turn, and tells whether the surveyor wants to hear of it.
    pub(super) fn is_turn_watched(&mut self) -> Value {
        let unwatched_turns = self.bump(self.state, offset_of!(State, unwatched_turns), -1);
        self.b.ins().icmp_imm_s(IntCC::SignedLessThan, unwatched_turns, 0)
    }

    pub(super) fn leave_loop(&mut self, id: u32) -> Result<(), Error> {
        let surveying = self.flag(offset_of!(State, surveying));
        let (next, id) = (self.rarely(surveying, true), self.word(id.into()));
        self.service(Service::LeaveLoop, &[id])?;
        self.rejoin(next);
        Ok(())
    }

    /// Before the horizon, a sleep only moves the clock. One that cannot overflow needs no site.
    fn sleep_until(&mut self, deadline: Value, site: Option<Site>, next: Block) {
        let (horizon, busy) = (self.horizon(), self.cold_block());
        let quiet = self.below(deadline, horizon);
        self.continue_if(quiet, true, busy);
        self.set_now(deadline);
        self.b.ins().jump(next, &[]);
        self.b.switch_to_block(busy);
        let place = if let Some(site) = site { self.place(site) } else { self.small(0) };
        self.sleep(deadline, place, next);
    }

    /// Returns to the scheduler, and goes on in `next` at the deadline.
    pub(super) fn sleep(&mut self, deadline: Value, place: Value, next: Block) {
        self.store(self.state, offset_of!(State, deadline), deadline);
        self.park(Status::Sleeps, place, next);
    }

    /// Returns to the scheduler, and goes on in `next` when this task is resumed.
    fn park(&mut self, status: Status, place: Value, next: Block) {
        let (record, status) = (self.task_record(place), self.small(status as u32));
        self.suspend(record, status, next);
    }

    /// Notes where the running task waits, and gives the address of its resume point.
    pub(super) fn task_record(&mut self, place: Value) -> Value {
        let slot = self.load(I64, self.state, offset_of!(State, slot));
        let offset = self.b.ins().imul_imm_s(slot, size_of::<Resume>() as i64);
        let records = self.load(I64, self.state, offset_of!(State, resumes));
        let record = self.b.ins().iadd(records, offset);
        self.store(record, offset_of!(Resume, place), place);
        record
    }

    /// Makes `next` an entry, leaves it in `record`, and returns `status`. Emitting goes on in `next`.
    pub(super) fn suspend(&mut self, record: Value, status: Value, next: Block) -> Entry {
        let entry = Entry { piece: self.piece, index: self.entries.len() as u32 };
        self.entries.push(next);
        let number = self.small(entry.number());
        self.suspend_until(record, status, number);
        self.b.switch_to_block(next);
        entry
    }

    /// Leaves an entry of this function in `record`, and returns `status`.
    pub(super) fn suspend_until(&mut self, record: Value, status: Value, entry: Value) {
        let shared = self.exits.suspend.unwrap_or_else(|| self.cold_block());
        self.exits.suspend = Some(shared);
        if self.b.block_params(shared).is_empty() {
            [I64, I32, I32].into_iter().for_each(|ty| _ = self.b.append_block_param(shared, ty));
        }
        self.b.ins().jump(shared, &[record.into(), entry.into(), status.into()]);
    }

    pub(super) fn give_up(&mut self) -> Block {
        let block = self.exits.give_up.unwrap_or_else(|| self.cold_block());
        *self.exits.give_up.insert(block)
    }

    pub(super) fn leave(&mut self, code: u32) {
        let code = self.small(code);
        self.b.ins().return_(&[code]);
    }

    /// Returns to the scheduler, with a task that waits or has ended.
    pub(super) fn leave_waiting(&mut self, status: Value) {
        if self.reentry.is_none() {
            self.b.ins().return_(&[status]);
            return;
        }
        let hold = self.exits.hold.unwrap_or_else(|| self.cold_block());
        if self.exits.hold.replace(hold).is_none() {
            self.b.append_block_param(hold, I32);
        }
        self.b.ins().jump(hold, &[status.into()]);
    }

    /// Waits inside a call, and goes on at the entry that this gives, which may be in another piece.
    fn hold(&mut self, status: Value, reentry: Block) -> Result<(), Error> {
        let entry = self.service_value(Service::Hold, &[self.frame_start, status])?;
        let is_held = self.b.ins().icmp_imm_s(IntCC::NotEqual, entry, NOT_HELD as i64);
        let leave = self.b.create_block();
        let code = self.b.append_block_param(leave, I32);
        let held = self.b.create_block();
        self.b.ins().brif(is_held, held, &[], leave, &[status.into()]);

        self.b.switch_to_block(held);
        let entry = self.b.ins().ireduce(I32, entry);
        let piece = self.b.ins().ushr_imm_u(entry, i64::from(Entry::INDEX_BITS));
        let is_here = self.b.ins().icmp_imm_u(IntCC::Equal, piece, i64::from(self.piece));
        let index = self.b.ins().band_imm_u(entry, (1 << Entry::INDEX_BITS) - 1);
        let transfer = self.b.ins().bnot(entry);
        self.b.ins().brif(is_here, reentry, &[index.into()], leave, &[transfer.into()]);

        self.b.switch_to_block(leave);
        self.b.ins().return_(&[code]);
        Ok(())
    }

    pub(super) fn finish_shared_exits(&mut self) -> Result<(), Error> {
        if let Some(block) = self.exits.give_up {
            self.b.switch_to_block(block);
            self.leave(Status::GaveUp as u32);
        }
        if let Some(block) = self.exits.suspend {
            self.b.switch_to_block(block);
            let [record, entry, status] = std::array::from_fn(|index| self.b.block_params(block)[index]);
            let function = self.import(self.symbols.function(self.id));
            let code = self.b.ins().func_addr(I64, function);
            self.store(record, offset_of!(Resume, code), code);
            self.store(record, offset_of!(Resume, frame), self.frame_start);
            self.store(record, offset_of!(Resume, entry), entry);
            self.leave_waiting(status);
        }
        if let (Some(block), Some(reentry)) = (self.exits.hold, self.reentry) {
            self.b.switch_to_block(block);
            self.hold(self.b.block_params(block)[0], reentry)?;
        }
        Ok(())
    }

    /// Goes on if a buffer's window is open, and gives its cursor.
    fn window(&mut self, cursor: usize, limit: usize, closed: Block) -> Value {
        let (cursor, limit) = (self.load(I64, self.state, cursor), self.load(I64, self.state, limit));
        let open = self.below(cursor, limit);
        self.continue_if(open, true, closed);
        cursor
    }

    /// Goes on if a code is one byte.
    fn require_ascii(&mut self, code: Value, otherwise: Block) {
        let ascii = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThan, code, FIRST_NON_ASCII);
        self.continue_if(ascii, true, otherwise);
    }

    fn step(&mut self, cursor: Value, field: usize) {
        let stepped = self.b.ins().iadd_imm_s(cursor, 1);
        self.store(self.state, field, stepped);
    }

    pub(super) fn out(&mut self, code: Value) -> Result<(), Error> {
        let next = self.out_inline(code);
        self.service(Service::Out, &[code])?;
        self.rejoin(next);
        Ok(())
    }

    /// Writes a byte to the buffer, and starts the rare case where that cannot be done, as [`Self::rarely`] does.
    pub(super) fn out_inline(&mut self, code: Value) -> Block {
        let (slow, next) = (self.cold_block(), self.b.create_block());
        let field = offset_of!(State, host.out_cursor);
        let cursor = self.window(field, offset_of!(State, host.out_limit), slow);
        self.require_ascii(code, slow);
        let byte = self.b.ins().ireduce(I8, code);
        // In this order, since a signal delivers all that is before the cursor.
        self.store(cursor, 0, byte);
        self.step(cursor, field);
        self.b.ins().jump(next, &[]);
        self.b.switch_to_block(slow);
        next
    }

    /// Takes a key of one byte from the buffer, or goes to `ask`.
    pub(super) fn key_inline(&mut self, ask: Block) -> Value {
        let field = offset_of!(State, host.in_cursor);
        let cursor = self.window(field, offset_of!(State, host.in_limit), ask);
        let byte = self.load(I8, cursor, 0);
        let code = self.b.ins().uextend(I64, byte);
        self.require_ascii(code, ask);
        self.step(cursor, field);
        code
    }

    pub(super) fn key(&mut self, site: Option<Site>) -> Result<Value, Error> {
        let ask = self.cold_block();
        let code = self.key_inline(ask);
        self.or_else(code, ask, |this| {
            let code = this.service_value(Service::Key, &[])?;
            let none = this.b.ins().icmp_imm_s(IntCC::Equal, code, NO_KEY as i64);
            let (taken, again) = (this.rarely(none, true), this.cold_block());
            let place = if let Some(site) = site { this.place(site) } else { this.small(0) };
            this.park(Status::Parked, place, again);
            this.b.ins().jump(ask, &[]);
            this.b.switch_to_block(taken);
            Ok(code)
        })
    }
}
