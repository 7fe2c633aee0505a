//! The tasks that are not running, ordered by deadline and then by slot: the scheduling rule itself.

mod keys;
mod list;
mod tree;

use core::ops::Range;

use self::keys::{Packed, Whole};
use self::list::List;
use self::tree::Tree;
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
    /// Each tree gives way to the next at the first task that it cannot hold.
    Many(Tree<Whole>),
    Fine(Tree<Packed>),
    Distant(Tree<Due>),
}

impl Queue {
    pub(super) fn new(slots: usize) -> Self {
        if slots <= List::END { Self::Few(List::new()) } else { Self::Many(Tree::new(slots)) }
    }

    /// Adds a task that is not in the queue.
    pub(super) fn insert(&mut self, due: Due) {
        *self = match self {
            Self::Few(list) => return list.insert(due),
            Self::Many(tree) => match tree.insert(due) {
                Some(()) => return,
                None => Self::Fine(tree.converted()),
            },
            Self::Fine(tree) => match tree.insert(due) {
                Some(()) => return,
                None => Self::Distant(tree.converted()),
            },
            Self::Distant(tree) => return tree.insert(due).unwrap_or_else(|| unreachable!()),
        };
        self.insert(due);
    }

    /// The task that goes first. Its deadline is `NEVER` or later if none sleeps.
    pub(super) fn first(&mut self) -> Due {
        match self {
            Self::Few(list) => list.first(),
            Self::Fine(tree) => tree.first(),
            Self::Many(tree) => tree.first(),
            Self::Distant(tree) => tree.first(),
        }
    }

    /// Adds one task and takes out the first. Also gives a moment before which no other task is due.
    #[inline(always)]
    pub(super) fn exchange(&mut self, due: Due) -> (Due, Time) {
        let exchanged = match self {
            Self::Few(list) => return list.exchange(due),
            Self::Many(tree) => tree.exchange(due),
            Self::Fine(_) | Self::Distant(_) => None,
        };
        exchanged.unwrap_or_else(|| self.exchange_wide(due))
    }

    #[inline(never)]
    fn exchange_wide(&mut self, due: Due) -> (Due, Time) {
        let exchanged = match self {
            Self::Few(_) | Self::Many(_) => None,
            Self::Fine(tree) => tree.exchange(due),
            Self::Distant(tree) => tree.exchange(due),
        };
        exchanged.unwrap_or_else(|| self.exchange_slowly(due))
    }

    #[cold]
    fn exchange_slowly(&mut self, due: Due) -> (Due, Time) {
        self.insert(due);
        let first = self.first();
        self.remove(first.slot..first.slot + 1, |_| {});
        (first, self.first().deadline)
    }

    /// Takes out the first task, and gives the deadline of the next.
    #[inline(always)]
    pub(super) fn take_first(&mut self) -> Time {
        match self {
            Self::Few(list) => list.take_first(),
            Self::Many(tree) => tree.take_first(),
            Self::Fine(tree) => tree.take_first(),
            Self::Distant(tree) => tree.take_first(),
        }
    }

    /// Takes out the tasks in some slots.
    pub(super) fn remove(&mut self, slots: Range<usize>, mut removed: impl FnMut(usize)) {
        match self {
            Self::Few(list) => list.remove(slots, removed),
            Self::Many(tree) => tree.remove(&slots, &mut removed),
            Self::Fine(tree) => tree.remove(&slots, &mut removed),
            Self::Distant(tree) => tree.remove(&slots, &mut removed),
        }
    }

    /// Visits every task, in the order of the slots.
    pub(super) fn each(&mut self, mut visit: impl FnMut(Due)) {
        self.visit_all(&mut visit);
    }

    /// A copy for each caller would add kilobytes to every executable.
    #[inline(never)]
    fn visit_all(&mut self, mut visit: &mut dyn FnMut(Due)) {
        match self {
            Self::Few(list) => list.each(visit),
            Self::Many(tree) => tree.each(&mut visit),
            Self::Fine(tree) => tree.each(&mut visit),
            Self::Distant(tree) => tree.each(&mut visit),
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeSet;

    use super::*;
    use crate::time::NANOS_PER_SECOND;

    #[test]
    fn all_forms_agree_with_a_sorted_set() {
        for slots in [1, 4, 7, 8, 100] {
            let (mut queue, mut model) = (Queue::new(slots), BTreeSet::<Due>::new());
            let mut seed = slots as u64;
            let mut below = |limit: usize| {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                (seed >> 33) as usize % limit
            };
            // Each row needs a wider key than the one before, and comes only later.
            let deadlines = [
                [0, NANOS_PER_SECOND, ((1 << 42) - 1) * NANOS_PER_SECOND, NEVER.0],
                [1, 1 << 64, NANOS_PER_SECOND << 42, (1 << 106) - 1],
                [1 << 106, (1 << 106) + 1, Time::END.0, 2 * Time::END.0],
            ];
            for step in 0..6000 {
                let due = Due { deadline: Time(deadlines[below(1 + step / 2000)][below(4)]), slot: below(slots) };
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
                    if below(3) == 0 {
                        model.pop_first();
                        assert_eq!(queue.take_first(), model.first().map_or(VACANT, |next| next.deadline));
                    }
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
