//! Values, and the variables that hold them.
//!
//! Watches and closures are counted references. A variable keeps its value for good, so a closure copies each that has
//! one. A variable that is captured before it has one moves to a [`Place`], which is named by number rather than owned.
//! So counts never form a cycle, and places are freed by marking those that can still be reached.

use std::cell::Cell;
use std::rc::Rc;
use std::{iter, mem};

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
/// How many variables are made for each that a collection visits. Most are freed by their counts long before.
const ALLOWANCE_FACTOR: usize = 8;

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

    /// The place in a row that it holds, if it is a box or an array that a contract made.
    pub(crate) fn element(&self) -> Option<(&Rc<Row>, usize)> {
        let Self::Function(closure) = self else { return None };
        let [Variable::Assigned(Self::Element(row, index))] = &*closure.captures else { return None };
        Some((row, *index))
    }
}

/// One variable of a running program. Each entry into a block makes new ones.
#[derive(Clone)]
pub(crate) enum Variable {
    Unassigned,
    Assigned(Value),
    Moved(Place),
}

/// Where a variable is that was captured before it had a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Place(u32);

pub(crate) struct Closure {
    pub(crate) function: FunctionId,
    /// In the order of the front end's list of the function's captures.
    pub(crate) captures: Box<[Variable]>,
    /// The last collection that reached it.
    reached_by: Cell<u64>,
}

impl Drop for Closure {
    /// Without recursion, since closures can nest deeper than the stack allows.
    fn drop(&mut self) {
        let (mut captures, mut orphans) = (mem::take(&mut self.captures), Vec::new());
        loop {
            for capture in captures {
                if let Variable::Assigned(Value::Function(closure)) = capture {
                    orphans.extend(Rc::into_inner(closure));
                }
            }
            let Some(mut orphan) = orphans.pop() else { return };
            captures = mem::take(&mut orphan.captures);
        }
    }
}

/// Makes the item in its place. `Vec::push` would copy it there from where it was just written, which stalls.
#[inline(always)]
pub(crate) fn push_with<T>(items: &mut Vec<T>, make: impl FnOnce() -> T) {
    items.extend(iter::once_with(make));
}

#[derive(Default)]
pub(crate) struct Memory {
    places: Vec<Option<Value>>,
    free: Vec<Place>,
    /// How many more variables may be made before a collection is due.
    allowance: usize,
    collections: u64,
    pub(crate) rows: Rows,
}

/// More is alive than the language allows.
pub(crate) struct OverLimit;

impl Memory {
    #[inline]
    pub(crate) fn make_closure(&mut self, function: FunctionId, captures: Box<[Variable]>) -> Rc<Closure> {
        self.allowance = self.allowance.saturating_sub(1 + captures.len());
        Rc::new(Closure { function, captures, reached_by: Cell::new(0) })
    }

    /// The same variable, for a closure to keep.
    #[inline]
    pub(crate) fn capture(&mut self, variable: &mut Variable) -> Variable {
        if let Variable::Unassigned = variable {
            *variable = Variable::Moved(self.free.pop().unwrap_or_else(|| self.add_place()));
        }
        variable.clone()
    }

    fn add_place(&mut self) -> Place {
        if self.places.len() == self.places.capacity() {
            // Near the limit, doubling would ask for gigabytes that are never used.
            self.places.reserve_exact(self.places.len().clamp(MIN_ALLOWANCE, MAX_ALLOWANCE));
        }
        self.places.push(None);
        Place(self.places.len() as u32 - 1)
    }

    /// Adds a variable's value to a stack. Tells whether it has one.
    #[inline(always)]
    pub(crate) fn copy(&self, variable: &Variable, values: &mut Vec<Value>) -> bool {
        let value = match variable {
            Variable::Unassigned => None,
            Variable::Assigned(value) => Some(value),
            Variable::Moved(place) => self.places[place.0 as usize].as_ref(),
        };
        // One arm for each kind, so that none is copied on the way.
        match value {
            Some(Value::Number(number)) => push_with(values, || Value::Number(*number)),
            Some(Value::Function(closure)) => push_with(values, || Value::Function(Rc::clone(closure))),
            Some(Value::Watch(watch)) => push_with(values, || Value::Watch(Rc::clone(watch))),
            Some(value) => values.push(value.clone()),
            None => return false,
        }
        true
    }

