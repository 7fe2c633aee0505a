//! The objects that outlive their frames, the tables of arrays, and the collector that reclaims them.
//!
//! The collector marks conservatively: any word that is an address in an object keeps it, so objects need no
//! type maps. It starts from the [roots](super::roots) that are still live. A stale word can keep only a bounded amount,
//! since variables that are assigned once cannot form a chain that grows from turn to turn.

use alloc::vec;
use alloc::vec::Vec;

use super::region::{HUGE_PAGE_BYTES, Region, VALUE_BYTES};

const CHUNK_BYTES: usize = 64 * 1024;
/// The least that is allocated between two collections.
const MIN_ALLOWANCE: usize = 1 << 20;
/// Once the objects take this much, they get chunks of as much again.
const LARGE_CHUNK_BYTES: usize = 4 * HUGE_PAGE_BYTES;
/// A table up to this size is an object like any other, which is far quicker to make and to free.
const MAX_SMALL_TABLE_BYTES: usize = 1024;
/// How many chunks a collection remembers having found.
const GUESSES: usize = 64;
const MAX_SPARE_TABLES: usize = 4;
const MAX_SPARE_BYTES: usize = 4 << 20;
/// Beyond the language's limit on variables, with room for garbage and rounding.
const MAX_HEAP_BYTES: usize = 3 << 30;

/// Objects of one size.
struct Chunk {
    memory: Region,
    /// The size is two to this power.
    class: usize,
    marked: Vec<bool>,
}

/// The boxes of one array. They hold no references, and the address of any of them keeps them all.
struct Table {
    memory: Region,
    marked: bool,
}

pub(super) struct Heap {
    chunks: Vec<Chunk>,
    tables: Vec<Table>,
    /// Small tables that were freed lately. Clearing one is far quicker than getting new pages.
    spare_tables: Vec<Region>,
    /// The unused objects of each class.
    free: [Vec<*mut u8>; usize::BITS as usize],
    bytes: usize,
    /// How much more may be allocated before a collection is due.
    allowance: usize,
}

impl Heap {
    pub(super) fn new() -> Self {
        Self {
            chunks: Vec::new(),
            tables: Vec::new(),
            spare_tables: Vec::new(),
            free: [const { Vec::new() }; _],
            bytes: 0,
            allowance: MIN_ALLOWANCE,
        }
    }

    pub(super) fn wants_collection(&self) -> bool {
        self.allowance == 0
    }

    pub(super) fn wants_collection_before(&self, bytes: usize) -> bool {
        self.allowance < bytes || self.bytes + bytes > MAX_HEAP_BYTES
    }

    /// New zeroed memory, unless memory has run out.
    pub(super) fn allocate_table(&mut self, bytes: usize) -> Option<*mut u8> {
        if bytes <= MAX_SMALL_TABLE_BYTES {
            // SAFETY: the object is at least that long.
            return self.allocate(bytes).inspect(|table| unsafe { table.write_bytes(0, bytes) });
        }
        // Sizes come in steps of a sixteenth at most, so that a spare one often fits.
        let step = if bytes <= MAX_SPARE_BYTES { (bytes.next_power_of_two() / 32).max(1) } else { 1 };
        let bytes = bytes.next_multiple_of(step);
        self.bytes += bytes;
        self.allowance = self.allowance.saturating_sub(bytes);
        let spare = self.spare_tables.iter().position(|spare| spare.len() == bytes);
        let spare = spare.map(|index| self.spare_tables.swap_remove(index).cleared());
        // Huge pages would make each box that is used of a sparse array take two megabytes.
        let memory = spare.or_else(|| Region::zeroed(bytes)).filter(|_| self.bytes <= MAX_HEAP_BYTES)?;
        let start = memory.start();
        self.tables.push(Table { memory, marked: false });
        Some(start)
    }

    /// A new object with any contents, unless memory has run out.
    #[inline]
    pub(super) fn allocate(&mut self, bytes: usize) -> Option<*mut u8> {
        let size = bytes.max(VALUE_BYTES).next_power_of_two();
        let class = size.trailing_zeros() as usize;
        self.allowance = self.allowance.saturating_sub(size);
        self.free[class].pop().or_else(|| self.grow(class))
    }

    #[cold]
    fn grow(&mut self, class: usize) -> Option<*mut u8> {
        let is_large = self.chunks.len() * CHUNK_BYTES >= LARGE_CHUNK_BYTES;
        let bytes = if is_large { LARGE_CHUNK_BYTES } else { CHUNK_BYTES }.max(1 << class);
        self.bytes += bytes;
        let memory = Region::zeroed(bytes).filter(|_| self.bytes <= MAX_HEAP_BYTES)?.with_huge_pages();
        let chunk = Chunk { memory, class, marked: vec![false; bytes >> class] };
        self.free[class].extend(chunk.unmarked());
        self.chunks.push(chunk);
        self.free[class].pop()
    }

