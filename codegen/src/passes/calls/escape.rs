//! Escape analysis: an object that cannot outlive its turn or its function goes in the frame.
//!
//! ```text
//! w = new_watch               =>      w = new_watch in_frame
//! split w                             split w
//! ```
//!
//! A reference outlives the run of its instruction only if it is stored, returned, passed along an edge, or given to a
//! callee that may do one of these. Otherwise nothing can reach the object by the time that its place is used again.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{FuncId, Function, Op, Placement, Value, Values};

/// For each function that has been analysed, which of its parameters it may keep or give away.
#[derive(Default)]
pub(crate) struct Escapes(SecondaryMap<FuncId, Vec<bool>>);

impl Escapes {
    /// An object and all that it holds count as one: if any of it escapes, all of it does.
    pub(crate) fn place_in_frame(&mut self, id: FuncId, function: &mut Function) -> bool {
        let mut tied_to = SecondaryMap::<Value, Values>::new();
        let mut pending: Vec<Value> = function.blocks.values().flat_map(|block| block.exit.uses()).collect();
        for inst in function.insts() {
            match inst.op {
                Op::Store => pending.push(inst.args[1]),
                Op::Call(callee, _) | Op::Try(callee) | Op::Compute(callee) => {
                    for (&arg, &escapes) in inst.args.iter().zip(&self.0[callee]) {
                        if escapes {
                            pending.push(arg);
                        }
                    }
                }
                _ => {
                    for &result in &inst.results {
                        tied_to[result] = inst.args.clone();
                    }
                }
            }
        }
        let mut escaping = EntitySet::new();
        while let Some(value) = pending.pop() {
            if function.types[value].is_reference() && escaping.insert(value) {
                pending.extend(&tied_to[value]);
            }
        }
        self.0[id] = function.params().iter().map(|&param| escaping.contains(param)).collect();

        let mut changed = false;
        for inst in function.blocks.values_mut().flat_map(|block| &mut block.body) {
            if let Some(placement) = inst.op.placement_mut()
                && !escaping.contains(inst.results[0])
            {
                *placement = Placement::Frame;
                changed = true;
            }
        }
        changed
    }
}
