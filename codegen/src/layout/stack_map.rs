//! Tells the collector which parts of a frame may hold live references, at each position in a function.
//!
//! Instructions are numbered in reverse postorder. As in linear-scan allocation, a reference is taken to be live from
//! its definition to its last use, and on to the end of any loop that it is live around.

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{BlockId, Function, Graph, Op, SpillSlot, Type, Value};
use stopwatch_rtlib::abi::LiveRange;

use super::Storage;
use crate::runtime::{VALUE_BYTES, object_bytes};

#[derive(Default)]
pub(crate) struct StackMap {
    /// The position of each block's start. Its instructions follow, and then its exit.
    pub(crate) starts: SecondaryMap<BlockId, u32>,
    pub(crate) ranges: Vec<LiveRange>,
}

/// Something that holds a reference.
#[derive(Clone, Copy)]
enum Holder {
    Value(Value),
    Slot(SpillSlot),
}

/// Where references are defined and used.
#[derive(Default)]
struct Uses {
    first: SecondaryMap<Value, u32>,
    last: SecondaryMap<Value, u32>,
    last_reload: SecondaryMap<SpillSlot, u32>,
    /// For each, those that may lead to what it refers to.
    heirs: SecondaryMap<Value, Vec<Holder>>,
    reloads: SecondaryMap<SpillSlot, Vec<Holder>>,
    /// The positions that each edge back goes to and comes from, in order.
    loops: Vec<(u32, u32)>,
}

impl StackMap {
    /// Gives nothing for a frame that is too large to describe, which the language's limits rule out.
    pub(super) fn of(function: &Function, graph: &Graph, storage: &Storage) -> Option<Self> {
        let mut map = Self::default();
        let uses = map.number(function, graph);
        let mut add = |offset: u64, bytes: u64, first, last| {
            let last = uses.around_loops(first, last);
            map.ranges.push(LiveRange { offset: offset.try_into().ok()?, bytes: bytes.try_into().ok()?, first, last });
            Some(())
        };
        for (value, &offset) in storage.spills.iter().filter(|&(value, _)| function.types[value].is_reference()) {
            offset.map_or(Some(()), |offset| add(offset, VALUE_BYTES, uses.first[value], uses.last[value]))?;
        }
        for (slot, _) in function.slots.iter().filter(|(_, ty)| ty.is_reference()) {
            add(storage.slots[slot], VALUE_BYTES, 0, uses.last_reload[slot])?;
        }
        for inst in function.insts().filter(|inst| inst.results.len() == 1) {
            let object = inst.result();
            if let Some(offset) =
                storage.objects[object].filter(|_| !matches!(function.types[object], Type::Box | Type::Watch))
            {
                add(offset, object_bytes(inst), uses.first[object], uses.last_reach(object))?;
            }
        }
        Some(map)
    }

    fn number(&mut self, function: &Function, graph: &Graph) -> Uses {
        let (mut uses, mut position) = (Uses::default(), 0);
        let is_reference = |value: &Value| function.types[*value].is_reference();
        for &id in &graph.order {
            let block = &function.blocks[id];
            self.starts[id] = position;
            block.params.iter().copied().filter(is_reference).for_each(|param| uses.first[param] = position);
            for inst in &block.body {
                position += 1;
                let mut heirs: Vec<_> = inst.results.iter().copied().filter(is_reference).map(Holder::Value).collect();
                inst.results.iter().copied().filter(is_reference).for_each(|result| uses.first[result] = position);
                match inst.op {
                    Op::Spill(slot) => heirs.push(Holder::Slot(slot)),
                    Op::Reload(slot) => {
                        uses.last_reload[slot] = position;
                        uses.reloads[slot].extend(&heirs);
                    }
                    // What a callee gives back is on the heap.
                    Op::Call(..) => heirs.clear(),
                    _ => {}
                }
                for arg in inst.args.iter().copied().filter(is_reference) {
                    uses.last[arg] = position;
                    uses.heirs[arg].extend(&heirs);
                }
            }
            position += 1;
            block.exit.uses().filter(is_reference).for_each(|value| uses.last[value] = position);
            for edge in &block.exit.edges {
                for (&param, &arg) in
                    function.blocks[edge.to].params.iter().zip(&edge.args).filter(|(_, arg)| is_reference(arg))
                {
                    uses.heirs[arg].push(Holder::Value(param));
                }
                uses.loops.extend(graph.goes_back(id, edge.to).then(|| (self.starts[edge.to], position)));
            }
            position += 1;
        }
        uses.loops.sort_unstable();
        uses
    }
}

impl Uses {
    /// The last position at which an object of the frame may be used, through any reference that leads to it.
    fn last_reach(&self, object: Value) -> u32 {
        let (mut pending, mut seen, mut last) = (vec![Holder::Value(object)], rustc_hash::FxHashSet::default(), 0);
        while let Some(holder) = pending.pop() {
            match holder {
                Holder::Value(value) if seen.insert(value) => {
                    last = last.max(self.last[value]);
                    pending.extend(&self.heirs[value]);
                }
                Holder::Value(_) => {}
                Holder::Slot(slot) => pending.extend(&self.reloads[slot]),
            }
        }
        last
    }

    fn around_loops(&self, first: u32, mut last: u32) -> u32 {
        let later = self.loops.partition_point(|&(header, _)| header <= first);
        for &(header, latch) in &self.loops[later..] {
            if header > last {
                break;
            }
            last = last.max(latch);
        }
        last
    }
}
