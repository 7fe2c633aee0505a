//! The lanes of boxes, with a bar for each value. An array has a lane for each element that is set.

use std::collections::BTreeMap;

use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::NameId;
use stopwatch_interp::BoxId;
use stopwatch_rtlib::time::Time;

use super::Recorder;
use crate::model::{Item, Kind, Lane, Section};

/// One box, or the boxes of one array.
pub(super) struct Boxes {
    place: Span,
    /// The first variable that held it.
    name: Option<NameId>,
    is_array: bool,
    made_at: Time,
    /// The steps of the run at which it was made and last set.
    first_step: u64,
    last_step: u64,
    changes: Vec<Change>,
}

struct Change {
    index: usize,
    at: Time,
    value: Time,
    place: Span,
}

impl Recorder<'_> {
    /// An array has no first `value`.
    pub(super) fn make_boxes(&mut self, id: BoxId, value: Option<Time>, place: Span) {
        if !(self.settings.boxes && self.shows(place)) {
            return;
        }
        let (is_array, made_at, first_step, last_step) = (value.is_none(), self.now, self.steps, self.steps);
        self.boxes
            .insert(id, Boxes { place, name: None, is_array, made_at, first_step, last_step, changes: Vec::new() });
        match value {
            Some(value) => self.set_box(id, 0, value, place),
            None => _ = self.admit(),
        }
    }

    pub(super) fn name_boxes(&mut self, id: BoxId, name: NameId) {
        if self.shows(self.program.tree().names[name].span)
            && let Some(boxes) = self.boxes.get_mut(&id)
        {
            boxes.name.get_or_insert(name);
        }
    }

    pub(super) fn set_box(&mut self, id: BoxId, index: usize, value: Time, place: Span) {
        if self.boxes.contains_key(&id)
            && self.admit()
            && let Some(boxes) = self.boxes.get_mut(&id)
        {
            boxes.last_step = self.steps;
            boxes.changes.push(Change { index, at: self.now, value, place });
        }
    }

    /// Boxes take over the lanes of the last ones from the same text, if those are never set again.
    pub(super) fn box_lanes(&self) -> Vec<Lane> {
        let mut successions: Vec<Vec<&Boxes>> = Vec::new();
        let mut latest = BTreeMap::new();
        for boxes in self.boxes.values() {
            let is_over =
                |&index: &usize| successions[index].last().is_some_and(|last| last.last_step < boxes.first_step);
            let index = latest.get(&(boxes.place, boxes.name)).copied().filter(is_over).unwrap_or(successions.len());
            successions.resize_with(successions.len().max(index + 1), Vec::new);
            successions[index].push(boxes);
            latest.insert((boxes.place, boxes.name), index);
        }
        successions.iter().flat_map(|succession| self.lanes_of(succession)).collect()
    }

    fn lanes_of(&self, succession: &[&Boxes]) -> Vec<Lane> {
        let mut lanes = BTreeMap::new();
        let ends = succession.iter().skip(1).map(|next| next.made_at).chain([self.now]);
        for (boxes, end) in succession.iter().zip(ends) {
            let name = self.snippet(boxes.name.map_or(boxes.place, |name| self.program.tree().names[name].span));
            for change in &boxes.changes {
                let label = if boxes.is_array { format!("{name}({})", change.index) } else { name.clone() };
                let bar = Item::new(Kind::Holds, change.at, format!("{label} holds {}", change.value), change.place);
                let lane =
                    lanes.entry(change.index).or_insert_with(|| Lane::new(Section::Boxes, label, Some(boxes.place)));
                if let Some(earlier) = lane.items.last_mut() {
                    earlier.to = earlier.to.min(change.at);
                }
                lane.items.push(Item { to: end, labels: vec![change.value.to_string()], ..bar });
            }
        }
        lanes.into_values().collect()
    }
}
