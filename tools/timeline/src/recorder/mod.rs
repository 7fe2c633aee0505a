//! From the interpreter's events to lanes of bars and marks.

mod boxes;
mod snippets;
mod tasks;
mod watches;
mod words;
mod world;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use stopwatch_frontend::Program;
use stopwatch_frontend::source::{FileId, Span};
use stopwatch_interp::{BoxId, End, Event, Observer, Outcome, TaskId, WatchId};
use stopwatch_rtlib::time::Time;

use self::boxes::Boxes;
use self::snippets::Snippets;
use self::tasks::Task;
use self::watches::Watch;
use self::world::Stream;
use crate::Settings;
use crate::model::{Item, Kind, Lane, Timeline};

/// A run may also be endless without drawing anything, so it gets this many steps for each event that it may draw.
const STEPS_PER_EVENT: u64 = 1_000;
const FEWEST_STEPS: u64 = 10_000_000;

/// The index of a lane while it is being recorded.
type LaneId = usize;

#[derive(Clone, Copy)]
struct ItemId {
    lane: LaneId,
    index: usize,
}

/// The observer that makes a timeline, for a caller that drives the interpreter itself.
pub struct Recorder<'p> {
    program: &'p Program,
    snippets: Snippets<'p>,
    settings: Settings,
    now: Time,
    events: usize,
    steps: u64,
    /// The limit that stopped the run, in words.
    limit_reached: Option<String>,

    tasks: FxHashMap<TaskId, Task>,
    last_active: Option<TaskId>,
    lanes: Vec<Lane>,
    /// The lanes nested directly in each lane.
    children: Vec<Vec<LaneId>>,
    /// Lanes whose tasks have ended, by the lane around them and their text.
    vacant: FxHashMap<(Option<LaneId>, Span), BTreeSet<LaneId>>,
    watches: FxHashMap<WatchId, Watch>,
    boxes: BTreeMap<BoxId, Boxes>,
    keys: Stream,
    output: Stream,
}

impl Observer for Recorder<'_> {
    fn observe(&mut self, now: Time, task: TaskId, event: Event) {
        if self.has_seen_enough() {
            return;
        }
        self.now = now;
        self.last_active = Some(task);
        match event {
            Event::Began { parent, span } => self.begin(task, parent, span),
            Event::Ended => self.end(task),
            Event::Cancelled { by, span } => self.cancel(task, by, span),
            Event::Waits { reason, span } => self.wait(task, reason, span),
            Event::Runs => self.resume(task),
            Event::Calls { function, span } => self.call(task, function, span),
            Event::Returns => self.leave_call(task),
            Event::MakesWatch { watch, span } => self.make_watch(watch, span),
            Event::NamesWatch { watch, name } => self.name_watch(watch, name),
            Event::UsesWatch { watch, operator, reading, span } => {
                self.use_watch(watch, operator, reading, self.shown_place(task, span));
            }
            Event::MakesBox { boxes, value, span } => self.make_boxes(boxes, value, span),
            Event::NamesBox { boxes, name } => self.name_boxes(boxes, name),
            Event::SetsBox { boxes, index, value, span } => self.set_box(boxes, index, value, span),
            Event::Writes { character, span } if self.admit() => {
                self.output.push(now, character.into(), self.shown_place(task, span));
            }
            Event::TakesKey { code, span } if self.admit() => self.keys.push(now, code, self.shown_place(task, span)),
            _ => {}
        }

        self.steps += 1;
        let most = (self.settings.max_events.get() as u64).saturating_mul(STEPS_PER_EVENT).max(FEWEST_STEPS);
        if self.steps > most {
            self.limit_reached = Some(format!("{most} events, counting the turns and calls that are not drawn"));
        }
    }

    fn has_seen_enough(&self) -> bool {
        self.limit_reached.is_some()
    }

    fn follows_the_prelude(&self) -> bool {
        self.settings.expand_prelude
    }
}

impl<'p> Recorder<'p> {
    /// One that has heard nothing yet.
    pub fn new(program: &'p Program, settings: Settings) -> Self {
        Self {
            program,
            snippets: Snippets::new(program),
            settings,
            now: Time::ZERO,
            events: 0,
            steps: 0,
            limit_reached: None,
            tasks: FxHashMap::default(),
            last_active: None,
            lanes: Vec::new(),
            children: Vec::new(),
            vacant: FxHashMap::default(),
            watches: FxHashMap::default(),
            boxes: BTreeMap::new(),
            keys: Stream::default(),
            output: Stream::default(),
        }
    }

    /// The picture of what it has heard.
    pub fn finish(mut self, outcome: &Outcome) -> Timeline<'p> {
        if !self.has_seen_enough() {
            self.now = outcome.time;
            if let (End::Fault(fault, place), Some(task)) = (&outcome.end, self.last_active) {
                let mut mark = self.item(Kind::Fault, format!("error[{}]", fault.code().as_str()), *place);
                mark.note = fault.message();
                self.put(self.nearest_lane(task), mark);
            }
        }
        self.close_unfinished_tasks();

        let mut lanes = self.task_lanes();
        lanes.extend(self.watch_lanes());
        lanes.extend(self.box_lanes());
        lanes.extend(self.keys.key_lane().into_iter().chain(self.output.output_lane()));

        let sources = self.program.sources();
        let mut files: Vec<_> = sources.files().filter(|&file| file != FileId::PRELUDE).collect();
        if self.settings.expand_prelude {
            files.push(FileId::PRELUDE);
        }
        let (summary, cut_short) = (self.summary(&outcome.end), self.has_seen_enough());
        Timeline { sources, files, lanes, end: self.now, summary, cut_short }
    }

    /// Whether what happens in this text is drawn.
    fn shows(&self, span: Span) -> bool {
        self.settings.expand_prelude || !span.in_prelude()
    }

    /// Counts one more event, or stops the run if there is no room for it.
    fn admit(&mut self) -> bool {
        self.events += 1;
        if self.events > self.settings.max_events.get() {
            self.limit_reached = Some(format!("{} events", self.settings.max_events));
        }
        !self.has_seen_enough()
    }

    fn item(&self, kind: Kind, title: String, place: Span) -> Item {
        Item::new(kind, self.now, title, place)
    }

    /// Adds an item that counts as an event.
    fn add(&mut self, lane: LaneId, item: Item) -> Option<ItemId> {
        self.admit().then(|| self.put(lane, item))
    }

    fn put(&mut self, lane: LaneId, item: Item) -> ItemId {
        let items = &mut self.lanes[lane].items;
        items.push(item);
        ItemId { lane, index: items.len() - 1 }
    }

    /// Ends a bar now.
    fn close(&mut self, id: ItemId) -> &mut Item {
        let item = &mut self.lanes[id.lane].items[id.index];
        item.to = self.now;
        item
    }
}
