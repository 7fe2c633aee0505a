//! The picture as data, for a page that lays it out at its own width and plays it.
//!
//! A time is a string of nanoseconds, since JSON's numbers cannot hold one. A place is a range of bytes.

use serde_json::{Value, json};
use stopwatch_frontend::source::Span;
use stopwatch_rtlib::time::Time;

use crate::axis::Axis;
use crate::model::{Item, Lane, Reading, Timeline};

impl Timeline<'_> {
    /// The lanes and the axis, in a form that is a contract with the playground of the same version.
    #[doc(hidden)]
    pub fn scene(&self) -> Value {
        let moments = self.lanes.iter().flat_map(|lane| &lane.items).flat_map(|item| [item.from, item.to]);
        let axis = Axis::new(moments, self.end);
        let stretches = axis.stretches.iter().map(|stretch| {
            let (start, end) = (axis.fraction(stretch.from), axis.fraction(stretch.to));
            json!({"from": time(stretch.from), "to": time(stretch.to), "start": start, "end": end})
        });
        json!({
            "end": time(self.end),
            "cutShort": self.cut_short,
            "stretches": Value::from_iter(stretches),
            "lanes": Value::from_iter(self.lanes.iter().map(lane)),
        })
    }
}

fn lane(lane: &Lane) -> Value {
    json!({
        "section": lane.section.title(),
        "label": lane.label,
        "place": lane.place.map(place),
        "depth": lane.depth,
        "rows": lane.rows(),
        "items": Value::from_iter(lane.items.iter().map(item)),
        "readings": Value::from_iter(lane.readings.iter().map(reading)),
    })
}

fn item(item: &Item) -> Value {
    json!({
        "kind": item.kind.name(),
        "meaning": item.kind.meaning(),
        "isMark": item.kind.is_mark(),
        "isUnfinished": item.is_unfinished,
        "due": item.due.map(time),
        "row": item.row,
        "from": time(item.from),
        "to": time(item.to),
        "title": item.title,
        "labels": item.labels,
        "note": item.note,
        "places": Value::from_iter(item.places.iter().copied().map(place)),
        "cause": item.cause.map(|cause| json!({"lane": cause.lane, "row": cause.row})),
    })
}

fn reading(&Reading { at, value, runs, splits }: &Reading) -> Value {
    json!({"at": time(at), "value": time(value), "runs": runs, "splits": splits})
}

fn time(time: Time) -> String {
    time.0.to_string()
}

fn place(span: Span) -> Value {
    json!({"from": span.start, "to": span.end})
}

#[cfg(test)]
mod tests {
    use stopwatch_frontend::Program;
    use stopwatch_frontend::source::Sources;
    use stopwatch_rtlib::host::Options;

    use super::*;
    use crate::Settings;

    #[test]
    fn a_watch_has_a_reading_for_each_change() {
        let mut sources = Sources::new(false);
        sources.add("a.sw", b"Main() { sleep 1 w = watch start w sleep 2 split w sleep 3 stop w stop w sleep 4 }");
        let program = Program::analyse(sources);
        let scene = Timeline::record(&program, Options::default(), Settings::default()).unwrap().scene();
        assert_eq!(scene["end"], "10000000000");
        let expected = json!([
            {"at": "1000000000", "value": "0", "runs": false, "splits": 0},
            {"at": "1000000000", "value": "0", "runs": true, "splits": 0},
            {"at": "3000000000", "value": "2000000000", "runs": true, "splits": 1},
            {"at": "6000000000", "value": "5000000000", "runs": false, "splits": 1},
        ]);
        assert_eq!(scene["lanes"][1]["readings"], expected);
    }
}
