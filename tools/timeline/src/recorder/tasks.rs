//! The lanes of tasks.
//!
//! A task that the prelude starts has no lane, except while it runs a function of the user's.

use std::mem;

use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::FunctionId;
use stopwatch_interp::{TaskId, WaitFor};
use stopwatch_rtlib::time::Time;

use super::{ItemId, LaneId, Recorder};
use crate::model::{Cause, Item, Kind, Lane, Section};

pub(super) struct Task {
    /// The nearest lane of an ancestor.
    outer_lane: Option<LaneId>,
    /// The row there of the prelude call that started it.
    outer_row: usize,
    /// Its line in its own lane, while it has one.
    life: Option<ItemId>,
    /// The lane that it had last.
    former_lane: Option<LaneId>,
    /// Its wait, and when that is due to end if it is a sleep.
    wait: Option<(ItemId, Option<Time>)>,
    context: Context,
    calls: Vec<Call>,
    has_cancelled: bool,
}

#[derive(Clone, Copy)]
struct Context {
    function: Option<FunctionId>,
    /// The innermost call whose text is shown.
    shown_call: Span,
    /// How many bars of prelude calls are open in the task's lane.
    row: usize,
}

struct Call {
    caller: Context,
    bar: Option<ItemId>,
    /// Whether the task has its lane only for this call.
    took_lane: bool,
}

/// Why a task's bars end before their work does.
#[derive(Clone, Copy)]
enum Cut {
    Cancelled,
    RunEnded,
}

