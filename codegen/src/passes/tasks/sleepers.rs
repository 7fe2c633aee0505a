//! What [`flatten`](super::flatten) and [`multiplex`](super::multiplex) share.
//!
//! The tasks of a fork hold neighbouring places in the order of tasks, so one task that interleaves them
//! itself looks the same from outside. If they wait only by sleeping, their deadlines can be locals, and
//! comparisons choose who is next.

use stopwatch_frontend::ir::{BlockId, Edge, Effects, Exit, ExitKind, Function, Local, Op, Site, Type};

use crate::analysis::effects::Summaries;
use crate::analysis::loops::ends_uniform_turn;
use crate::edit::{copy_block, split_block};

/// Whether a block waits in no other way than by a sleep of its own.
pub(crate) fn only_sleeps(function: &Function, id: BlockId, summaries: &Summaries) -> bool {
    let block = &function.blocks[id];
    !matches!(block.exit.kind, ExitKind::Fork | ExitKind::Idle(_))
        && block.body.iter().all(|inst| {
            matches!(inst.op, Op::SleepUntil(_)) || !summaries.effects(inst.op).contains(Effects::TAKES_TIME)
        })
}

/// Whether a block only sleeps, and ends no uniform loop, which skipping needs to have a task of its own.
pub(crate) fn can_share_task(function: &Function, id: BlockId, summaries: &Summaries) -> bool {
    only_sleeps(function, id, summaries) && !ends_uniform_turn(function, id)
}

/// Cuts blocks so that each sleep is followed only by a jump, and lists the parts.
pub(crate) fn end_at_sleeps(function: &mut Function, blocks: &[BlockId]) -> Vec<BlockId> {
    let mut parts = blocks.to_vec();
    for &block in blocks {
        for index in (0..function.blocks[block].body.len()).rev() {
            if matches!(function.blocks[block].body[index].op, Op::SleepUntil(_)) {
                parts.push(split_block(function, block, index + 1));
            }
        }
    }
    parts
}

/// Where a task goes on. Only one that has not begun has no sleep to finish first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Resumption {
    pub(crate) block: BlockId,
    pub(crate) sleep: Option<Site>,
}

impl Resumption {
    /// Starts a task, with code that goes after `last`, which moves on. A task that only calculates before its
    /// first sleep can do so at once, out of turn, and is then never found at its entry.
    pub(crate) fn first(function: &mut Function, entry: BlockId, deadline: Local, last: &mut BlockId) -> Self {
        let mut args = Default::default();
        for original in way_to_sleep(function, entry).unwrap_or_default() {
            let copy = copy_block(function, original);
            function.blocks[*last].exit = Exit::along(ExitKind::Jump, Edge { to: copy, args });
            (*last, args) = (copy, function.blocks[copy].exit.edges[0].args.clone());
        }
        Self::take(function, *last, deadline).unwrap_or_else(|| {
            let mut code = function.at(*last);
            let now = code.value(Type::Number, Op::Now, &[]);
            code.effect(Op::Set(deadline), &[now]);
            Self { block: entry, sleep: None }
        })
    }

    /// If a block ends with a sleep, makes that only note its deadline.
    pub(crate) fn take(function: &mut Function, block: BlockId, deadline: Local) -> Option<Self> {
        let block = &mut function.blocks[block];
        block.body.iter_mut().find_map(|inst| {
            let Op::SleepUntil(site) = inst.op else { return None };
            inst.op = Op::Set(deadline);
            Some(Self { block: block.exit.edges[0].to, sleep: Some(site) })
        })
    }

    /// A block that finishes the sleep and goes on.
    pub(crate) fn wake(self, function: &mut Function, deadline: Local) -> BlockId {
        let wake = function.add_block(&[]);
        let mut code = function.at(wake);
        if let Some(site) = self.sleep {
            let deadline = code.get(deadline);
            code.effect(Op::SleepUntil(site), &[deadline]);
        }
        code.exit(Exit::jump(self.block, &[]));
        wake
    }
}

/// The blocks from `entry` to a sleep, if they follow one another and only calculate.
fn way_to_sleep(function: &Function, entry: BlockId) -> Option<Vec<BlockId>> {
    let is_unseen = |op: Op| {
        op.is_arithmetic() || matches!(op, Op::Now | Op::Get(_) | Op::Set(_) | Op::Compute(_) | Op::SleepUntil(_))
    };
    let (mut path, mut next) = (Vec::new(), entry);
    while let block = &function.blocks[next]
        && block.exit.kind == ExitKind::Jump
        && !path.contains(&next)
        && block.body.iter().all(|inst| is_unseen(inst.op))
    {
        path.push(next);
        if block.body.iter().any(|inst| matches!(inst.op, Op::SleepUntil(_))) {
            return Some(path);
        }
        next = block.exit.edges[0].to;
    }
    None
}

/// Code that goes on in the block with the least deadline, the first of them on a tie. There must be one.
pub(crate) fn choose(function: &mut Function, mut leading: Vec<(Local, BlockId)>) -> BlockId {
    // Built from the back: each task's block becomes the code for when it leads among those compared so far.
    while leading.len() > 1
        && let Some((rival, rival_leads)) = leading.pop()
    {
        for (deadline, next) in &mut leading {
            let test = function.add_block(&[]);
            let mut code = function.at(test);
            let deadlines = [rival, *deadline].map(|local| code.get(local));
            let overtaken = code.below(deadlines[0], deadlines[1]);
            code.exit(Exit::branch(overtaken, rival_leads, *next));
            *next = test;
        }
    }
    leading[0].1
}
