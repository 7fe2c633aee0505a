//! Schedules a narrow `parallel` at compile time.
//!
//! ```text
//!     fork -> b1, b2                      branch (b < a) -> b2, b1
//! b1: sleep_until a           =>      b1: sleep_until a
//!     cancel -> b3                        jump -> b3
//! b2: sleep_until b                   b2: sleep_until b
//!     cancel -> b4                        jump -> b4
//! ```
//!
//! Its tasks must only [sleep](super::sleepers). Their code is copied for each combination of places where the
//! others sleep, so that where each one stands is known statically. The comparisons are the scheduler's own rule: the
//! least deadline goes first, and on a tie the first task.

use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Exit, ExitKind, Function, Graph, Local, Tasks, Type};

use super::sleepers::{Resumption, can_share_task, choose, end_at_sleeps, only_sleeps};
use crate::analysis::effects::Summaries;
use crate::analysis::has_fork;
use crate::edit::ssa::promote_locals;
use crate::edit::{copy_block, demote};
use crate::passes::Goal;

const MAX_TASKS: usize = 6;
/// The most code that one fork may turn into.
const MAX_SIZE: usize = 600;

/// Flattens the forks that have none inside them. Skipping needs a uniform loop to be whole, so such a loop
/// keeps its task unless it is to get a closed form.
pub(crate) fn flatten_forks(function: &mut Function, summaries: &Summaries, goal: Goal) -> bool {
    if !has_fork(function) {
        return false;
    }
    let graph = Graph::of(function);
    let tasks = Tasks::of(function, &graph);
    let is_allowed = if goal == Goal::Close { only_sleeps } else { can_share_task };
    let is_plain = |&id: &BlockId| is_allowed(function, id, summaries);
    let mut forks = Vec::new();
    for &fork in &graph.order {
        let own = tasks.forked_by(function, fork);
        let blocks: Vec<_> = own.iter().flat_map(|&task| &tasks.all[task].blocks).copied().collect();
        let size: usize = blocks.iter().map(|&block| function.blocks[block].size()).sum();
        if (2..=MAX_TASKS).contains(&own.len()) && size <= MAX_SIZE && blocks.iter().all(is_plain) {
            forks.push((fork, blocks));
        }
    }
    if forks.is_empty() {
        return false;
    }
    let all_blocks: Vec<_> = forks.iter().flat_map(|(_, blocks)| end_at_sleeps(function, blocks)).collect();
    demote(function, &all_blocks);
    let mut changed = false;
    for &(fork, _) in &forks {
        changed |= flatten(function, fork);
    }
    promote_locals(function);
    changed
}

/// Where a task stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Standing {
    Due(Resumption),
    Running,
    Ended,
}

type State = Vec<Standing>;

/// The one task that does the work of all: a copy of a block for each state that it can run in.
struct Product<'a> {
    function: &'a mut Function,
    deadlines: Vec<Local>,
    copies: FxHashMap<(State, BlockId), BlockId>,
    choices: FxHashMap<State, BlockId>,
    unfinished: Vec<(State, usize, BlockId)>,
    size: usize,
}

/// Returns false, and leaves the fork as it was, if the product is too large.
fn flatten(function: &mut Function, fork: BlockId) -> bool {
    let entries: Vec<_> = function.blocks[fork].exit.targets().collect();
    let deadlines = entries.iter().map(|_| function.locals.push(Type::Number)).collect();
    let start = function.add_block(&[]);
    let (copies, choices, unfinished) = Default::default();
    let mut product = Product { function, deadlines, copies, choices, unfinished, size: 0 };
    let mut last = start;
    let mut state = State::new();
    for (&entry, &deadline) in entries.iter().zip(&product.deadlines) {
        state.push(Standing::Due(Resumption::first(product.function, entry, deadline, &mut last)));
    }
    product.function.blocks[last].exit = Exit::jump(product.choice(&state), &[]);
    while let Some((state, task, copy)) = product.unfinished.pop() {
        product.finish(state, task, copy);
        if product.size > MAX_SIZE {
            return false;
        }
    }
    product.function.blocks[fork].exit = Exit::jump(start, &[]);
    true
}

impl Product<'_> {
    fn fall_asleep(&mut self, task: usize, copy: BlockId) -> Option<Standing> {
        Resumption::take(self.function, copy, self.deadlines[task]).map(Standing::Due)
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
        let mut contenders = Vec::new();
        for (task, &standing) in state.iter().enumerate() {
            let Standing::Due(Resumption { block, sleep }) = standing else { continue };
            let mut running = state.clone();
            running[task] = Standing::Running;
            let copy = Resumption { block: self.copy(&running, task, block), sleep };
            contenders.push((self.deadlines[task], copy.wake(self.function, self.deadlines[task])));
            // A task that has not begun is due now, so no later one can go first.
            if sleep.is_none() {
                break;
            }
        }
        self.size += contenders.len() * contenders.len();
        let choice = choose(self.function, contenders);
        self.choices.insert(state.clone(), choice);
        choice
    }
}
