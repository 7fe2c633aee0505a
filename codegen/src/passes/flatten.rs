//! Schedules a narrow `parallel` at compile time.
//!
//! The tasks of a fork hold neighbouring places in the order of tasks, so one task that interleaves them
//! itself looks the same from outside. If they wait only by sleeping, their deadlines can be locals. The
//! code is copied for each combination of places where the others sleep, and comparisons choose who is next.

use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Edge, Exit, ExitKind, Function, Graph, Local, Op, Site, Tasks, Type};

use super::edit::{copy_block, demote, split_block};
use super::effects::Summaries;
use super::loops::ends_uniform_turn;
use super::ssa::promote_locals;

const MAX_TASKS: usize = 6;
/// The most code that one fork may turn into.
const MAX_SIZE: usize = 600;

/// Flattens the forks that have none inside them. Skipping needs a uniform loop to be whole, so such a loop
/// keeps its task unless `with_loops` says that it is to get a closed form.
pub(super) fn flatten_forks(function: &mut Function, summaries: &Summaries, with_loops: bool) -> bool {
    if !function.blocks.values().any(|block| block.exit.kind == ExitKind::Fork) {
        return false;
    }
    let graph = Graph::of(function);
    let tasks = Tasks::of(function, &graph);
    let only_sleeps = |id: BlockId| {
        let block = &function.blocks[id];
        !matches!(block.exit.kind, ExitKind::Fork | ExitKind::Idle(_))
            && (with_loops || !ends_uniform_turn(function, id))
            && block
                .body
                .iter()
                .all(|inst| matches!(inst.op, Op::SleepUntil(_)) || !summaries.of_op(inst.op).takes_time)
    };
    let mut forks = Vec::new();
    for &fork in &graph.order {
        let own = tasks.forked_by(function, fork);
        let blocks: Vec<_> = own.iter().flat_map(|&task| &tasks.all[task].blocks).copied().collect();
        let size: usize = blocks.iter().map(|&block| function.blocks[block].size()).sum();
        if (2..=MAX_TASKS).contains(&own.len()) && size <= MAX_SIZE && blocks.iter().all(|&block| only_sleeps(block)) {
            forks.push((fork, blocks));
        }
    }
    if forks.is_empty() {
        return false;
    }
    let mut all_blocks = Vec::new();
    for (_, blocks) in &forks {
        blocks.iter().for_each(|&block| end_at_sleeps(function, block, &mut all_blocks));
    }
    demote(function, &all_blocks);
    let changed = forks.iter().filter(|&&(fork, _)| flatten(function, fork).is_some()).count() > 0;
    promote_locals(function);
    changed
}

/// Cuts a block so that each sleep is followed only by a jump, and lists the parts.
fn end_at_sleeps(function: &mut Function, block: BlockId, parts: &mut Vec<BlockId>) {
    for index in (0..function.blocks[block].body.len()).rev() {
        if matches!(function.blocks[block].body[index].op, Op::SleepUntil(_)) {
            parts.push(split_block(function, block, index + 1));
        }
    }
    parts.push(block);
}

/// Where a task stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Standing {
    /// It goes on in a block at its deadline. Only a task that has not begun has no sleep to finish first.
    Due(BlockId, Option<Site>),
    Running,
    Ended,
}

type State = Vec<Standing>;

struct Product<'a> {
    function: &'a mut Function,
    deadlines: Vec<Local>,
    copies: FxHashMap<(State, BlockId), BlockId>,
    choices: FxHashMap<State, BlockId>,
    unfinished: Vec<(State, usize, BlockId)>,
    size: usize,
}

/// Gives nothing, and leaves the fork as it was, if the product is too large.
fn flatten(function: &mut Function, fork: BlockId) -> Option<()> {
    let entries: Vec<_> = function.blocks[fork].exit.targets().collect();
    let deadlines = entries.iter().map(|_| function.locals.push(Type::Number)).collect();
    let start = function.add_block(&[]);
    let (copies, choices, unfinished) = Default::default();
    let mut product = Product { function, deadlines, copies, choices, unfinished, size: 0 };
    let mut last = start;
    let state: State = entries.iter().enumerate().map(|(task, &entry)| product.begin(task, entry, &mut last)).collect();
    product.function.blocks[last].exit = Exit::jump(product.choice(&state), &[]);
    while let Some((state, task, copy)) = product.unfinished.pop() {
        product.finish(state, task, copy);
        if product.size > MAX_SIZE {
            return None;
        }
    }
    product.function.blocks[fork].exit = Exit::jump(start, &[]);
    Some(())
}

