//! A set of slots whose least member is quick to find, however many slots there are.

use alloc::vec;
use alloc::vec::Vec;

const BITS: usize = u64::BITS as usize;

pub(super) struct SlotSet {
    /// A bit for each slot.
    words: Vec<u64>,
    /// A bit for each word that is not zero.
    summary: Vec<u64>,
    count: usize,
}

impl SlotSet {
    pub(super) fn new(slots: usize) -> Self {
        let words = slots.div_ceil(BITS);
        Self { words: vec![0; words], summary: vec![0; words.div_ceil(BITS)], count: 0 }
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    #[inline(always)]
    pub(super) fn contains(&self, slot: usize) -> bool {
        self.words[slot / BITS] >> (slot % BITS) & 1 != 0
    }

    /// Adds a slot that is not a member.
    #[inline(always)]
    pub(super) fn insert(&mut self, slot: usize) {
        let word = slot / BITS;
        self.words[word] |= 1 << (slot % BITS);
        self.summary[word / BITS] |= 1 << (word % BITS);
        self.count += 1;
    }

    /// Takes out a member.
    #[inline(always)]
    pub(super) fn remove(&mut self, slot: usize) {
        let word = slot / BITS;
        self.words[word] &= !(1 << (slot % BITS));
        self.summary[word / BITS] &= !(u64::from(self.words[word] == 0) << (word % BITS));
        self.count -= 1;
    }

    /// The least member that is not below `from`.
    #[inline(always)]
    pub(super) fn first_from(&self, from: usize) -> Option<usize> {
        if self.is_empty() {
            return None;
        }
        first_in_word(&self.words, from).or_else(|| self.first_after_word(from / BITS))
    }

    fn first_after_word(&self, word: usize) -> Option<usize> {
        let later_groups = ((word + 1) / BITS + 1..self.summary.len()).map(|group| group * BITS);
        let word = [word + 1].into_iter().chain(later_groups).find_map(|from| first_in_word(&self.summary, from))?;
        first_in_word(&self.words, word * BITS)
    }
}

/// The first bit from `from` on that is set, in the word that has that bit.
#[inline(always)]
fn first_in_word(words: &[u64], from: usize) -> Option<usize> {
    let rest = words.get(from / BITS)? >> (from % BITS);
    (rest != 0).then(|| from + rest.trailing_zeros() as usize)
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_agrees_with_a_sorted_set() {
        for slots in [1, 64, 65, 4096, 20_000] {
            let (mut set, mut model) = (SlotSet::new(slots), BTreeSet::new());
            let mut seed = slots as u64;
            let mut below = |limit: usize| {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                (seed >> 33) as usize % limit
            };
            for _ in 0..3000 {
                let from = below(slots + 1);
                let found = set.first_from(from);
                assert_eq!(found, model.range(from..).next().copied());
                match found {
                    Some(member) if below(2) == 0 => {
                        set.remove(member);
                        model.remove(&member);
                    }
                    _ if from < slots && model.len() < 5 && model.insert(from) => set.insert(from),
                    _ => {}
                }
                assert_eq!(set.is_empty(), model.is_empty());
            }
        }
    }
}
