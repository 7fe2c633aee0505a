//! Turns each sleep of a region from a deadline into a duration.
//!
//! ```text
//! t = add now, 1              =>      sleep 1
//! sleep_until t
//! ```
//!
//! It is the same sleep. A specialised function takes durations from its budget, and moments are too large for its
//! words; once folding has cancelled the clock out of the durations, nothing needs them.

use cranelift_entity::EntitySet;
use stopwatch_frontend::ir::{Function, Op};

use super::regions;
use crate::analysis::effects::Summaries;
use crate::passes::Frequency;
use crate::passes::simplify::clock::follow_clock;

pub(crate) fn make_sleeps_relative(function: &mut Function, summaries: &Summaries, frequency: Frequency) -> bool {
    if !function.insts().any(|inst| matches!(inst.op, Op::SleepUntil(_))) {
        return false;
    }
    let mut blocks = EntitySet::new();
    for block in regions::choose(function, frequency).into_iter().flatten() {
        if function.blocks[block].body.iter().any(|inst| matches!(inst.op, Op::SleepUntil(_))) {
            blocks.insert(block);
        }
    }
    if blocks.is_empty() {
        return false;
    }
    follow_clock(function, summaries, |block| blocks.contains(block));
    true
}
