//! Values, and the variables that hold them.
//!
//! Watches and closures are counted references. A closure names its variables by number rather than owning them, so
//! counts never form a cycle, and variables are freed by marking those that can still be reached.

use std::cell::Cell;
use std::rc::Rc;

use stopwatch_frontend::fault::Kind;
use stopwatch_frontend::syntax::FunctionId;
use stopwatch_rtlib::time::Time;

use crate::row::{Row, Rows};
use crate::watch::Watch;

/// The language's limit on what is alive at once.
const MAX_LIVE_BYTES: usize = 1 << 30;
/// What a variable counts towards that limit, as in compiled code, though it takes more room here.
const VARIABLE_BYTES: usize = size_of::<Time>();
/// The fewest and the most variables that are made between two collections.
const MIN_ALLOWANCE: usize = 1 << 12;
const MAX_ALLOWANCE: usize = 1 << 23;

#[derive(Clone)]
pub(crate) enum Value {
    /// Every number is some length of time, so the two share a type.
    Number(Time),
    Watch(Rc<Watch>),
    Function(Rc<Closure>),
    /// A place in a row. It stands for a function of the prelude's, and reaches only calls that have a contract for it.
    Element(Rc<Row>, usize),
}

impl Value {
    pub(crate) const ZERO: Self = Self::Number(Time::ZERO);

    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Number(_) => Kind::Number,
            Self::Watch(_) => Kind::Watch,
            Self::Function(_) | Self::Element(..) => Kind::Function,
        }
    }

    /// The variables that it keeps alive.
    pub(crate) fn captures(&self) -> &[Place] {
        match self {
            Self::Function(closure) => &closure.captures,
            Self::Number(_) | Self::Watch(_) | Self::Element(..) => &[],
        }
    }

    /// The size of what it refers to, divided among all that do so.
    fn share_of_bytes(&self) -> usize {
        match self {
            Self::Number(_) => 0,
            Self::Watch(watch) => size_of::<Watch>() / Rc::strong_count(watch),
            Self::Element(row, _) => size_of::<Row>() / Rc::strong_count(row),
            Self::Function(closure) => {
                (size_of::<Closure>() + size_of_val(&*closure.captures)) / Rc::strong_count(closure)
            }
        }
    }
}

pub(crate) struct Closure {
    pub(crate) function: FunctionId,
    /// In the order of the front end's list of the function's captures.
    pub(crate) captures: Box<[Place]>,
}

/// One variable of a running program. Each entry into a block makes new ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Place(u32);

/// Where a call keeps one of its variables; nothing until that variable's block is entered.
pub(crate) type Slot = Cell<Option<Place>>;

#[derive(Default)]
pub(crate) struct Memory {
    values: Vec<Option<Value>>,
    free: Vec<Place>,
    /// How many more variables may be made before a collection is due.
    allowance: usize,
    pub(crate) rows: Rows,
}

/// More is alive than the language allows.
pub(crate) struct OverLimit;

impl Memory {
    pub(crate) fn make(&mut self, value: Option<Value>) -> Place {
        self.allowance = self.allowance.saturating_sub(1);
        let place = self.free.pop().unwrap_or_else(|| {
            if self.values.len() == self.values.capacity() {
                // Near the limit, doubling would ask for gigabytes that are never used.
                self.values.reserve_exact(self.values.len().clamp(MIN_ALLOWANCE, MAX_ALLOWANCE));
            }
            self.values.push(None);
            Place(self.values.len() as u32 - 1)
        });
        *self.at(place) = value;
        place
    }

    pub(crate) fn at(&mut self, place: Place) -> &mut Option<Value> {
        &mut self.values[place.0 as usize]
    }

    /// The place in a row that a value holds, if it is a box or an array that a contract made.
    pub(crate) fn element_in(&self, value: &Value) -> Option<(&Rc<Row>, usize)> {
        let [Place(captured)] = value.captures() else { return None };
        let Some(Value::Element(row, index)) = &self.values[*captured as usize] else { return None };
        Some((row, *index))
    }

    /// Counts a new array's elements as so many variables made, and tells whether a collection should come first.
    pub(crate) fn charge(&mut self, elements: usize) -> bool {
        self.allowance = self.allowance.saturating_sub(elements);
        self.collection_is_due() || !self.rows.has_room_for(elements)
    }

    pub(crate) fn collection_is_due(&self) -> bool {
        self.allowance == 0
    }

    /// Frees every variable that cannot be reached from `roots`, which took `effort` steps to find.
    pub(crate) fn collect(&mut self, roots: Vec<Place>, effort: usize) -> Result<(), OverLimit> {
        let mut reached = vec![false; self.values.len()];
        let mut pending = roots;
        while let Some(Place(index)) = pending.pop() {
            if !std::mem::replace(&mut reached[index as usize], true) {
                pending.extend(self.values[index as usize].iter().flat_map(Value::captures));
            }
        }

        self.free.clear();
        for (index, value) in (0..).zip(&mut self.values) {
            if !reached[index as usize] {
                *value = None;
                self.free.push(Place(index));
            }
        }
        let live = self.values.len() - self.free.len();
        // The work of this collection is paid for by as much allocation before the next.
        self.allowance = (live + effort).clamp(MIN_ALLOWANCE, MAX_ALLOWANCE).max(self.free.len());

        let referred_to: usize = self.values.iter().flatten().map(Value::share_of_bytes).sum();
        if live * VARIABLE_BYTES + referred_to > MAX_LIVE_BYTES { Err(OverLimit) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cycle(memory: &mut Memory) -> Place {
        let place = memory.make(None);
        let closure = Closure { function: FunctionId::from_u32(0), captures: Box::new([place]) };
        *memory.at(place) = Some(Value::Function(Rc::new(closure)));
        place
    }

    #[test]
    fn cycles_are_freed_unless_they_can_be_reached() {
        let mut memory = Memory::default();
        let kept = cycle(&mut memory);
        for _ in 0..100 * MIN_ALLOWANCE {
            cycle(&mut memory);
            assert!(!memory.collection_is_due() || memory.collect(vec![kept], 0).is_ok());
        }
        assert!(memory.values.len() <= 2 * MIN_ALLOWANCE);
        assert!(memory.at(kept).as_ref().is_some_and(|value| value.captures() == [kept]));
    }
}
