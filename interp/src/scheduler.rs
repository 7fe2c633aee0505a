//! The one rule: at every step, the first task in order that can run, runs. The clock moves only when none can.
//!
//! The task that runs stays the first until it waits or ends, or its `split` releases another. Those are the points
//! at which the rule is applied anew. A task whose wait for an instant channel is over comes after all the others.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::rc::Rc;
use std::{mem, slice};

use slab::Slab;
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::Block;
use stopwatch_rtlib::host::Halt;
use stopwatch_rtlib::time::Time;

use crate::expressions::whole;
use crate::machine::{Machine, Progress};
use crate::memory::Value;
use crate::rank::Rank;
use crate::task::{Purpose, State, Step, Task};
use crate::watch::Watch;
use crate::{End, Event, TaskId, WaitFor};

/// The status of a program whose `Main` gives anything but a whole number up to 255.
const STATUS_OTHER: u8 = 255;

/// All living tasks. Each is also in the queue that its state calls for, here or in a watch.
pub(crate) struct Tasks<'p> {
    /// The task whose turn it is, which every step needs at hand. It has changed places with a stand-in.
    pub(crate) running: Task<'p>,
    /// Where the stand-in is, unless that task has ended.
    running_id: Option<TaskId>,
    all: Slab<Task<'p>>,
    ready: BTreeMap<Rank, TaskId>,
    sleeping: BTreeMap<(Time, Rank), TaskId>,
    awaiting_keys: BTreeMap<Rank, TaskId>,
    /// Each task that is the first of a line, while that has a permit for it.
    served: BTreeMap<Rank, TaskId>,
}

impl<'p> Tasks<'p> {
    pub(crate) fn new(first: Task<'p>) -> (Self, TaskId) {
        let stand_in = Task::new(Rank::root(), None, Rc::clone(&first.frame), Vec::new());
        let (all, ready, sleeping, awaiting_keys, served) = Default::default();
        let mut tasks = Self { running: stand_in, running_id: None, all, ready, sleeping, awaiting_keys, served };
        let id = tasks.add(first);
        tasks.bring_to_hand(Some(id));
        (tasks, id)
    }

    fn add(&mut self, task: Task<'p>) -> TaskId {
        TaskId(self.all.insert(task))
    }

    fn remove(&mut self, id: TaskId) -> Task<'p> {
        if self.running_id == Some(id) {
            self.bring_to_hand(None);
        }
        self.all.remove(id.0)
    }

    fn bring_to_hand(&mut self, id: Option<TaskId>) {
        if self.running_id != id {
            for TaskId(index) in [mem::replace(&mut self.running_id, id), id].into_iter().flatten() {
                mem::swap(&mut self.running, &mut self.all[index]);
            }
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Task<'p>> {
        self.all.iter().map(|(index, _)| &self[TaskId(index)])
    }

    /// Moves a task from the queue of its old state to that of the new one, and gives the old.
    fn set_state(&mut self, id: TaskId, state: State) -> State {
        let task = if self.running_id == Some(id) { &mut self.running } else { &mut self.all[id.0] };
        let old = mem::replace(&mut task.state, state);
        let rank = || task.rank.clone();
        match &old {
            State::Ready => self.ready.remove(&task.rank),
            State::Sleeping(until, ..) => self.sleeping.remove(&(*until, rank())),
            State::AwaitsKey(_) => self.awaiting_keys.remove(&task.rank),
            State::AwaitsSplits(goal, _) => goal.watch.waiters.borrow_mut().remove(&(goal.splits, rank())),
            State::InLine(permits, ticket, _) => {
                self.served.remove(&task.rank);
                permits.waiters.borrow_mut().remove(&(*ticket, rank()))
            }
            State::Running | State::AwaitsCancellation(_) | State::AwaitsSubtasks(..) => None,
        };
        match &task.state {
            State::Ready => self.ready.insert(rank(), id),
            State::Sleeping(until, ..) => self.sleeping.insert((*until, rank()), id),
            State::AwaitsKey(_) => self.awaiting_keys.insert(rank(), id),
            State::AwaitsSplits(goal, _) => goal.watch.waiters.borrow_mut().insert((goal.splits, rank()), id),
            State::InLine(permits, ticket, _) => permits.waiters.borrow_mut().insert((*ticket, rank()), id),
            State::Running | State::AwaitsCancellation(_) | State::AwaitsSubtasks(..) => None,
        };
        if let State::InLine(permits, ..) = &old {
            self.serve_first(permits);
        }
        old
    }

    pub(crate) fn add_permit(&mut self, permits: &Watch) {
        permits.add_unawaited_splits(1);
        self.serve_first(permits);
    }

    fn serve_first(&mut self, permits: &Watch) {
        if let Some(((_, rank), &id)) = permits.waiters.borrow().first_key_value().filter(|_| permits.splits() > 0) {
            self.served.insert(rank.clone(), id);
        }
    }

    pub(crate) fn first_reader(&self) -> Option<&Task<'p>> {
        self.awaiting_keys.first_key_value().map(|(_, &id)| &self[id])
    }

    /// In the order in which they would wake.
    pub(crate) fn sleepers(&self) -> impl Iterator<Item = (Time, Span, Purpose)> {
        self.sleeping.values().map(|&id| match self[id].state {
            State::Sleeping(until, place, purpose) => (until, place, purpose),
            _ => unreachable!("a task is in the queue of its state"),
        })
    }

    fn first_sleeper(&self) -> Option<(Time, TaskId)> {
        self.sleeping.first_key_value().map(|((until, _), &id)| (*until, id))
    }
}

