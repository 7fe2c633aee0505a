//! The queue for many tasks: a winner tree over the slots.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use super::{Due, NEVER, VACANT};
use crate::time::Time;

/// How a node holds a task. Keys are ordered as their tasks are.
pub(in crate::runtime) trait Key: Copy {
    fn of(due: Due) -> Self;
    fn due(self) -> Due;
    /// The lesser of two, without a branch.
    fn least(self, other: Self) -> Self;
}

impl Key for Due {
    fn of(due: Due) -> Self {
        due
    }

    fn due(self) -> Due {
        self
    }

    fn least(self, other: Self) -> Self {
        select_unpredictable(self.goes_before(other), self, other)
    }
}

/// A deadline and a slot in one number, so that a match is one comparison and the tree half the size.
///
/// The deadline's top bits are left out. They must all be alike: clear, or set as in [`NEVER`] and [`VACANT`].
#[derive(Clone, Copy)]
pub(in crate::runtime) struct Packed(u128);

impl Packed {
    /// The language allows 2^20 tasks.
    const SLOT_BITS: u32 = 21;

    /// Whether a task can be packed. Deadlines up to about 8 * 10^22 s can.
    pub(super) fn holds(due: Due) -> bool {
        due.slot >> Self::SLOT_BITS == 0 && (due.deadline.0 >> (127 - Self::SLOT_BITS) == 0 || due.deadline == NEVER)
    }
}

impl Key for Packed {
    #[inline(always)]
    fn of(due: Due) -> Self {
        Self(due.deadline.0 << Self::SLOT_BITS | due.slot as u128)
    }

    #[inline(always)]
    fn due(self) -> Due {
        let deadline = Time((self.0.cast_signed() >> Self::SLOT_BITS).cast_unsigned());
        Due { deadline, slot: self.0 as usize & ((1 << Self::SLOT_BITS) - 1) }
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        Self(select_unpredictable(self.0 < other.0, self.0, other.0))
    }
}

/// Node 1 is the root, and the leaves follow the inner nodes.
pub(in crate::runtime) struct Tree<K> {
    /// The task that goes first below each node.
    winners: Vec<K>,
    /// The task that was taken out last. It usually comes straight back, so its leaf is cleared late.
    taken: Option<usize>,
}

impl<K: Key> Tree<K> {
    pub(super) fn new(slots: usize) -> Self {
        Self { winners: vec![Self::vacancy(0); 2 * slots.next_power_of_two()], taken: None }
    }

    fn vacancy(slot: usize) -> K {
        K::of(Due { deadline: VACANT, slot })
    }

    fn leaves(&self) -> usize {
        self.winners.len() / 2
    }

    /// The same tasks, with keys of another kind.
    #[cold]
    pub(super) fn converted<Other: Key>(&self) -> Tree<Other> {
        Tree { winners: self.winners.iter().map(|key| Other::of(key.due())).collect(), taken: self.taken }
    }

    /// Sets a slot's key, replays its matches, and gives the new first.
    #[inline(always)]
    fn replay(&mut self, slot: usize, mut key: K) -> Due {
        let mut node = self.leaves() + slot;
        let winners = &mut self.winners[..=node | 1];
        while node > 1 {
            winners[node] = key;
            key = key.least(winners[node ^ 1]);
            node /= 2;
        }
        winners[1] = key;
        key.due()
    }

    fn settle(&mut self) {
        if let Some(slot) = self.taken.take() {
            self.replay(slot, Self::vacancy(slot));
        }
    }

    pub(super) fn first(&mut self) -> Due {
        self.settle();
        self.winners[1].due()
    }

    pub(super) fn insert(&mut self, due: Due) {
        self.settle();
        self.replay(due.slot, K::of(due));
    }

    #[inline(always)]
    pub(super) fn exchange(&mut self, due: Due) -> (Due, Time) {
        if self.taken != Some(due.slot) {
            self.settle();
        }
        let first = self.replay(due.slot, K::of(due));
        self.taken = Some(first.slot);
        // Finding the runner-up costs as much again. It pays only for a task that is alone in its stretch of time.
        (first, if first.slot == due.slot { self.first().deadline } else { first.deadline })
    }

    pub(super) fn remove(&mut self, slots: &Range<usize>, removed: &mut dyn FnMut(usize)) {
        self.settle();
        self.remove_below(1, 0..self.leaves(), slots, removed);
    }

    fn remove_below(
        &mut self,
        node: usize,
        covers: Range<usize>,
        slots: &Range<usize>,
        removed: &mut dyn FnMut(usize),
    ) {
        if covers.end <= slots.start || slots.end <= covers.start || self.winners[node].due().deadline == VACANT {
            return;
        }
        if node >= self.leaves() {
            self.winners[node] = Self::vacancy(covers.start);
            return removed(covers.start);
        }
        let middle = covers.start.midpoint(covers.end);
        self.remove_below(2 * node, covers.start..middle, slots, removed);
        self.remove_below(2 * node + 1, middle..covers.end, slots, removed);
        self.winners[node] = self.winners[2 * node].least(self.winners[2 * node + 1]);
    }

    pub(super) fn each(&mut self, visit: &mut dyn FnMut(Due)) {
        self.settle();
        self.each_below(1, visit);
    }

    fn each_below(&self, node: usize, visit: &mut dyn FnMut(Due)) {
        match self.winners[node].due() {
            Due { deadline: VACANT, .. } => {}
            due if node >= self.leaves() => visit(due),
            _ => [2 * node, 2 * node + 1].into_iter().for_each(|child| self.each_below(child, visit)),
        }
    }
}
