//! The lanes of watches. A watch that the prelude makes for itself has none.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{NameId, Operator};
use stopwatch_interp::WatchId;
use stopwatch_rtlib::time::Time;

use super::Recorder;
use crate::model::{Item, Kind, Lane, Reading, Section};

const UNNAMED: &str = "watch";

pub(super) struct Watch {
    place: Span,
    /// The first variable that held it.
    name: Option<NameId>,
    made_at: Time,
    /// The steps of the run at which it was made and last used.
    first_step: u64,
    last_step: u64,
    splits: u64,
    /// Its latest bar and its reading at the start of that, while it runs.
    running: Option<(usize, Time)>,
    items: Vec<Item>,
    readings: Vec<Reading>,
}

impl Watch {
    fn note_reading(&mut self, at: Time, value: Time) {
        self.readings.push(Reading { at, value, runs: self.running.is_some(), splits: self.splits });
    }

    fn stop(&mut self, now: Time) {
        let Some((index, first)) = self.running.take() else { return };
        let bar = &mut self.items[index];
        let last = Time(first.0 + now.0 - bar.from.0);
        bar.to = now;
        bar.note = format!("Its reading goes from {first} to {last}.");
        bar.labels = vec![
            format!("runs from {first} to {last}"),
            format!("runs {first} to {last}"),
            format!("{first} → {last}"),
            format!("→{last}"),
        ];
    }
}

impl Recorder<'_> {
    pub(super) fn make_watch(&mut self, id: WatchId, place: Span) {
        if self.shows(place) && self.admit() {
            let (made_at, first_step, last_step) = (self.now, self.steps, self.steps);
            let (name, splits, running, items) = Default::default();
            let readings = vec![Reading { at: made_at, value: Time::ZERO, runs: false, splits }];
            let watch = Watch { place, name, made_at, first_step, last_step, splits, running, items, readings };
            self.watches.insert(id, watch);
        }
    }

    pub(super) fn name_watch(&mut self, id: WatchId, name: NameId) {
        if self.shows(self.program.tree().names[name].span)
            && let Some(watch) = self.watches.get_mut(&id)
        {
            watch.name.get_or_insert(name);
        }
    }

    pub(super) fn watch_name(&self, id: WatchId) -> String {
        let name = self.watches.get(&id).and_then(|watch| watch.name);
        name.map_or_else(|| UNNAMED.into(), |name| self.snippet(self.program.tree().names[name].span))
    }

    pub(super) fn use_watch(&mut self, id: WatchId, operator: Operator, reading: Time, place: Span) {
        let Some(watch) = self.watches.get_mut(&id) else { return };
        watch.last_step = self.steps;
        let (splits, index) = (watch.splits + 1, watch.items.len());
        let item = match operator {
            Operator::Start if watch.running.is_none() => {
                self.item(Kind::Running, format!("{} runs", self.watch_name(id)), place)
            }
            Operator::Split => Item {
                labels: vec![format!("split {splits}"), splits.to_string()],
                note: format!("It reads {reading}."),
                ..self.item(Kind::Split, format!("split {splits} of {}", self.watch_name(id)), place)
            },
            Operator::Stop if watch.running.is_some() => {
                watch.running.inspect(|&(bar, _)| watch.items[bar].places.push(place));
                watch.stop(self.now);
                return watch.note_reading(self.now, reading);
            }
            _ => return,
        };
        if self.admit()
            && let Some(watch) = self.watches.get_mut(&id)
        {
            match item.kind {
                Kind::Split => watch.splits = splits,
                _ => watch.running = Some((index, reading)),
            }
            watch.items.push(item);
            watch.note_reading(self.now, reading);
        }
    }

    /// A watch takes over the lane of an earlier one from the same text, if that is never used again.
    pub(super) fn watch_lanes(&mut self) -> Vec<Lane> {
        let mut ids: Vec<_> = self.watches.keys().copied().collect();
        ids.sort();
        let mut lanes: Vec<(String, Vec<Watch>)> = Vec::new();
        let mut last_steps: FxHashMap<_, BinaryHeap<Reverse<(u64, usize)>>> = FxHashMap::default();
        for id in ids {
            let name = self.watch_name(id);
            let Some(watch) = self.watches.remove(&id) else { continue };
            let earlier = last_steps.entry((watch.place, watch.name)).or_default();
            let lane = match earlier.peek() {
                Some(&Reverse((last_step, lane))) if last_step < watch.first_step => {
                    earlier.pop();
                    lanes[lane].1.iter_mut().rev().take(1).for_each(|former| former.stop(watch.made_at));
                    lane
                }
                _ => {
                    lanes.push((name, Vec::new()));
                    lanes.len() - 1
                }
            };
            earlier.push(Reverse((watch.last_step, lane)));
            lanes[lane].1.push(watch);
        }
        lanes.into_iter().map(|(name, watches)| self.watch_lane(name, watches)).collect()
    }

    fn watch_lane(&self, name: String, watches: Vec<Watch>) -> Lane {
        let label = if watches.len() > 1 { format!("{name} ({} in turn)", watches.len()) } else { name };
        let mut lane = Lane::new(Section::Watches, label, watches.first().map(|watch| watch.place));
        for mut watch in watches {
            watch.stop(self.now);
            lane.items.append(&mut watch.items);
            lane.readings.append(&mut watch.readings);
        }
        if lane.items.iter().any(|item| item.kind == Kind::Running) {
            lane.items.iter_mut().filter(|item| item.kind == Kind::Split).for_each(|split| split.row = 1);
        }
        lane
    }
}
