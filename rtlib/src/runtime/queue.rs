//! The tasks that are not running, ordered by deadline and then by slot: the scheduling rule itself.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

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

pub(super) enum Queue {
    Few(List),
    Many(Tree),
}

impl Queue {
    pub(super) fn new(slots: usize) -> Self {
        if slots <= List::END { Self::Few(List::new()) } else { Self::Many(Tree::new(slots)) }
    }

    /// Adds a task that is not in the queue.
    pub(super) fn insert(&mut self, due: Due) {
        match self {
            Self::Few(list) => list.insert(due),
            Self::Many(tree) => tree.insert(due),
        }
    }

    /// The task that goes first. Its deadline is `NEVER` or later if none sleeps.
    pub(super) fn first(&mut self) -> Due {
        match self {
            Self::Few(list) => list.first(),
            Self::Many(tree) => tree.first(),
        }
    }

    /// Adds one task and takes out the first. Also gives a moment before which no other task is due.
    #[inline(always)]
    pub(super) fn exchange(&mut self, due: Due) -> (Due, Time) {
        match self {
            Self::Few(list) => list.exchange(due),
            Self::Many(tree) => tree.exchange(due),
        }
    }

    /// Takes out the tasks in some slots.
    pub(super) fn remove(&mut self, slots: Range<usize>, mut removed: impl FnMut(usize)) {
        match self {
            Self::Few(list) => list.remove(slots, removed),
            Self::Many(tree) => {
                tree.settle();
                tree.remove(1, 0..tree.leaves, &slots, &mut removed);
            }
        }
    }

    /// Visits every task, in the order of the slots.
    pub(super) fn each(&mut self, mut visit: impl FnMut(Due)) {
        match self {
            Self::Few(list) => list.each(visit),
            Self::Many(tree) => {
                tree.settle();
                tree.each(1, &mut visit);
            }
        }
    }
}

/// A sorted ring through the slots. Its branches are predicted well for a few tasks; at a dozen, the tree is quicker.
pub(super) struct List {
    deadlines: [Time; Self::END + 1],
    next: [u8; Self::END + 1],
}

impl List {
    /// The slot that stands before the first task and after the last. As a mask, it spares bounds checks.
    const END: usize = 7;

    fn new() -> Self {
        Self { deadlines: [VACANT; Self::END + 1], next: [Self::END as u8; Self::END + 1] }
    }

    #[inline(always)]
    fn after(&self, slot: usize) -> Due {
        let slot = usize::from(self.next[slot & Self::END]) & Self::END;
        Due { deadline: self.deadlines[slot], slot }
    }

    fn first(&self) -> Due {
        self.after(Self::END)
    }

    fn insert(&mut self, due: Due) {
        self.insert_after(Self::END, due);
    }

    #[inline(always)]
    fn insert_after(&mut self, mut previous: usize, due: Due) {
        let mut next = self.after(previous);
        while goes_before(next, due) {
            previous = next.slot;
            next = self.after(previous);
        }
        self.deadlines[due.slot & Self::END] = due.deadline;
        self.next[due.slot & Self::END] = next.slot as u8;
        self.next[previous & Self::END] = due.slot as u8;
    }

    #[inline(always)]
    fn exchange(&mut self, due: Due) -> (Due, Time) {
        let first = self.first();
        if !goes_before(first, due) {
            return (due, first.deadline);
        }
        self.insert_after(first.slot, due);
        let second = self.after(first.slot);
        self.next[Self::END] = second.slot as u8;
        (first, second.deadline)
    }

    fn remove(&mut self, slots: Range<usize>, mut removed: impl FnMut(usize)) {
        let mut previous = Self::END;
        while let slot @ ..Self::END = self.after(previous).slot {
            if slots.contains(&slot) {
                self.next[previous] = self.next[slot];
                removed(slot);
            } else {
                previous = slot;
            }
        }
    }

    fn each(&self, mut visit: impl FnMut(Due)) {
        let mut present = [false; Self::END];
        let mut at = Self::END;
        while let slot @ ..Self::END = self.after(at).slot {
            (present[slot], at) = (true, slot);
        }
        (0..Self::END)
            .filter(|&slot| present[slot])
            .for_each(|slot| visit(Due { deadline: self.deadlines[slot], slot }));
    }
}

