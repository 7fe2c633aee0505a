//! The watches, variables and closures that outlive their frames, and the collector that reclaims them.
//!
//! The collector marks conservatively: any word that is an object's address keeps it. That needs no type
//! maps, and handles cycles and cancelled tasks for nothing. A stale word can keep only a bounded amount,
//! since variables that are assigned once cannot form a chain that grows from turn to turn.

use alloc::alloc::{Layout, alloc_zeroed, dealloc};
use alloc::vec;
use alloc::vec::Vec;
use core::ptr::NonNull;

const MIN_OBJECT_BYTES: usize = 16;
const CHUNK_BYTES: usize = 64 * 1024;
/// The least that is allocated between two collections.
const MIN_ALLOWANCE: usize = 1 << 20;
/// Beyond the language's limit on variables, with room for garbage and rounding.
const MAX_HEAP_BYTES: usize = 3 << 30;

/// Zeroed memory, aligned for any value.
pub(super) struct Region {
    start: NonNull<u8>,
    layout: Layout,
}

impl Region {
    /// Room to align by hand, which lets the allocator hand out untouched pages.
    const ALIGNMENT: usize = 32;

    pub(super) fn zeroed(bytes: usize) -> Option<Self> {
        let layout = Layout::from_size_align(bytes.checked_add(Self::ALIGNMENT)?, 1).ok()?;
        // SAFETY: the size is not zero.
        NonNull::new(unsafe { alloc_zeroed(layout) }).map(|start| Self { start, layout })
    }

    pub(super) fn start(&self) -> *mut u8 {
        self.start.as_ptr().map_addr(|address| address.next_multiple_of(Self::ALIGNMENT))
    }

    pub(super) fn len(&self) -> usize {
        self.layout.size() - Self::ALIGNMENT
    }

    /// The words that could be references: the first of each 16 bytes.
    fn references(&self, offset: usize, bytes: usize) -> impl Iterator<Item = usize> {
        let end = (offset + bytes).min(self.len());
        // SAFETY: the offset is aligned and within the region, all of which is initialised.
        (offset..end).step_by(MIN_OBJECT_BYTES).map(|at| unsafe { self.start().add(at).cast::<usize>().read() })
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: it was allocated with this layout.
        unsafe { dealloc(self.start.as_ptr(), self.layout) };
    }
}

/// Objects of one size.
struct Chunk {
    memory: Region,
    /// The size is two to this power.
    class: usize,
    marked: Vec<bool>,
}

pub(super) struct Heap {
    chunks: Vec<Chunk>,
    /// The unused objects of each class.
    free: [Vec<*mut u8>; usize::BITS as usize],
    bytes: usize,
    /// How much more may be allocated before a collection is due.
    allowance: usize,
}

impl Heap {
    pub(super) fn new() -> Self {
        Self { chunks: Vec::new(), free: [const { Vec::new() }; _], bytes: 0, allowance: MIN_ALLOWANCE }
    }

    pub(super) fn wants_collection(&self) -> bool {
        self.allowance == 0
    }

    /// A new object with any contents, unless memory has run out.
    #[inline]
    pub(super) fn allocate(&mut self, bytes: usize) -> Option<*mut u8> {
        let size = bytes.max(MIN_OBJECT_BYTES).next_power_of_two();
        let class = size.trailing_zeros() as usize;
        self.allowance = self.allowance.saturating_sub(size);
        self.free[class].pop().or_else(|| self.grow(class))
    }

    #[cold]
    fn grow(&mut self, class: usize) -> Option<*mut u8> {
        let bytes = CHUNK_BYTES.max(1 << class);
        self.bytes += bytes;
        let memory = Region::zeroed(bytes).filter(|_| self.bytes <= MAX_HEAP_BYTES)?;
        let chunk = Chunk { memory, class, marked: vec![false; bytes >> class] };
        self.free[class].extend(chunk.unmarked());
        self.chunks.push(chunk);
        self.free[class].pop()
    }

    /// Frees every object that neither the roots nor the further addresses can reach.
    pub(super) fn collect(&mut self, roots: &Region, further: Vec<usize>) {
        super::sort::sort_by_key(&mut self.chunks, |chunk| chunk.memory.start());
        self.chunks.iter_mut().for_each(|chunk| chunk.marked.fill(false));
        let mut live_bytes = 0;
        let mut pending = Vec::new();
        for root in roots.references(0, roots.len()).chain(further) {
            pending.push(root);
            while let Some(address) = pending.pop() {
                let Some((chunk, offset)) = self.find(address) else { continue };
                if !core::mem::replace(&mut chunk.marked[offset >> chunk.class], true) {
                    live_bytes += 1 << chunk.class;
                    pending.extend(chunk.memory.references(offset, 1 << chunk.class));
                }
            }
        }
        self.free.iter_mut().for_each(Vec::clear);
        for chunk in &self.chunks {
            self.free[chunk.class].extend(chunk.unmarked());
        }
        // In proportion to the work of a collection, so that its cost per allocation is constant.
        self.allowance = MIN_ALLOWANCE.max(live_bytes + roots.len() / 2).max(self.bytes / 4);
    }

    fn find(&mut self, address: usize) -> Option<(&mut Chunk, usize)> {
        let index = self.chunks.partition_point(|chunk| chunk.memory.start().addr() <= address).checked_sub(1)?;
        let chunk = &mut self.chunks[index];
        let offset = address - chunk.memory.start().addr();
        (offset < chunk.memory.len() && offset.is_multiple_of(1 << chunk.class)).then_some((chunk, offset))
    }
}

impl Chunk {
    fn unmarked(&self) -> impl Iterator<Item = *mut u8> {
        let indices = self.marked.iter().enumerate().filter(|(_, marked)| !**marked);
        indices.map(|(index, _)| self.memory.start().wrapping_add(index << self.class))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn point(from: *mut u8, to: *mut u8) {
        // SAFETY: the tests pass objects and regions, which have room for an aligned word.
        unsafe { from.cast::<usize>().write(to.addr()) };
    }

    #[test]
    fn what_is_reachable_stays_and_cycles_go() {
        let (mut heap, roots) = (Heap::new(), Region::zeroed(16).unwrap());
        let [kept, behind, awaited, a, b] = [(); 5].map(|()| heap.allocate(32).unwrap());
        for (from, to) in [(roots.start(), kept), (kept, behind), (behind, kept), (a, b), (b, a)] {
            point(from, to);
        }
        heap.collect(&roots, vec![awaited.addr()]);
        let free = &heap.free[5];
        assert_eq!(
            [kept, behind, awaited, a, b].map(|object| free.contains(&object)),
            [false, false, false, true, true]
        );
    }
}
