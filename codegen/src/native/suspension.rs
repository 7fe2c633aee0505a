//! How a native function returns in the middle, and is entered there again.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Type, Value};
use stopwatch_rtlib::abi::{NOT_HELD, Resume, Roots, Service, State};

use super::builder::Builder;
use super::driver;
use super::emitter::Subject;
use crate::Error;
use crate::layout::Entry;

/// The entries of one fragment, and the ways out of it that many places share.
pub(super) struct Suspensions<'a> {
    subject: Subject<'a>,
    /// Takes the index of an entry, and jumps there.
    dispatch: Block,
    entries: Vec<Block>,
    /// Takes the record to fill in, the entry, the position, and the status to return.
    suspend: Option<Block>,
    /// Takes the status to return, in code for a debugger.
    hold: Option<Block>,
}

impl<'a> Suspensions<'a> {
    /// Ends the first block, by going to the entry that the caller asks for.
    pub(super) fn begin(code: &mut Builder<'_, '_, '_>, subject: Subject<'a>, first_entry: Value) -> Self {
        let dispatch = code.block();
        code.b.append_block_param(dispatch, I32);
        code.b.ins().jump(dispatch, &[first_entry.into()]);
        Self { subject, dispatch, entries: Vec::new(), suspend: None, hold: None }
    }

    pub(super) fn add_entry(&mut self, block: Block) -> Entry {
        self.entries.push(block);
        Entry { fragment: self.subject.fragment, index: self.entries.len() as u32 - 1 }
    }

    /// Makes `next` an entry, leaves it in `record`, and returns `status`. Emitting goes on in `next`.
    pub(super) fn suspend(
        &mut self,
        code: &mut Builder<'_, '_, '_>,
        record: Value,
        position: u32,
        status: Value,
        next: Block,
    ) {
        let entry = self.add_entry(next);
        let (entry, position) = (code.small(entry.number()), code.small(position));
        let shared = shared_block(code, &mut self.suspend, &[I64, I32, I32, I32]);
        code.b.ins().jump(shared, &[record, entry, position, status].map(Into::into));
        code.b.switch_to_block(next);
    }

    /// Returns to the scheduler, with a task that waits or has ended.
    pub(super) fn leave_waiting(&mut self, code: &mut Builder<'_, '_, '_>, status: Value) {
        if self.subject.for_debugger {
            let hold = shared_block(code, &mut self.hold, &[I32]);
            code.b.ins().jump(hold, &[status.into()]);
        } else {
            code.b.ins().return_(&[status]);
        }
    }

    pub(super) fn finish(mut self, code: &mut Builder<'_, '_, '_>) -> Result<(), Error> {
        if let Some(block) = self.suspend {
            code.b.switch_to_block(block);
            let [record, entry, position, status] = std::array::from_fn(|index| code.b.block_params(block)[index]);
            let function = code.import(code.symbols.function(self.subject.id));
            let address = code.b.ins().func_addr(I64, function);
            code.store(record, offset_of!(Resume, code), address);
            code.store(record, offset_of!(Resume, frame), code.frame);
            code.store(record, offset_of!(Resume, entry), entry);
            if self.subject.layout.collects {
                let map = code.small(self.subject.stack_map.0);
                code.store(record, offset_of!(Resume, roots) + offset_of!(Roots, map), map);
                code.store(record, offset_of!(Resume, roots) + offset_of!(Roots, position), position);
            }
            self.leave_waiting(code, status);
        }
        if let Some(block) = self.hold {
            code.b.switch_to_block(block);
            self.hold(code, code.b.block_params(block)[0])?;
        }
        code.b.switch_to_block(self.dispatch);
        let index = code.b.block_params(self.dispatch)[0];
        driver::dispatch(code.b, index, &self.entries);
        Ok(())
    }

    /// Waits inside a call, and goes on at the entry that this gives, which may be in another fragment.
    fn hold(&self, code: &mut Builder<'_, '_, '_>, status: Value) -> Result<(), Error> {
        let entry = code.service_value(Service::Hold, &[code.frame, status])?;
        let is_held = code.b.ins().icmp_imm_s(IntCC::NotEqual, entry, NOT_HELD as i64);
        let (leave, held) = (code.block(), code.block());
        let returned = code.b.append_block_param(leave, I32);
        code.b.ins().brif(is_held, held, &[], leave, &[status.into()]);

        code.b.switch_to_block(held);
        let entry = code.b.ins().ireduce(I32, entry);
        let fragment = code.b.ins().ushr_imm_u(entry, i64::from(Entry::INDEX_BITS));
        let is_here = code.b.ins().icmp_imm_u(IntCC::Equal, fragment, i64::from(self.subject.fragment));
        let index = code.b.ins().band_imm_u(entry, (1 << Entry::INDEX_BITS) - 1);
        let transfer = code.b.ins().bnot(entry);
        code.b.ins().brif(is_here, self.dispatch, &[index.into()], leave, &[transfer.into()]);

        code.b.switch_to_block(leave);
        code.b.ins().return_(&[returned]);
        Ok(())
    }
}

/// A cold block that is made when it is first needed.
fn shared_block(code: &mut Builder<'_, '_, '_>, known: &mut Option<Block>, params: &[Type]) -> Block {
    *known.get_or_insert_with(|| {
        let block = code.cold_block();
        params.iter().for_each(|&ty| _ = code.b.append_block_param(block, ty));
        block
    })
}

/// Notes where the running task waits, and gives the address of its resume point.
pub(super) fn task_record(code: &mut Builder<'_, '_, '_>, place: Value) -> Value {
    let slot = code.load(I64, code.state, offset_of!(State, slot));
    let offset = code.b.ins().imul_imm_s(slot, size_of::<Resume>() as i64);
    let records = code.load(I64, code.state, offset_of!(State, resumes));
    let record = code.b.ins().iadd(records, offset);
    code.store(record, offset_of!(Resume, place), place);
    record
}
