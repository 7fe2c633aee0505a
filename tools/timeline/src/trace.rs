//! The Chrome trace format: a process for each section, and a thread for each lane.

use serde_json::{Value, json};
use stopwatch_rtlib::time::Time;

use crate::model::{Item, Kind, Timeline};

/// Viewers count nanoseconds in 64 bits, so a longer run is scaled down by a power of ten.
const LONGEST: u128 = 10_u128.pow(18);
/// Viewers read a fraction of a microsecond through a double, which keeps every nanosecond only up to here.
const LONGEST_EXACT: u128 = 10_u128.pow(15);

/// How the run's times become the trace's nanoseconds.
#[derive(Clone, Copy)]
struct Ruler {
    scale: u128,
    step: u128,
}

impl Ruler {
    fn for_run(Time(end): Time) -> Self {
        let scale = 10_u128.pow((end / LONGEST).checked_ilog10().map_or(0, |power| power + 1));
        Self { scale, step: if end / scale < LONGEST_EXACT { 1 } else { 1000 } }
    }

    /// Only moments are rounded, never lengths, so slices that touch or nest still do.
    fn place(self, Time(moment): Time) -> u128 {
        moment / self.scale / self.step * self.step
    }
}

pub(crate) fn render(timeline: &Timeline<'_>) -> String {
    let ruler @ Ruler { scale, .. } = Ruler::for_run(timeline.end);
    let scale_note = if scale > 1 { format!(" (1 s here is {scale:e} s)") } else { String::new() };

    // One more process holds the summary, since viewers do not show a trace's other data.
    let mut events = vec![
        json!({"ph": "M", "name": "process_name", "pid": 1, "tid": 1, "args": {"name": timeline.title()}}),
        json!({"ph": "i", "s": "p", "name": timeline.summary, "pid": 1, "tid": 1, "ts": micros(ruler.place(timeline.end))}),
    ];
    for (index, lane) in timeline.lanes.iter().enumerate() {
        let (pid, tid) = (lane.section as usize + 2, index + 10);
        let mut describe =
            |name, args| events.push(json!({"ph": "M", "name": name, "pid": pid, "tid": tid, "args": args}));
        if index == 0 || timeline.lanes[index - 1].section != lane.section {
            describe("process_name", json!({"name": format!("{}{scale_note}", lane.section.title())}));
            describe("process_sort_index", json!({"sort_index": pid}));
        }
        describe("thread_name", json!({"name": format!("{}{}", "· ".repeat(lane.depth.min(32)), lane.label)}));
        describe("thread_sort_index", json!({"sort_index": tid}));

        // What was never slept lies outside its task, and the slices of a thread must nest.
        let items = lane.items.iter().filter(|item| item.kind != Kind::Unslept);
        events.extend(items.map(|item| event(timeline, item, ruler, (pid, tid))));
    }

    let events: Vec<_> = events.iter().map(Value::to_string).collect();
    let about = json!({"summary": timeline.summary, "cut_short": timeline.cut_short, "scale": scale.to_string()});
    format!("{{\"otherData\":{about},\"traceEvents\":[\n{}\n]}}\n", events.join(",\n"))
}

fn event(timeline: &Timeline<'_>, item: &Item, ruler: Ruler, (pid, tid): (usize, usize)) -> Value {
    let [from, to] = [item.from, item.to].map(|moment| ruler.place(moment));
    let mut event = json!({
        "name": item.title, "cat": item.kind.name(), "pid": pid, "tid": tid, "ts": micros(from),
        // Strings, since a JSON number would not keep a time exact.
        "args": {"from": item.from.to_string(), "to": item.to.to_string(), "place": timeline.position(item.places[0])},
    });
    if item.kind.is_mark() {
        (event["ph"], event["s"]) = (json!("i"), json!("t"));
    } else {
        (event["ph"], event["dur"]) = (json!("X"), micros(to - from));
    }
    if !item.note.is_empty() {
        event["args"]["note"] = json!(item.note);
    }
    event
}

fn micros(nanos: u128) -> Value {
    if nanos.is_multiple_of(1000) { json!((nanos / 1000) as u64) } else { json!(nanos as f64 / 1000.0) }
}
