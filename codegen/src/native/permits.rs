//! The inline part of the semaphores that instant channels are made of.
//!
//! A watch's splits are its permits. There are no more than an array has elements, so their low word is enough.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use stopwatch_rtlib::abi::{MAX_TABLE_LENGTH, Watch};

use super::builder::Builder;
use crate::runtime::SECOND;

const PERMITS: usize = offset_of!(Watch, splits);
const _: () = assert!(MAX_TABLE_LENGTH as u128 * SECOND <= u64::MAX as u128 && cfg!(target_endian = "little"));

impl Builder<'_, '_, '_> {
    /// Takes a permit if there is one and no task waits for it, and otherwise goes to `in_line`.
    pub(super) fn take_free_permit(&mut self, watch: Value, in_line: Block) {
        let (permits, waiters) = (self.load(I64, watch, PERMITS), self.waiters(watch));
        self.continue_if(permits, true, in_line);
        self.continue_if(waiters, false, in_line);
        let left = self.b.ins().iadd_imm_s(permits, -(SECOND as i64));
        self.store(watch, PERMITS, left);
    }

    /// Adds a permit, unless it would be the only one and a task waits for it. Then it goes to `serves`.
    pub(super) fn add_unawaited_permit(&mut self, watch: Value, serves: Block) {
        let (permits, is_first, adds) = (self.load(I64, watch, PERMITS), self.block(), self.block());
        self.b.ins().brif(permits, adds, &[], is_first, &[]);
        self.b.switch_to_block(is_first);
        let waiters = self.waiters(watch);
        self.b.ins().brif(waiters, serves, &[], adds, &[]);
        self.b.switch_to_block(adds);
        let more = self.b.ins().iadd_imm_s(permits, SECOND as i64);
        self.store(watch, PERMITS, more);
    }
}
