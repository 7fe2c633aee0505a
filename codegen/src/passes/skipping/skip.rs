//! Has each uniform loop that is left report its turns to the runtime, which skips them when it can.
//!
//! ```text
//! b1: split w                         b1: split w
//!     turn -> b1              =>          skip #1 false
//! b2: ...                                 turn -> b1
//!                                     b2: leave_loop #1
//! ```
//!
//! [`uniform`](super::uniform) has shown that a turn changes only watches and the clock. The runtime measures those
//! changes, and repeats them at once for as many turns as end before anything could tell.

use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{Effects, Function, Op, Type};

use crate::analysis::effects::Summaries;
use crate::analysis::loops::uniform_loops;
use crate::edit::prepend;

/// `numbered` counts the loops of the whole program, since the runtime knows each by its number.
pub(crate) fn add_skips(function: &mut Function, summaries: &Summaries, numbered: &mut u32) -> bool {
    let loops = uniform_loops(function);
    for found in &loops {
        *numbered += 1;
        let mut insts = found.blocks.iter().flat_map(|&block| &function.blocks[block].body);
        let reads_boxes = insts.any(|inst| summaries.effects(inst.op).contains(Effects::READS_BOX));
        let mut code = function.at(found.latch);
        let reads_boxes = code.constant(Type::Bool, reads_boxes.into());
        code.effect(Op::Skip(*numbered), &[reads_boxes]);
        let used: FxHashSet<_> = found.blocks.iter().flat_map(|&block| function.blocks[block].uses()).collect();
        for &block in &found.blocks {
            for inst in &mut function.blocks[block].body {
                if inst.op == Op::Time && !used.contains(&inst.result()) {
                    inst.op = Op::FinalTime(*numbered);
                }
            }
        }
        let targets = found.blocks.iter().flat_map(|&block| function.blocks[block].exit.targets());
        let mut exits: Vec<_> = targets.filter(|&target| !found.contains(target)).collect();
        exits.sort();
        exits.dedup();
        // An exit may be reached in other ways too, and leaving a loop that is not running does nothing.
        for exit in exits {
            prepend(function, exit, |code| code.effect(Op::LeaveLoop(*numbered), &[]));
        }
    }
    !loops.is_empty()
}