    /// Frees every object that the roots cannot reach. Finding them took a look at `root_bytes` of memory.
    pub(super) fn collect(&mut self, roots: impl Iterator<Item = usize>, root_bytes: usize) {
        super::sort::sort_by_key(&mut self.chunks, |chunk| chunk.memory.start());
        super::sort::sort_by_key(&mut self.tables, |table| table.memory.start());
        self.chunks.iter_mut().for_each(|chunk| chunk.marked.fill(false));
        let mut live_bytes = 0;
        let mut pending = Vec::new();
        let mut guesses = [0; GUESSES];
        // Most words are plainly no address, and that is far quicker to tell than to search for them.
        let regions =
            || self.chunks.iter().map(|chunk| &chunk.memory).chain(self.tables.iter().map(|table| &table.memory));
        let lowest = regions().map(|region| region.start().addr()).fold(usize::MAX, usize::min);
        let highest = regions().map(|region| region.start().addr() + region.len()).fold(0, usize::max);
        let may_be_address = |word: &usize| (lowest..highest).contains(word) && word.is_multiple_of(size_of::<usize>());
        for root in roots.filter(may_be_address) {
            pending.push(root);
            while let Some(address) = pending.pop() {
                let Some((chunk, offset)) = self.find(address, &mut guesses) else {
                    if let Some(table) = self.find_table(address) {
                        table.marked = true;
                    }
                    continue;
                };
                if !core::mem::replace(&mut chunk.marked[offset >> chunk.class], true) {
                    live_bytes += 1 << chunk.class;
                    pending.extend(chunk.memory.references(offset, 1 << chunk.class).filter(may_be_address));
                }
            }
        }
        let table_bytes = self.sweep_tables();
        self.free.iter_mut().for_each(Vec::clear);
        for chunk in &self.chunks {
            self.free[chunk.class].extend(chunk.unmarked());
        }
        // In proportion to the work of a collection, so that its cost per allocation is constant.
        let work = live_bytes + root_bytes / 2 + self.tables.len() * size_of::<Table>();
        self.allowance = MIN_ALLOWANCE.max(work).max((self.bytes - table_bytes) / 4);
    }

    /// Directly after a collection: whether an address is in an object or a table that it kept.
    pub(super) fn has_kept(&mut self, address: usize) -> bool {
        match self.find(address, &mut [0; _]) {
            Some((chunk, offset)) => chunk.marked[offset >> chunk.class],
            None => self.find_table(address).is_some(),
        }
    }

    fn find_table(&mut self, address: usize) -> Option<&mut Table> {
        let after = self.tables.partition_point(|table| table.memory.start().addr() <= address);
        self.tables[..after].last_mut().filter(|table| table.memory.contains(address))
    }

    /// Frees the tables that are not marked, and gives the size of the others.
    fn sweep_tables(&mut self) -> usize {
        let bytes = |tables: &[Table]| tables.iter().map(|table| table.memory.len()).sum::<usize>();
        self.bytes -= bytes(&self.tables);
        for Table { memory, .. } in self.tables.extract_if(.., |table| !core::mem::take(&mut table.marked)) {
            if (CHUNK_BYTES..=MAX_SPARE_BYTES).contains(&memory.len()) {
                self.spare_tables.truncate(MAX_SPARE_TABLES - 1);
                self.spare_tables.insert(0, memory);
            }
        }
        let kept = bytes(&self.tables);
        self.bytes += kept;
        kept
    }

    /// Objects are mostly reached soon after their neighbours, so the last chunk found nearby spares a search.
    fn find(&mut self, address: usize, guesses: &mut [usize; GUESSES]) -> Option<(&mut Chunk, usize)> {
        let guess = &mut guesses[address / CHUNK_BYTES % GUESSES];
        let memory = &self.chunks.get(*guess)?.memory;
        if !memory.contains(address) {
            *guess = self.chunks.partition_point(|chunk| chunk.memory.start().addr() <= address).checked_sub(1)?;
        }
        let chunk = &mut self.chunks[*guess];
        let offset = address - chunk.memory.start().addr();
        let start = offset >> chunk.class << chunk.class;
        (offset < chunk.memory.len()).then_some((chunk, start))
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
        // SAFETY: the tests pass objects, which have room for an aligned word.
        unsafe { from.cast::<usize>().write(to.addr()) };
    }

    #[test]
    fn what_is_reachable_stays_and_cycles_go() {
        let mut heap = Heap::new();
        let [kept, behind, awaited, a, b] = [(); 5].map(|()| heap.allocate(32).unwrap());
        for (from, to) in [(kept, behind), (behind, kept), (a, b), (b, a)] {
            point(from, to);
        }
        heap.collect([kept.addr(), awaited.addr()].into_iter(), 0);
        let free = &heap.free[5];
        assert_eq!(
            [kept, behind, awaited, a, b].map(|object| free.contains(&object)),
            [false, false, false, true, true]
        );
    }

    #[test]
    fn a_table_stays_while_any_of_its_boxes_is_reachable() {
        let mut heap = Heap::new();
        let [kept, _dropped] = [(); 2].map(|()| heap.allocate_table(4096).unwrap());
        heap.collect([kept.addr() + 4088].into_iter(), 0);
        assert_eq!(heap.tables.iter().map(|table| table.memory.start()).collect::<Vec<_>>(), [kept]);
        assert_eq!(heap.bytes, 4096);
    }
}