impl<'p> Index<TaskId> for Tasks<'p> {
    type Output = Task<'p>;

    fn index(&self, id: TaskId) -> &Task<'p> {
        if self.running_id == Some(id) { &self.running } else { &self.all[id.0] }
    }
}

impl IndexMut<TaskId> for Tasks<'_> {
    fn index_mut(&mut self, id: TaskId) -> &mut Self::Output {
        if self.running_id == Some(id) { &mut self.running } else { &mut self.all[id.0] }
    }
}

impl<'p> Machine<'p, '_> {
    /// Has the current task wait, and gives the turn to the first that can run.
    pub(crate) fn wait(&mut self, state: State) -> Progress {
        self.tasks.set_state(self.current, state);
        self.choose_task()
    }

    /// Sleeps without leaving the turn, if no other task could take it before the deadline has passed.
    pub(crate) fn sleep_alone(&mut self, deadline: Time) -> bool {
        let is_alone = self.tasks.ready.is_empty()
            && self.tasks.awaiting_keys.is_empty()
            && self.host.patience(Some(deadline), false, false).is_none()
            && self.pacing.is_none_or(|pacing| !pacing.holds_every_wait)
            && self.tasks.first_sleeper().is_none_or(|(until, _)| until > deadline);
        let has_slept = is_alone && self.host.advance(Some(deadline), false).is_ok();
        if has_slept {
            self.tell(Event::Runs);
        }
        has_slept
    }

    /// Lets tasks run whose splits have come. The current task keeps the turn only if it is before them all.
    pub(crate) fn release(&mut self, released: Vec<TaskId>) -> Progress {
        if released.is_empty() {
            return Ok(());
        }
        for id in released {
            self.tasks.set_state(id, State::Ready);
        }
        self.wait(State::Ready)
    }

    /// Has the current task wait for a permit, behind all that wait already.
    pub(crate) fn wait_in_line(&mut self, permits: Rc<Watch>, span: Span) -> Progress {
        let ticket = permits.waiters.borrow().last_key_value().map_or(0, |((last, _), _)| last + 1);
        self.tell(Event::Waits { reason: WaitFor::Channel, span });
        self.wait(State::InLine(permits, ticket, self.user_place(span)))
    }

    pub(crate) fn choose_task(&mut self) -> Progress {
        loop {
            if let Some(id) = self.first_that_can_run() {
                self.give_turn_to(id);
                return Ok(());
            }
            self.move_clock()?;
        }
    }

    fn first_that_can_run(&mut self) -> Option<TaskId> {
        let reader = self.tasks.awaiting_keys.first_key_value().filter(|_| self.host.key_has_arrived());
        let candidates = reader.into_iter().chain(self.tasks.ready.first_key_value());
        candidates.min_by_key(|&(rank, _)| rank).or(self.tasks.served.first_key_value()).map(|(_, &id)| id)
    }

    fn give_turn_to(&mut self, id: TaskId) {
        self.current = id;
        self.tasks.bring_to_hand(Some(id));
        if let State::InLine(permits, ..) = &self.tasks.running.state {
            permits.take_permit();
        }
        self.tasks.set_state(id, State::Running);
        self.tell(Event::Runs);
    }

    fn move_clock(&mut self) -> Progress {
        let wants_key = !self.tasks.awaiting_keys.is_empty();
        let sleeper = self.tasks.first_sleeper();
        let deadline = sleeper.map(|(until, _)| until);
        self.note_slow_call(deadline, wants_key);
        let (deadline, wants_key) = self.without_blocking(deadline, wants_key)?;
        self.host.advance(deadline, wants_key).map_err(|halt| match halt {
            Halt::MaxTime => End::MaxTime,
            Halt::Idle if wants_key => End::OutOfKeys,
            Halt::Idle => End::Deadlock,
            Halt::Overflow => match sleeper.map(|(_, id)| &self.tasks[id].state) {
                Some(&State::Sleeping(_, place, _)) => End::Overflow(place),
                _ => unreachable!("only a deadline can overflow the clock"),
            },
        })?;
        while let Some((_, id)) = self.tasks.first_sleeper().filter(|&(until, _)| until == self.host.now) {
            self.tasks.set_state(id, State::Ready);
        }
        Ok(())
    }

    fn note_slow_call(&mut self, deadline: Option<Time>, wants_key: bool) {
        let is_paced = self.pacing.is_some_and(|pacing| pacing.holds_every_wait);
        let Some(patience) = self.host.patience(deadline, wants_key, is_paced) else { return };
        let slow =
            self.tasks.sleepers().find(|&(until, _, purpose)| purpose == Purpose::Arithmetic && until > patience);
        if let Some((until, place, _)) = slow.filter(|&(until, ..)| until < Time::END) {
            self.host.note_slow_call(&self.program.sources().excerpt(place), until);
        }
    }

    /// Starts a task for each statement of a `parallel`, and waits for them all.
    pub(crate) fn fork(&mut self, block: &'p Block, span: Span) -> Progress {
        if block.statements.is_empty() {
            return Ok(());
        }
        self.tell(Event::Waits { reason: WaitFor::Subtasks, span });
        let parent = Some(self.current);
        let mut subtasks = Vec::with_capacity(block.statements.len());
        for (index, statement) in block.statements.iter().enumerate() {
            let (rank, home) = (self.task().rank.child(index), Rc::clone(&self.task().frame));
            let id = self.tasks.add(Task::new(rank, parent, home, vec![Step::Execute(slice::from_ref(statement))]));
            self.tasks.set_state(id, State::Ready);
            self.tell_about(id, Event::Began { parent, span: statement.span });
            subtasks.push(Some(id));
        }
        self.wait(State::AwaitsSubtasks(subtasks, block.statements.len()))
    }

    /// The current task has no steps left.
    pub(crate) fn end_task(&mut self) -> Progress {
        if self.task().parent.is_none() {
            let status = if let Value::Number(result) = self.pop() { whole(result) } else { None };
            self.tell(Event::Ended);
            return Err(End::Returned(status.unwrap_or(STATUS_OTHER)).into());
        }
        let (parent, others) = self.remove_current();
        if others == 0 {
            self.tasks.set_state(parent, State::Ready);
        }
        self.choose_task()
    }

    /// Ends the current task for the jump at `span`, and cancels its siblings. Its parent goes on with the jump.
    pub(crate) fn leave_parallel(&mut self, span: Span) {
        let by = self.current;
        let mut cancelled = Vec::new();
        let mut pending = vec![self.parent_of_current()];
        while let Some(id) = pending.pop() {
            if let State::AwaitsSubtasks(subtasks, _) = self.tasks.set_state(id, State::Running) {
                let subtasks = subtasks.into_iter().flatten().filter(|&subtask| subtask != by);
                pending.extend(subtasks.inspect(|&subtask| cancelled.push(subtask)));
            }
        }
        for id in cancelled {
            self.tell_about(id, Event::Cancelled { by, span });
            let task = self.tasks.remove(id);
            let (frame, blocks) = task.open_blocks();
            blocks.for_each(|block| self.forget_locals(block, frame));
        }
        let (parent, _) = self.remove_current();
        self.give_turn_to(parent);
    }

    fn parent_of_current(&self) -> TaskId {
        self.tasks.running.parent.expect("no jump leaves the first task")
    }

    /// Removes a subtask that has ended. Gives its parent, and how many subtasks that still waits for.
    fn remove_current(&mut self) -> (TaskId, usize) {
        self.tell(Event::Ended);
        let parent = self.parent_of_current();
        let task = self.tasks.remove(self.current);
        let State::AwaitsSubtasks(subtasks, living) = &mut self.tasks[parent].state else { return (parent, 0) };
        subtasks[task.rank.index()] = None;
        *living -= 1;
        (parent, *living)
    }
}
