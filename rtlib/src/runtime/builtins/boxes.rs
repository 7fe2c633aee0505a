//! The prelude's boxes, and the tables that its arrays keep them in.

use alloc::vec::Vec;
use core::ptr;

use super::{Call, Outcome};
use crate::abi::{MAX_TABLE_LENGTH, NumberBox, Status, Table};
use crate::runtime::region::load_bits;
use crate::time::{NANOS_PER_SECOND, Time};

const NANOS_TAG: u64 = NumberBox::SECONDS_LIMIT;
const ASIDE_TAG: u64 = NANOS_TAG | NumberBox::NANOS_LIMIT;

/// The numbers that are too long for their boxes.
///
/// Compiled code overwrites a box without a word to anyone. So each entry names its box, and is in use for as long as
/// that box names it.
#[derive(Default)]
pub(in crate::runtime) struct Aside {
    entries: Vec<Entry>,
    free: Vec<usize>,
}

/// Packed, since an array may be full of them.
#[repr(Rust, packed(8))]
struct Entry {
    number: Time,
    /// The address of the box; 0 for a free entry.
    owner: usize,
}

impl Aside {
    #[inline]
    pub(in crate::runtime) fn read(&self, &NumberBox(bits): &NumberBox) -> Time {
        match bits {
            ..NANOS_TAG => Time(u128::from(bits) * NANOS_PER_SECOND),
            NANOS_TAG..ASIDE_TAG => Time((bits - NANOS_TAG).into()),
            ASIDE_TAG.. => self.entries[(bits - ASIDE_TAG) as usize].number,
        }
    }

    /// What a box that holds `old` must hold to stand for `number`.
    #[inline]
    pub(in crate::runtime) fn encode(&mut self, number: Time, old: NumberBox, owner: usize) -> NumberBox {
        NumberBox(match number.whole_seconds() {
            Some(seconds @ ..NumberBox::SECONDS_LIMIT) => seconds,
            _ if number.0 < NumberBox::NANOS_LIMIT.into() => NANOS_TAG + number.0 as u64,
            _ => {
                let index = old.0.checked_sub(ASIDE_TAG).map_or_else(|| self.free_entry(), |index| index as usize);
                self.entries[index] = Entry { number, owner };
                ASIDE_TAG + index as u64
            }
        })
    }

    #[cold]
    fn free_entry(&mut self) -> usize {
        if self.free.is_empty() && self.entries.len() == self.entries.capacity() {
            self.sweep(|_| true);
            // Room for as many again as are in use, so that sweeping costs a constant for each entry.
            self.entries.reserve(self.entries.len().saturating_sub(2 * self.free.len()));
        }
        self.free.pop().unwrap_or_else(|| {
            self.entries.push(Entry { number: Time::ZERO, owner: 0 });
            self.entries.len() - 1
        })
    }

    /// Frees the entries whose boxes are dead or hold something else. It must follow every collection.
    pub(in crate::runtime) fn sweep(&mut self, mut is_alive: impl FnMut(usize) -> bool) {
        for (index, entry) in self.entries.iter_mut().enumerate().filter(|(_, entry)| entry.owner != 0) {
            let owner = ptr::with_exposed_provenance(entry.owner);
            // SAFETY: a box is aligned, and its memory is only given back by a collection that finds it dead.
            if !is_alive(entry.owner) || unsafe { load_bits(owner) } as u64 != ASIDE_TAG + index as u64 {
                entry.owner = 0;
                self.free.push(index);
            }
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
