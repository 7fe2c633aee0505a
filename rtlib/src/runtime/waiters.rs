//! The tasks that wait for keys or splits, in sorted rings that run through their slots.

use alloc::vec;
use alloc::vec::Vec;

use super::watch::WatchRef;
use crate::time::Time;

/// What a ring of tasks waits for.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Key,
    Splits(WatchRef),
}

#[derive(Clone, Copy)]
struct Link {
    event: Option<Event>,
    /// Its place in the ring: the splits that it needs, or for a key, its slot.
    rank: Time,
    previous: u32,
    next: u32,
}

pub(super) struct Waiters {
    links: Vec<Link>,
    /// The head of the ring for keys. A head is the first task's slot plus one, or zero.
    key_head: u32,
}

impl Waiters {
    pub(super) fn new(slots: usize) -> Self {
        Self { links: vec![Link { event: None, rank: Time::ZERO, previous: 0, next: 0 }; slots], key_head: 0 }
    }

    /// The first task that waits for an event, and its rank.
    pub(super) fn first(&self, event: Event) -> Option<(usize, Time)> {
        let head = match event {
            Event::Key => self.key_head,
            Event::Splits(watch) => watch.waiters(),
        };
        head.checked_sub(1).map(|slot| (slot as usize, self.links[slot as usize].rank))
    }

    /// The watch that a task waits for, and the splits that it needs.
    pub(super) fn awaited(&self, slot: usize) -> Option<(WatchRef, Time)> {
        match self.links[slot] {
            Link { event: Some(Event::Splits(watch)), rank, .. } => Some((watch, rank)),
            _ => None,
        }
    }

    pub(super) fn add(&mut self, slot: usize, event: Event, rank: Time) {
        let (mut previous, mut next) = (slot, slot);
        let first = self.first(event);
        let goes_first = first.is_none_or(|(_, least)| rank < least);
        if let Some((first, _)) = first {
            // Tasks mostly arrive in order, so the search starts from the back.
            previous = self.links[first].previous as usize;
            while !goes_first && self.links[previous].rank > rank {
                previous = self.links[previous].previous as usize;
            }
            next = self.links[previous].next as usize;
        }
        self.links[slot] = Link { event: Some(event), rank, previous: previous as u32, next: next as u32 };
        self.links[previous].next = slot as u32;
        self.links[next].previous = slot as u32;
        if goes_first {
            self.set_first(event, Some(slot));
        }
    }

    /// Takes a task out of its ring, if it is in one.
    pub(super) fn remove(&mut self, slot: usize) {
        let Some(event) = self.links[slot].event.take() else { return };
        let Link { previous, next, .. } = self.links[slot];
        self.links[previous as usize].next = next;
        self.links[next as usize].previous = previous;
        if self.first(event).is_some_and(|(first, _)| first == slot) {
            self.set_first(event, Some(next as usize).filter(|&next| next != slot));
        }
    }

    fn set_first(&mut self, event: Event, slot: Option<usize>) {
        let head = slot.map_or(0, |slot| slot as u32 + 1);
        match event {
            Event::Key => self.key_head = head,
            Event::Splits(watch) => watch.set_waiters(head),
        }
    }
}