    /// Tells whether the variable had no value yet.
    pub(crate) fn assign(&mut self, variable: &mut Variable, value: Value) -> bool {
        match variable {
            Variable::Unassigned => {
                *variable = Variable::Assigned(value);
                true
            }
            Variable::Assigned(_) => false,
            Variable::Moved(place) => self.places[place.0 as usize].replace(value).is_none(),
        }
    }

    /// Counts a new array's elements as so many variables made, and tells whether a collection should come first.
    pub(crate) fn charge(&mut self, elements: usize) -> bool {
        self.allowance = self.allowance.saturating_sub(elements);
        self.collection_is_due() || !self.rows.has_room_for(elements)
    }

    pub(crate) fn collection_is_due(&self) -> bool {
        self.allowance == 0
    }

    /// Frees every place that cannot be reached from `roots`.
    pub(crate) fn collect(&mut self, roots: &[Variable]) -> Result<(), OverLimit> {
        self.collections += 1;
        let mut reached = vec![false; self.places.len()];
        let (visited, bytes) = self.mark(roots, &mut reached);
        self.free.clear();
        for (index, value) in (0..).zip(&mut self.places) {
            if !reached[index as usize] {
                *value = None;
                self.free.push(Place(index));
            }
        }
        // The work of this collection is paid for by as much allocation before the next.
        self.allowance = (ALLOWANCE_FACTOR * visited).clamp(MIN_ALLOWANCE, MAX_ALLOWANCE).max(self.free.len());
        if bytes > MAX_LIVE_BYTES { Err(OverLimit) } else { Ok(()) }
    }

    /// Gives how many variables can be reached, and what they count towards the limit.
    fn mark(&self, roots: &[Variable], reached: &mut [bool]) -> (usize, usize) {
        let (mut visited, mut bytes) = (0, 0);
        let mut pending = vec![roots];
        while let Some(variables) = pending.pop() {
            visited += variables.len();
            for variable in variables {
                let value = match variable {
                    Variable::Assigned(value) => Some(value),
                    Variable::Moved(Place(index)) if !mem::replace(&mut reached[*index as usize], true) => {
                        self.places[*index as usize].as_ref()
                    }
                    Variable::Moved(_) | Variable::Unassigned => None,
                };
                // An object's size is divided among all that refer to it.
                match value {
                    Some(Value::Watch(watch)) => bytes += size_of::<Watch>() / Rc::strong_count(watch),
                    Some(Value::Element(row, _)) => bytes += size_of::<Row>() / Rc::strong_count(row),
                    Some(Value::Function(closure)) => {
                        if closure.reached_by.replace(self.collections) != self.collections {
                            bytes += size_of::<Closure>();
                            pending.push(&closure.captures);
                        }
                    }
                    Some(Value::Number(_)) | None => {}
                }
            }
        }
        (visited, bytes + visited * VARIABLE_BYTES)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn enclose(memory: &mut Memory, variable: &mut Variable) -> Value {
        let captures = Box::new([memory.capture(variable)]);
        Value::Function(memory.make_closure(FunctionId::from_u32(0), captures))
    }

    fn cycle(memory: &mut Memory) -> Variable {
        let mut variable = Variable::Unassigned;
        let closure = enclose(memory, &mut variable);
        assert!(memory.assign(&mut variable, closure));
        variable
    }

    #[test]
    fn cycles_are_freed_unless_they_can_be_reached() {
        let mut memory = Memory::default();
        let kept = [cycle(&mut memory)];
        for _ in 0..100 * MIN_ALLOWANCE {
            cycle(&mut memory);
            assert!(!memory.collection_is_due() || memory.collect(&kept).is_ok());
        }
        assert!(memory.places.len() <= 2 * MIN_ALLOWANCE);
        assert!(memory.copy(&kept[0], &mut Vec::new()));
    }

    #[test]
    fn a_long_chain_of_closures_is_freed_to_its_end() {
        let (mut memory, watch) = (Memory::default(), Rc::new(Watch::new(crate::WatchId(0))));
        let mut chain = Value::Watch(Rc::clone(&watch));
        for _ in 0..1_000_000 {
            chain = enclose(&mut memory, &mut Variable::Assigned(chain));
        }
        drop(chain);
        assert_eq!(Rc::strong_count(&watch), 1);
    }
}
