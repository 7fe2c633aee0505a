//! The prelude's boxes, and the tables that its arrays keep them in.

use super::{Call, Outcome};
use crate::abi::{MAX_TABLE_LENGTH, NumberBox, Status, Table};
use crate::time::{NANOS_PER_SECOND, Time};

/// The top bit of [`NumberBox::word`], which no number has in its high half.
const WIDE: u64 = 1 << 63;

impl NumberBox {
    pub(in crate::runtime) fn read(&self) -> Time {
        if self.word < WIDE {
            return Time(u128::from(self.word) * NANOS_PER_SECOND);
        }
        Time(u128::from(self.word - WIDE) << 64 | u128::from(self.low))
    }

    pub(in crate::runtime) fn write(&mut self, number: Time) {
        match number.whole_seconds() {
            Some(seconds @ ..WIDE) => self.word = seconds,
            _ => (self.word, self.low) = ((number.0 >> 64) as u64 | WIDE, number.0 as u64),
        }
    }
}

/// `length -> table`. It lets the collector run first if that is due, since old tables may have the room it needs.
pub(super) fn new_table(call: &mut Call<'_>, resumed: u32) -> Outcome {
    let length = call.values[0] as u64;
    if length > MAX_TABLE_LENGTH {
        call.runtime.run_out_of_memory();
    }
    let bytes = size_of::<Table>() + length as usize * size_of::<NumberBox>();
    if resumed == 0 && call.runtime.heap.wants_collection_before(bytes) {
        call.runtime.state.collecting = true;
        return Err(call.suspend(Status::Polls, 1));
    }
    let Some(table) = call.runtime.heap.allocate_table(bytes) else { call.runtime.run_out_of_memory() };
    // SAFETY: the new memory is aligned, and starts with room for the header.
    unsafe { table.cast::<Table>().write(Table { length }) };
    call.values[0] = table.expose_provenance() as u128;
    Ok(())
}