impl Recorder<'_> {
    fn task(&mut self, id: TaskId) -> &mut Task {
        self.tasks.get_mut(&id).expect("the interpreter tells of a task's beginning first")
    }

    pub(super) fn nearest_lane(&self, id: TaskId) -> LaneId {
        let task = &self.tasks[&id];
        task.life.map(|life| life.lane).or(task.outer_lane).unwrap_or_default()
    }

    /// The text to show for something that a task does at `span`.
    pub(super) fn shown_place(&self, id: TaskId, span: Span) -> Span {
        if self.shows(span) { span } else { self.tasks[&id].context.shown_call }
    }

    pub(super) fn begin(&mut self, id: TaskId, parent: Option<TaskId>, span: Span) {
        let outer_lane = parent.map(|parent| self.nearest_lane(parent));
        let outer_row = parent.map(|parent| &self.tasks[&parent]).map_or(0, |parent| match parent.life {
            Some(_) => parent.context.row.saturating_sub(1),
            None => parent.outer_row,
        });
        let top_level = Context { function: None, shown_call: span, row: 0 };
        let context = Context { row: 0, ..parent.map_or(top_level, |parent| self.tasks[&parent].context) };
        let (life, former_lane, wait, calls, has_cancelled) = Default::default();
        self.tasks.insert(id, Task { outer_lane, outer_row, life, former_lane, wait, context, calls, has_cancelled });
        if self.shows(span) {
            self.take_lane(id, span);
        }
    }

    /// Gives a task the lane that an earlier task from the same text has left, or else a new one.
    fn take_lane(&mut self, id: TaskId, span: Span) {
        if !self.admit() {
            return;
        }
        let (outer, label) = (self.task(id).outer_lane, self.task_name(span));
        let lane = self.vacant.get_mut(&(outer, span)).and_then(|lanes| lanes.pop_first()).unwrap_or_else(|| {
            let depth = outer.map_or(0, |outer| self.lanes[outer].depth + 1);
            if let Some(outer) = outer {
                self.children[outer].push(self.lanes.len());
            }
            self.lanes.push(Lane { depth, ..Lane::new(Section::Tasks, label.clone(), Some(span)) });
            self.children.push(Vec::new());
            self.lanes.len() - 1
        });
        // The rest of a cancelled sleep gives way to the next task.
        if let Some(unslept) = self.lanes[lane].items.last_mut().filter(|item| item.kind == Kind::Unslept) {
            unslept.to = unslept.to.min(self.now);
        }
        let life = Item { labels: Vec::new(), ..self.item(Kind::Task, format!("task {label}"), span) };
        self.task(id).life = Some(self.put(lane, life));
    }

    fn leave_lane(&mut self, id: TaskId) {
        let task = self.task(id);
        let Some(life) = task.life.take() else { return };
        task.former_lane = Some(life.lane);
        let outer = task.outer_lane;
        let span = self.close(life).places[0];
        self.vacant.entry((outer, span)).or_default().insert(life.lane);
    }

    fn add_to_task(&mut self, id: TaskId, item: Item) -> Option<ItemId> {
        let task = self.task(id);
        let (lane, row) = (task.life?.lane, task.context.row);
        self.add(lane, Item { row, ..item })
    }

    pub(super) fn end(&mut self, id: TaskId) {
        self.leave_lane(id);
        self.tasks.remove(&id);
    }

    pub(super) fn wait(&mut self, id: TaskId, reason: WaitFor, span: Span) {
        if self.shows(span) {
            let bar = self.wait_bar(reason, span, self.tasks[&id].context.function);
            let due = if let WaitFor::Sleep(length) = reason { Some(Time(self.now.0 + length.0)) } else { None };
            self.task(id).wait = self.add_to_task(id, Item { due, ..bar }).map(|bar| (bar, due));
        }
    }

    pub(super) fn resume(&mut self, id: TaskId) {
        if let Some((bar, _)) = self.task(id).wait.take() {
            self.close(bar);
        }
    }

    pub(super) fn call(&mut self, id: TaskId, function: FunctionId, span: Span) {
        let caller = self.task(id).context;
        let mut call = Call { caller, bar: None, took_lane: false };
        let literal = &self.program.tree().functions[function];
        if !self.shows(literal.span) && self.shows(span) {
            call.bar = self.add_to_task(id, self.call_bar(span, function));
        } else if self.shows(literal.span) && self.task(id).life.is_none() {
            call.took_lane = true;
            self.take_lane(id, self.definition(function));
        }
        if call.bar.is_none() && self.task(id).calls.is_empty() {
            self.name_callee(id, function, span);
        }
        let row = caller.row + usize::from(call.bar.is_some());
        let context = Context { function: Some(function), shown_call: self.shown_place(id, span), row };
        self.task(id).context = context;
        self.task(id).calls.push(call);
    }

    /// A lane for a statement such as `f()` also names the function that `f` holds, if that is always the same.
    fn name_callee(&mut self, id: TaskId, function: FunctionId, call: Span) {
        let Some(life) = self.task(id).life.filter(|life| self.lanes[life.lane].place == Some(call)) else { return };
        let plain = self.task_name(call);
        let name = self.function_name(function).filter(|name| plain.split(['(', ' ']).next() != Some(name));
        let named = name.map_or_else(|| plain.clone(), |name| format!("{name}, as {plain}"));
        let label = &mut self.lanes[life.lane].label;
        *label = if life.index == 0 || *label == named { named } else { plain };
    }

    pub(super) fn leave_call(&mut self, id: TaskId) {
        let Some(call) = self.task(id).calls.pop() else { return };
        self.task(id).context = call.caller;
        if let Some(bar) = call.bar {
            let began = self.close(bar).from;
            // With `use instant` nearly all calls are such, and they would crowd out what the program does.
            let items = &mut self.lanes[bar.lane].items;
            if began == self.now && self.program.is_instant() && bar.index + 1 == items.len() {
                items.pop();
                self.events -= 1;
            }
        }
        if call.took_lane {
            self.leave_lane(id);
        }
    }

    pub(super) fn cancel(&mut self, id: TaskId, by: TaskId, span: Span) {
        let jump = self.shown_place(by, span);
        let cause = self.cause(by);
        if self.shows(span) && !mem::replace(&mut self.task(by).has_cancelled, true) {
            let note = "It leaves the `parallel`, and cancels the other tasks there.".into();
            self.add_to_task(by, Item { note, ..self.item(Kind::Jump, self.snippet(span), span) });
        }

        if let Some(life) = self.task(id).life {
            let mark = Item { cause: Some(cause), ..self.cancellation_mark(jump, !self.shows(span)) };
            self.add(life.lane, mark);
            let sleep = self.task(id).wait.and_then(|(bar, due)| Some((bar, due?)));
            if let Some((bar, due)) = sleep.filter(|&(_, due)| due > self.now) {
                let Item { title, labels, places, row, from, to, .. } = self.close(bar);
                // The shorter labels give the sleep's length, which is no longer that of the bar.
                let slept = Time(to.0 - from.0);
                let share = format!("{slept} of {} s", Time(due.0 - from.0));
                *labels = vec![format!("{title}, cut off"), format!("slept {share}"), share, format!("{slept} s")];
                let (title, place, row) = (format!("the rest of {title}"), places[0], *row);
                let note = format!("It would have ended at {due} s.");
                let rest = Item { to: due, row, note, labels: Vec::new(), ..self.item(Kind::Unslept, title, place) };
                self.put(life.lane, rest);
            }
            self.close_bars(id, Cut::Cancelled);
        }
        self.end(id);
    }

    /// The jump of a task with no lane comes from the function that it has just run, or else from the prelude call.
    fn cause(&self, by: TaskId) -> Cause {
        match self.tasks[&by] {
            Task { life: Some(life), context, .. } => Cause { lane: life.lane, row: context.row },
            Task { former_lane: Some(lane), .. } => Cause { lane, row: 0 },
            Task { outer_lane, outer_row, .. } => Cause { lane: outer_lane.unwrap_or_default(), row: outer_row },
        }
    }

    fn close_bars(&mut self, id: TaskId, cut: Cut) {
        let (note, is_unfinished) = match cut {
            Cut::Cancelled => ("It is cancelled.", false),
            Cut::RunEnded => ("It is unfinished when the run ends.", true),
        };
        let task = self.task(id);
        let (wait, calls) = (task.wait.take(), mem::take(&mut task.calls));
        for bar in calls.iter().filter_map(|call| call.bar).chain(wait.map(|(bar, _)| bar)) {
            let bar = self.close(bar);
            (bar.note, bar.is_unfinished) = (note.into(), is_unfinished);
        }
    }

    pub(super) fn close_unfinished_tasks(&mut self) {
        for id in self.tasks.keys().copied().collect::<Vec<_>>() {
            self.close_bars(id, Cut::RunEnded);
            self.leave_lane(id);
        }
    }

    /// The lanes, each followed by those nested in it.
    pub(super) fn task_lanes(&mut self) -> Vec<Lane> {
        let mut positions = vec![0; self.lanes.len()];
        let mut pending = Vec::from_iter((!self.lanes.is_empty()).then_some(0));
        for position in 0.. {
            let Some(lane) = pending.pop() else { break };
            positions[lane] = position;
            pending.extend(self.children[lane].iter().rev());
        }

        let mut lanes: Vec<_> = positions.iter().zip(mem::take(&mut self.lanes)).collect();
        lanes.sort_by_key(|&(position, _)| position);
        let mut lanes: Vec<_> = lanes.into_iter().map(|(_, lane)| lane).collect();
        for lane in &mut lanes {
            for item in &mut lane.items {
                item.cause = item.cause.map(|Cause { lane, row }| Cause { lane: positions[lane], row });
                item.to = item.to.min(self.now);
            }
            lane.items.retain(|item| item.kind != Kind::Unslept || item.from < item.to);
        }
        lanes
    }
}