impl Product<'_> {
    /// A task that only calculates before its first sleep can do so at once, out of turn. That saves the
    /// states in which it has not begun. The code goes after `last`, which moves on.
    fn begin(&mut self, task: usize, entry: BlockId, last: &mut BlockId) -> Standing {
        let mut path = vec![entry];
        while let block = &self.function.blocks[path[path.len() - 1]]
            && let (ExitKind::Jump, false) = (block.exit.kind, path[..path.len() - 1].contains(&path[path.len() - 1]))
            && block.body.iter().all(|inst| {
                inst.op.is_arithmetic()
                    || matches!(inst.op, Op::Now | Op::Get(_) | Op::Set(_) | Op::Compute(_) | Op::SleepUntil(_))
            })
        {
            if block.body.iter().any(|inst| matches!(inst.op, Op::SleepUntil(_))) {
                let mut args = Default::default();
                for original in path {
                    let copy = copy_block(self.function, original);
                    self.function.blocks[*last].exit = Exit::along(ExitKind::Jump, Edge { to: copy, args });
                    (*last, args) = (copy, self.function.blocks[copy].exit.edges[0].args.clone());
                }
                return self.fall_asleep(task, *last).unwrap_or(Standing::Ended);
            }
            path.push(block.exit.edges[0].to);
        }
        let mut code = self.function.at(*last);
        let now = code.value(Type::Number, Op::Now, &[]);
        code.effect(Op::Set(self.deadlines[task]), &[now]);
        Standing::Due(entry, None)
    }

    /// If a copy ends with a sleep, makes that only note the deadline, and says where the task then stands.
    fn fall_asleep(&mut self, task: usize, copy: BlockId) -> Option<Standing> {
        let block = &mut self.function.blocks[copy];
        block.body.iter_mut().find_map(|inst| {
            let Op::SleepUntil(site) = inst.op else { return None };
            inst.op = Op::Set(self.deadlines[task]);
            Some(Standing::Due(block.exit.edges[0].to, Some(site)))
        })
    }

    fn copy(&mut self, state: &State, task: usize, original: BlockId) -> BlockId {
        *self.copies.entry((state.clone(), original)).or_insert_with(|| {
            let copy = copy_block(self.function, original);
            self.size += self.function.blocks[copy].size();
            self.unfinished.push((state.clone(), task, copy));
            copy
        })
    }

    /// Points a new copy at other copies, at the choice of the next task, or out of the fork.
    fn finish(&mut self, mut state: State, task: usize, copy: BlockId) {
        let mut exit = self.function.blocks[copy].exit.clone();
        let others_left = state.iter().any(|standing| matches!(standing, Standing::Due(..)));
        let ends = (exit.kind == ExitKind::EndTask && others_left).then_some(Standing::Ended);
        if let Some(standing) = self.fall_asleep(task, copy).or(ends) {
            state[task] = standing;
            exit = Exit::jump(self.choice(&state), &[]);
        } else if matches!(exit.kind, ExitKind::EndTask | ExitKind::Cancel) {
            exit.kind = ExitKind::Jump;
        } else {
            exit.edges.iter_mut().for_each(|edge| edge.to = self.copy(&state, task, edge.to));
        }
        self.function.blocks[copy].exit = exit;
    }

    /// The block that runs the task with the least deadline, the first of them on a tie.
    fn choice(&mut self, state: &State) -> BlockId {
        if let Some(&known) = self.choices.get(state) {
            return known;
        }
        // For each task, the code for when it leads among those compared so far. It is built from the back.
        let mut leading = Vec::new();
        for (task, &standing) in state.iter().enumerate() {
            let Standing::Due(block, sleep) = standing else { continue };
            leading.push((task, self.wake(state, task, block, sleep)));
            // A task that has not begun is due now, so no later one can go first.
            if sleep.is_none() {
                break;
            }
        }
        while let Some((rival, rival_leads)) = leading.pop() {
            for (task, next) in &mut leading {
                let test = self.function.add_block(&[]);
                let mut code = self.function.at(test);
                let deadlines = [rival, *task].map(|task| code.get(self.deadlines[task]));
                let overtaken = code.below(deadlines[0], deadlines[1]);
                code.exit(Exit::branch(overtaken, rival_leads, *next));
                self.size += 2;
                *next = test;
            }
            self.choices.insert(state.clone(), rival_leads);
        }
        self.choices[state]
    }

    fn wake(&mut self, state: &State, task: usize, block: BlockId, sleep: Option<Site>) -> BlockId {
        let mut state = state.clone();
        state[task] = Standing::Running;
        let (next, wake) = (self.copy(&state, task, block), self.function.add_block(&[]));
        let mut code = self.function.at(wake);
        if let Some(site) = sleep {
            let deadline = code.get(self.deadlines[task]);
            code.effect(Op::SleepUntil(site), &[deadline]);
        }
        code.exit(Exit::jump(next, &[]));
        wake
    }
}
