//! Tells the loops whose turns may all be alike from those whose turns differ.
//!
//! Skipping relies on the first three reasons of [`Irregular`] being found here. The last is only an economy,
//! since the runtime sees for itself whether a reading changes.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{BlockId, ExitKind, Function, Inst, Irregular, Op, Value};
use stopwatch_frontend::source::Span;

use crate::analysis::definitions;
use crate::analysis::effects::{Summaries, assigns};
use crate::analysis::loops::{Loop, turn_of, uniform_loops};

/// Marks the irregular loops, and returns whether there were any. Adds to `reading` the other loops that
/// use a reading, whose turns are alike only while that watch stands still.
pub(crate) fn mark_irregular(function: &mut Function, summaries: &Summaries, reading: &mut FxHashSet<Span>) -> bool {
    let loops = uniform_loops(function);
    if loops.is_empty() {
        return false;
    }
    let definitions = definitions(function);
    let started = function.insts().filter(|inst| inst.op == Op::Start).map(|inst| inst.args[0]);
    let mut never_stopped: FxHashSet<_> =
        started.filter(|&watch| matches!(definitions[watch], Some((Op::NewWatch(_), _)))).collect();
    let may_stop = |inst: &&Inst| !matches!(inst.op, Op::Start | Op::Split | Op::Time | Op::FewerSplits | Op::Await(_));
    let handed_on = function.insts().filter(may_stop).flat_map(|inst| inst.args.iter().copied());
    handed_on
        .chain(function.blocks.values().flat_map(|block| block.exit.uses()))
        .for_each(|watch| _ = never_stopped.remove(&watch));
    let judge = Judge { function, summaries, definitions, never_stopped };
    let verdicts: Vec<_> = loops.iter().map(|found| (found.latch, judge.examine(found))).collect();
    let mut changed = false;
    for (latch, verdict) in verdicts {
        let Some(mut turn) = turn_of(function, latch) else { continue };
        match verdict {
            Ok(reads) => reading.extend(reads.then_some(turn.keyword)),
            Err(reason) => (turn.irregular, changed) = (Some(reason), true),
        }
        function.blocks[latch].exit.kind = ExitKind::Turn(turn);
    }
    changed
}

struct Judge<'a> {
    function: &'a Function,
    summaries: &'a Summaries,
    definitions: SecondaryMap<Value, Option<(Op, BlockId)>>,
    never_stopped: FxHashSet<Value>,
}

impl Judge<'_> {
    /// Why a loop's turns differ; or else whether it uses the reading of a watch from outside.
    fn examine(&self, found: &Loop) -> Result<bool, Irregular> {
        let blocks = || found.blocks.iter().map(|&block| &self.function.blocks[block]);
        let made_in_turn = |object: Value| {
            self.definitions[object].is_some_and(|(op, at)| op.placement().is_some() && found.contains(at))
        };
        let used: FxHashSet<_> = blocks().flat_map(|block| block.uses()).collect();
        let (mut read, mut started, mut reads_in_calls) = (FxHashSet::default(), FxHashSet::default(), false);
        let mut reasons = Vec::new();
        for inst in blocks().flat_map(|block| &block.body) {
            let effects = self.summaries.of_op(inst.op);
            let outer = inst.args.first().copied().filter(|&object| !made_in_turn(object));
            let assigns = effects.assigns_globals || effects.assigns_others || assigns(inst.op) && outer.is_some();
            reasons.extend(effects.writes.then_some(Irregular::Writes));
            reasons.extend(effects.takes_keys.then_some(Irregular::Reads));
            reasons.extend(assigns.then_some(Irregular::Assigns));
            reads_in_calls |= effects.reads_watches;
            read.extend(outer.filter(|_| inst.op == Op::Time && used.contains(&inst.result())));
            started.extend(outer.filter(|_| inst.op == Op::Start));
        }
        let advances = |watch| started.contains(watch) || self.never_stopped.contains(watch);
        reasons.extend(read.iter().any(advances).then_some(Irregular::UsesReading));
        reasons.into_iter().min().map_or(Ok(reads_in_calls || !read.is_empty()), Err)
    }
}