/// The order of [`Due`], as one comparison.
#[inline(always)]
fn goes_before(a: Due, b: Due) -> bool {
    a.deadline.0 < b.deadline.0 + u128::from(a.slot < b.slot)
}

/// A winner tree over the slots. Node 1 is the root, and the leaves follow the inner nodes.
pub(super) struct Tree {
    /// The task that goes first below each node.
    winners: Vec<Due>,
    leaves: usize,
    /// The task that was taken out last. It usually comes straight back, so its leaf is cleared late.
    taken: Option<usize>,
}

impl Tree {
    fn new(slots: usize) -> Self {
        let leaves = slots.next_power_of_two();
        Self { winners: vec![Due { deadline: VACANT, slot: 0 }; 2 * leaves], leaves, taken: None }
    }

    /// Sets a slot's deadline, replays its matches without branches, and gives the new first.
    #[inline(always)]
    fn replay(&mut self, mut due: Due) -> Due {
        let mut node = self.leaves + due.slot;
        while node > 1 {
            self.winners[node] = due;
            let rival = self.winners[node ^ 1];
            let wins = due.deadline.0 < rival.deadline.0 + u128::from(node & 1 == 0);
            // By halves, since a 128-bit select would be compiled as a branch.
            let half = |shift: u32| {
                u128::from(select_unpredictable(
                    wins,
                    (due.deadline.0 >> shift) as u64,
                    (rival.deadline.0 >> shift) as u64,
                ))
            };
            due = Due {
                deadline: Time(half(64) << 64 | half(0)),
                slot: select_unpredictable(wins, due.slot, rival.slot),
            };
            node /= 2;
        }
        self.winners[1] = due;
        due
    }

    fn settle(&mut self) {
        if let Some(slot) = self.taken.take() {
            self.replay(Due { deadline: VACANT, slot });
        }
    }

    fn first(&mut self) -> Due {
        self.settle();
        self.winners[1]
    }

    fn insert(&mut self, due: Due) {
        self.settle();
        self.replay(due);
    }

    fn exchange(&mut self, due: Due) -> (Due, Time) {
        if self.taken != Some(due.slot) {
            self.settle();
        }
        let first = self.replay(due);
        self.taken = Some(first.slot);
        // Finding the runner-up costs as much again. It pays only for a task that is alone in its stretch of time.
        (first, if first.slot == due.slot { self.first().deadline } else { first.deadline })
    }

    fn remove(&mut self, node: usize, covers: Range<usize>, slots: &Range<usize>, removed: &mut impl FnMut(usize)) {
        if covers.end <= slots.start || slots.end <= covers.start || self.winners[node].deadline == VACANT {
            return;
        }
        if node >= self.leaves {
            self.winners[node].deadline = VACANT;
            return removed(covers.start);
        }
        let middle = covers.start.midpoint(covers.end);
        self.remove(2 * node, covers.start..middle, slots, removed);
        self.remove(2 * node + 1, middle..covers.end, slots, removed);
        self.winners[node] = self.winners[2 * node].min(self.winners[2 * node + 1]);
    }

    fn each(&self, node: usize, visit: &mut impl FnMut(Due)) {
        match self.winners[node] {
            Due { deadline: VACANT, .. } => {}
            due if node >= self.leaves => visit(due),
            _ => [2 * node, 2 * node + 1].into_iter().for_each(|child| self.each(child, visit)),
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeSet;

    use super::*;

    #[test]
    fn both_forms_agree_with_a_sorted_set() {
        for slots in [1, 4, 7, 8, 100] {
            let (mut queue, mut model) = (Queue::new(slots), BTreeSet::<Due>::new());
            let mut seed = slots as u64;
            let mut below = |limit: usize| {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                (seed >> 33) as usize % limit
            };
            for _ in 0..5000 {
                let due = Due { deadline: Time(below(4) as u128 * (1 << 63)), slot: below(slots) };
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
