//! The numbers in boxes and arrays, where those are taken by contract.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use stopwatch_rtlib::time::Time;

/// The language's limit on the elements of all arrays that are alive at once: 1 GiB of numbers.
const MAX_ELEMENTS: usize = 1 << 26;

/// A box or an array, numbered in the order of making.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BoxId(u64);

/// The elements of an array, or the one number of a box.
pub(crate) struct Row {
    pub(crate) id: BoxId,
    /// Plain integers, so that the zeros of a large array cost nothing until they are written.
    nanos: RefCell<Vec<u128>>,
    /// For an array, the count of living elements that it is part of.
    counted_in: Option<Rc<Cell<usize>>>,
}

/// Makes rows, and keeps them within the limit.
#[derive(Default)]
pub(crate) struct Rows {
    made: u64,
    living_elements: Rc<Cell<usize>>,
}

impl Rows {
    pub(crate) fn make_single(&mut self, value: Time) -> Rc<Row> {
        self.make(vec![value.0], None)
    }

    pub(crate) fn has_room_for(&self, size: usize) -> bool {
        size <= MAX_ELEMENTS - self.living_elements.get()
    }

    /// Nothing if the limit or the machine has no room for it.
    pub(crate) fn make_array(&mut self, size: usize) -> Option<Rc<Row>> {
        // `vec!` would abort where this fails.
        if !self.has_room_for(size) || Vec::<u128>::new().try_reserve_exact(size).is_err() {
            return None;
        }
        self.living_elements.update(|living| living + size);
        Some(self.make(vec![0; size], Some(Rc::clone(&self.living_elements))))
    }

    fn make(&mut self, nanos: Vec<u128>, counted_in: Option<Rc<Cell<usize>>>) -> Rc<Row> {
        self.made += 1;
        Rc::new(Row { id: BoxId(self.made), nanos: RefCell::new(nanos), counted_in })
    }
}

impl Row {
    pub(crate) fn len(&self) -> usize {
        self.nanos.borrow().len()
    }

    pub(crate) fn get(&self, index: usize) -> Time {
        Time(self.nanos.borrow()[index])
    }

    pub(crate) fn set(&self, index: usize, value: Time) {
        self.nanos.borrow_mut()[index] = value.0;
    }
}

impl Drop for Row {
    fn drop(&mut self) {
        if let Some(living_elements) = &self.counted_in {
            living_elements.update(|living| living - self.len());
        }
    }
}
