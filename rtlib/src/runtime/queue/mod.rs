//! The tasks that are not running, ordered by deadline and then by slot: the scheduling rule itself.

mod list;
mod tree;

use core::ops::Range;

use self::list::List;
use self::tree::{Packed, Tree};
use crate::time::Time;

/// The deadline of a task that waits for something other than time.
pub(super) const NEVER: Time = Time(u128::MAX - 2);
/// The deadline of a slot with no task.
const VACANT: Time = Time(u128::MAX - 1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Due {
    pub(super) deadline: Time,
    pub(super) slot: usize,
}

impl Due {
    /// The derived order, as one comparison.
    #[inline(always)]
    fn goes_before(self, other: Self) -> bool {
        self.deadline.0 < other.deadline.0 + u128::from(self.slot < other.slot)
    }
}

pub(super) enum Queue {
    Few(List),
    Many(Tree<Packed>),
    /// From the first task that cannot be packed.
    Distant(Tree<Due>),
}

impl Queue {
    pub(super) fn new(slots: usize) -> Self {
        if slots <= List::END { Self::Few(List::new()) } else { Self::Many(Tree::new(slots)) }
    }

    /// Adds a task that is not in the queue.
    pub(super) fn insert(&mut self, due: Due) {
        match self {
            Self::Few(list) => list.insert(due),
            Self::Many(tree) if Packed::holds(due) => tree.insert(due),
            Self::Many(tree) => {
                *self = Self::Distant(tree.converted());
                self.insert(due);
            }
            Self::Distant(tree) => tree.insert(due),
        }
    }

    /// The task that goes first. Its deadline is `NEVER` or later if none sleeps.
    pub(super) fn first(&mut self) -> Due {
        match self {
            Self::Few(list) => list.first(),
            Self::Many(tree) => tree.first(),
            Self::Distant(tree) => tree.first(),
        }
    }

    /// Adds one task and takes out the first. Also gives a moment before which no other task is due.
    #[inline(always)]
    pub(super) fn exchange(&mut self, due: Due) -> (Due, Time) {
        match self {
            Self::Few(list) => list.exchange(due),
            Self::Many(tree) if Packed::holds(due) => tree.exchange(due),
            _ => self.exchange_slowly(due),
        }
    }

    #[cold]
    fn exchange_slowly(&mut self, due: Due) -> (Due, Time) {
        self.insert(due);
        let first = self.first();
        self.remove(first.slot..first.slot + 1, |_| {});
        (first, self.first().deadline)
    }

    /// Takes out the tasks in some slots.
    pub(super) fn remove(&mut self, slots: Range<usize>, mut removed: impl FnMut(usize)) {
        match self {
            Self::Few(list) => list.remove(slots, removed),
            Self::Many(tree) => tree.remove(&slots, &mut removed),
            Self::Distant(tree) => tree.remove(&slots, &mut removed),
        }
    }

    /// Visits every task, in the order of the slots.
    pub(super) fn each(&mut self, mut visit: impl FnMut(Due)) {
        match self {
            Self::Few(list) => list.each(visit),
            Self::Many(tree) => tree.each(&mut visit),
            Self::Distant(tree) => tree.each(&mut visit),
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeSet;

    use super::*;

    #[test]
    fn all_forms_agree_with_a_sorted_set() {
        for slots in [1, 4, 7, 8, 100] {
            let (mut queue, mut model) = (Queue::new(slots), BTreeSet::<Due>::new());
            let mut seed = slots as u64;
            let mut below = |limit: usize| {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                (seed >> 33) as usize % limit
            };
            // The last two deadlines cannot be packed, and come only half-way.
            let deadlines = [0, 1 << 63, 1 << 64, (1 << 106) - 1, NEVER.0, 1 << 106, 2 * Time::END.0].map(Time);
            for step in 0..5000 {
                let due = Due { deadline: deadlines[below(if step < 2500 { 5 } else { 7 })], slot: below(slots) };
                if model.iter().any(|other| other.slot == due.slot) {
                    let range = due.slot..slots.min(due.slot + 1 + below(3));
                    queue.remove(range.clone(), |slot| {
                        assert!(model.extract_if(.., |due| due.slot == slot).count() == 1)
                    });
                    assert!(model.iter().all(|due| !range.contains(&due.slot)));
                    continue;
                }
                model.insert(due);
                if below(2) == 0 {
                    queue.insert(due);
                    assert_eq!(Some(&queue.first()), model.first());
                } else {
                    let (first, bound) = queue.exchange(due);
                    assert_eq!(Some(first), model.pop_first());
                    assert!(model.iter().all(|other| bound <= other.deadline));
                }
            }
            let mut listed = BTreeSet::new();
            queue.each(|due| assert!(listed.insert(due)));
            assert_eq!(listed, model);
        }
    }
}
