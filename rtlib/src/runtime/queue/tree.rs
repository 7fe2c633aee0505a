//! The queue for many tasks: a winner tree over the slots.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::cold_path;
use core::ops::Range;

use super::keys::Key;
use super::{Due, VACANT};
use crate::time::Time;

/// Node 1 is the root, and the leaves follow the inner nodes.
pub(in crate::runtime) struct Tree<K> {
    /// The task that goes first below each node.
    winners: Vec<K>,
    /// How many nodes stand above a leaf.
    depth: u32,
    /// The task that was taken out last. It usually comes straight back, so its leaf is cleared late.
    taken: Option<usize>,
}

impl<K: Key> Tree<K> {
    pub(super) fn new(slots: usize) -> Self {
        let leaves = slots.next_power_of_two();
        Self { winners: vec![K::vacancy(0); 2 * leaves], depth: leaves.ilog2(), taken: None }
    }

    fn leaves(&self) -> usize {
        self.winners.len() / 2
    }

    /// The same tasks, with keys of a wider kind.
    #[cold]
    pub(super) fn converted<Other: Key>(&self) -> Tree<Other> {
        let widen = |key: &K| Other::of(key.due()).unwrap_or_else(|| unreachable!());
        Tree { winners: self.winners.iter().map(widen).collect(), depth: self.depth, taken: self.taken }
    }

    /// Sets a slot's key, replays its matches, and gives the first of the other tasks.
    ///
    /// That does not depend on the key, so the processor can work it out while the task that set the key still runs.
    #[inline(always)]
    fn replay(&mut self, slot: usize, key: K) -> K {
        let mut node = self.leaves() + slot;
        let winners = &mut self.winners[..=node | 1];
        winners[node] = key;
        let mut others = K::vacancy(slot);
        for _ in 0..self.depth {
            // SAFETY: the slice ends with the leaf's pair, and each later node lies before that.
            unsafe {
                others = others.least(*winners.get_unchecked(node ^ 1));
                node /= 2;
                *winners.get_unchecked_mut(node) = key.least(others);
            }
        }
        others
    }

    fn settle(&mut self) {
        if let Some(slot) = self.taken.take() {
            self.replay(slot, K::vacancy(slot));
        }
    }

    pub(super) fn first(&mut self) -> Due {
        self.settle();
        self.winners[1].due()
    }

    /// Gives nothing, and changes nothing, if a key cannot hold the task. So does [`Self::exchange`].
    pub(super) fn insert(&mut self, due: Due) -> Option<()> {
        let key = K::of(due)?;
        self.settle();
        self.replay(due.slot, key);
        Some(())
    }

    #[inline(always)]
    pub(super) fn exchange(&mut self, due: Due) -> Option<(Due, Time)> {
        let key = K::of(due)?;
        if self.taken != Some(due.slot) {
            self.settle();
        }
        let other = self.replay(due.slot, key);
        let (stays, other) = (key.goes_before(other), other.due());
        if stays {
            cold_path();
            self.taken = Some(due.slot);
            return Some((due, other.deadline));
        }
        self.taken = Some(other.slot);
        // Finding the runner-up would cost as much again.
        Some((other, other.deadline))
    }

    #[inline(always)]
    pub(super) fn take_first(&mut self) -> Time {
        let slot = self.first().slot;
        self.replay(slot, K::vacancy(slot)).due().deadline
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
            self.winners[node] = K::vacancy(covers.start);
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
