//! Tells the loops whose turns may all be alike from those whose turns differ.
//!
//! ```text
//! b1: out c                   =>      b1: out c
//!     turn -> b1                          turn writes -> b1
//! ```
//!
//! A mark only keeps other passes from treating turns alike, so it is always sound to add one. Skipping relies on the
//! first three reasons of [`Irregular`] being found here. The last is only an economy, since the runtime sees for
//! itself whether a reading changes.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{BlockId, Effects, ExitKind, Function, Inst, Irregular, Op, Value};
use stopwatch_frontend::source::Span;

use crate::analysis::definitions;
use crate::analysis::effects::{ASSIGNMENTS, Summaries};
use crate::analysis::loops::{Loop, uniform_loops};

/// Marks the irregular loops, and returns whether there were any. Adds to `reading` the other loops that
/// use a reading, whose turns are alike only while that watch stands still.
pub(crate) fn mark_irregular(function: &mut Function, summaries: &Summaries, reading: &mut FxHashSet<Span>) -> bool {
    let loops = uniform_loops(function);
    if loops.is_empty() {
        return false;
    }
    let definitions = definitions(function);
    let never_stopped = never_stopped(function, &definitions);
    let judge = Judge { function, summaries, definitions, never_stopped };
    let verdicts: Vec<_> = loops.iter().map(|found| (found.latch, judge.examine(found))).collect();
    let mut changed = false;
    for (latch, verdict) in verdicts {
        let ExitKind::Turn(turn) = &mut function.blocks[latch].exit.kind else { continue };
        match verdict {
            Verdict::Uniform => {}
            Verdict::UniformWhileWatchesStand => {
                reading.insert(turn.keyword);
            }
            Verdict::Irregular(reason) => {
                turn.irregular = Some(reason);
                changed = true;
            }
        }
    }
    changed
}

/// The function's own watches that it starts, and neither stops nor hands on.
fn never_stopped(function: &Function, definitions: &SecondaryMap<Value, Option<(Op, BlockId)>>) -> FxHashSet<Value> {
    let mut watches = FxHashSet::default();
    for inst in function.insts() {
        if inst.op == Op::Start && matches!(definitions[inst.args[0]], Some((Op::NewWatch(_), _))) {
            watches.insert(inst.args[0]);
        }
    }
    let may_stop = |inst: &&Inst| !matches!(inst.op, Op::Start | Op::Split | Op::Time | Op::FewerSplits | Op::Await(_));
    for block in function.blocks.values() {
        let operands = block.body.iter().filter(may_stop).flat_map(|inst| inst.args.iter().copied());
        for value in operands.chain(block.exit.uses()) {
            watches.remove(&value);
        }
    }
    watches
}

enum Verdict {
    Uniform,
    /// It uses the reading of a watch from outside.
    UniformWhileWatchesStand,
    Irregular(Irregular),
}

struct Judge<'a> {
    function: &'a Function,
    summaries: &'a Summaries,
    definitions: SecondaryMap<Value, Option<(Op, BlockId)>>,
    never_stopped: FxHashSet<Value>,
}

impl Judge<'_> {
    fn examine(&self, found: &Loop) -> Verdict {
        let blocks = || found.blocks.iter().map(|&block| &self.function.blocks[block]);
        let made_in_turn = |object: Value| {
            self.definitions[object].is_some_and(|(op, at)| op.placement().is_some() && found.contains(at))
        };
        let used: FxHashSet<_> = blocks().flat_map(|block| block.uses()).collect();
        let (mut effects, mut assigns, mut reads_watches) = (Effects::empty(), false, false);
        let (mut read, mut started) = (FxHashSet::default(), FxHashSet::default());
        for inst in blocks().flat_map(|block| &block.body) {
            effects |= self.summaries.effects(inst.op);
            if let Op::Call(callee, _) = inst.op {
                assigns |= self.summaries.of(callee).assigns_older;
                reads_watches |= self.summaries.of(callee).reads_older_watches;
                continue;
            }
            let Some(&object) = inst.args.first() else { continue };
            if made_in_turn(object) {
                continue;
            }
            assigns |= inst.op.effects().intersects(ASSIGNMENTS);
            if inst.op == Op::Time && used.contains(&inst.result()) {
                read.insert(object);
            } else if matches!(inst.op, Op::Start | Op::Advance) {
                started.insert(object);
            }
        }
        if effects.contains(Effects::WRITES_OUTPUT) {
            Verdict::Irregular(Irregular::Writes)
        } else if effects.contains(Effects::TAKES_KEYS) {
            Verdict::Irregular(Irregular::Reads)
        } else if assigns {
            Verdict::Irregular(Irregular::Assigns)
        } else if read.iter().any(|watch| started.contains(watch) || self.never_stopped.contains(watch)) {
            Verdict::Irregular(Irregular::UsesReading)
        } else if reads_watches || !read.is_empty() {
            Verdict::UniformWhileWatchesStand
        } else {
            Verdict::Uniform
        }
    }
}
