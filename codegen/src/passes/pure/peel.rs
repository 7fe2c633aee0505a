//! Gives each loop a copy of its first turn.
//!
//! ```text
//! b1: start w                         start w
//!     ...                 =>          ...
//!     turn -> b1                  b1: start w
//!                                     ...
//!                                     turn -> b1
//! ```
//!
//! The same turns run in the same order. After the first, a loop's watches run or stand as they do in every later one,
//! and it is entered only at its header, even if a race could end in the middle of a turn. It may then be closed.

use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::Function;

use super::closed_form::candidates;
use crate::edit::ssa::promote_locals;
use crate::edit::{copy_block, demote, forget_uniform_turn};

pub(crate) fn peel(function: &mut Function) -> bool {
    let loops = candidates(function);
    demote(function, &loops.iter().flat_map(|found| found.blocks.clone()).collect::<Vec<_>>());
    for found in &loops {
        let outside: Vec<_> = function.blocks.keys().filter(|&block| !found.contains(block)).collect();
        let copies: FxHashMap<_, _> = found.blocks.iter().map(|&block| (block, copy_block(function, block))).collect();
        for &copy in copies.values() {
            for edge in function.blocks[copy].exit.edges.iter_mut().filter(|edge| edge.to != found.header) {
                edge.to = copies.get(&edge.to).copied().unwrap_or(edge.to);
            }
            forget_uniform_turn(function, copy);
        }
        for block in outside {
            for edge in &mut function.blocks[block].exit.edges {
                edge.to = copies.get(&edge.to).copied().unwrap_or(edge.to);
            }
        }
    }
    promote_locals(function);
    !loops.is_empty()
}
