//! The picture. Each item carries its moments as fractions of the axis, from which the page's script zooms it.

use std::collections::BTreeSet;
use std::fmt::{self, Formatter};

use serde_json::{Value, json};
use stopwatch_frontend::source::Span;

use crate::axis::Axis;
use crate::model::{Cause, Item, Kind, Lane, Timeline};
use crate::text::{Markup, clipped, columns};

const STYLE: &str = include_str!("assets/picture.css");

// Sizes in pixels.
const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 16.0;
/// Where the axis starts and ends. The room after it is for the labels of the last marks.
const LEFT: f64 = 300.0;
const RIGHT: f64 = 820.0;
const ROW: f64 = 26.0;
const BAR: f64 = 20.0;
const NARROWEST_BAR: f64 = 2.0;
const INDENT: f64 = 14.0;
/// The width of a column of text, with a little to spare.
const COLUMN: f64 = 7.3;
/// From an item's moment to its label, which leaves room for a mark at that moment.
const PADDING: f64 = 9.0;
/// Where the line number of each lane ends.
const LINE_X: f64 = LEFT - 24.0;
/// The baseline of the axis's labels.
const AXIS_Y: f64 = 82.0;

/// Lanes that are nested deeper are not indented further.
const DEEPEST_INDENT: usize = 10;

pub(crate) struct Picture<'a> {
    timeline: &'a Timeline<'a>,
    axis: Axis,
    /// Where each lane begins, and where the last one ends.
    tops: Vec<f64>,
    bottom: f64,
}

impl<'a> Picture<'a> {
    pub(crate) fn new(timeline: &'a Timeline<'a>) -> Self {
        let (mut tops, mut bottom) = (Vec::new(), AXIS_Y + 10.0);
        for (index, lane) in timeline.lanes.iter().enumerate() {
            if index > 0 && timeline.lanes[index - 1].section != lane.section {
                bottom += ROW;
            }
            tops.push(bottom);
            bottom += lane.rows() as f64 * ROW;
        }
        let moments = timeline.lanes.iter().flat_map(|lane| &lane.items).flat_map(|item| [item.from, item.to]);
        Self { timeline, axis: Axis::new(moments, timeline.end), tops, bottom }
    }

    fn heading(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let title = clipped(&self.timeline.title(), 100);
        let class = if self.timeline.cut_short { "warning" } else { "quiet" };
        writeln!(f, r#"<text class="heading" x="{MARGIN}" y="27">{}</text>"#, Markup(&title))?;
        writeln!(f, r#"<text class="summary {class}" x="{MARGIN}" y="47">{}</text>"#, Markup(&self.timeline.summary))
    }

    fn ticks(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let stretches = self.axis.stretches.iter().map(|stretch| {
            let [start, end] = [stretch.from, stretch.to].map(|time| self.axis.fraction(time));
            json!({"start": start, "end": end, "label": stretch.label()})
        });
        writeln!(f, r#"<g class="ticks" data-stretches="{}">"#, Markup(&Value::from_iter(stretches).to_string()))?;
        let mut free_from = 0.0;
        for (time, label) in self.axis.ticks() {
            let (x, length) = (x_of(self.axis.fraction(time)), self.bottom - AXIS_Y - 4.0);
            let reach = (columns(&label) + 1) as f64 * COLUMN / 2.0;
            if x - reach < free_from {
                continue;
            }
            free_from = x + reach;
            write!(f, r#"<g transform="translate({x:.1})"><path d="M0 {}v{length}"/>"#, AXIS_Y + 4.0)?;
            writeln!(f, r#"<text y="{}">{label}</text></g>"#, AXIS_Y - 2.0)?;
        }
        writeln!(f, "</g>")
    }

    /// A band over each part of the axis that is not to scale. The page moves it as it does a bar.
    fn folds(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for [before, after] in self.axis.stretches.array_windows() {
            let [from, to] = [before.to, after.from].map(|time| self.axis.fraction(time));
            let (x, y) = (x_of(from), AXIS_Y - 28.0);
            write!(f, r#"<g class="item fold" transform="translate({x:.1} {y})" data-y="{y}""#)?;
            write!(f, r#" data-from="{from}" data-to="{to}" data-limit="{to}">"#)?;
            write!(f, r#"<rect width="{:.1}" height="{}"/>"#, x_of(to) - x, self.bottom - y)?;
            writeln!(f, r#"<text class="quiet" x="{PADDING}" y="12" data-needs="100">not to scale</text></g>"#)?;
        }
        Ok(())
    }

    /// Each lane's background and name, and the lines that show how tasks are nested.
    fn names(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let lanes = &self.timeline.lanes;
        writeln!(f, r#"<text class="line quiet" x="{LINE_X}" y="{}">line</text>"#, AXIS_Y + 4.0)?;
        // The middle of the latest lane at each depth.
        let mut ancestors: Vec<f64> = Vec::new();
        for (index, (lane, &top)) in lanes.iter().zip(&self.tops).enumerate() {
            if index == 0 || lanes[index - 1].section != lane.section {
                writeln!(f, r#"<text class="section" x="{MARGIN}" y="{}">{}</text>"#, top - 6.0, lane.section.title())?;
            }
            let (x, y) = (MARGIN + 6.0 + INDENT * lane.depth.min(DEEPEST_INDENT) as f64, top + ROW / 2.0);
            let (width, height) = (WIDTH - 2.0 * MARGIN, lane.rows() as f64 * ROW - 1.0);
            write!(f, r#"<g class="lane"{}>"#, Lines(self.timeline, lane.place.as_slice()))?;
            write!(f, r#"<rect x="{MARGIN}" y="{top}" width="{width}" height="{height}"/>"#)?;
            ancestors.truncate(lane.depth);
            if let Some(parent) = ancestors.last() {
                write!(f, r#"<path d="M{} {}V{y}h7"/>"#, x - 10.0, parent + 9.0)?;
            }
            ancestors.push(y);

            let line = lane.place.map(|place| self.timeline.sources.location(place).line.to_string());
            let line = line.unwrap_or_default();
            let label = clipped(&lane.label, ((LINE_X - 6.0 - x) / COLUMN) as usize - line.len());
            write!(f, r#"<text x="{x}" y="{}">{}"#, y + 4.0, Markup(&label))?;
            if let Some(place) = lane.place {
                write!(f, "<title>{}\n{}</title>", Markup(&lane.label), Markup(&self.timeline.position(place)))?;
            }
            writeln!(f, r#"</text><text class="line quiet" x="{LINE_X}" y="{}">{line}</text></g>"#, y + 4.0)?;
        }
        Ok(())
    }

    fn items(&self, f: &mut Formatter<'_>, is_wanted: fn(&Item) -> bool) -> fmt::Result {
        for (lane, &top) in self.timeline.lanes.iter().zip(&self.tops) {
            for (item, limit) in lane.items.iter().zip(self.label_limits(lane)) {
                if is_wanted(item) {
                    self.item(f, item, top + (item.row as f64 + 0.5) * ROW, limit)?;
                }
            }
        }
        Ok(())
    }

    /// How far along the axis each item's label may reach: to the end of its bar, or to the next item in its row.
    fn label_limits(&self, lane: &Lane) -> Vec<Option<f64>> {
        let mut next = vec![None; lane.rows()];
        let mut limits = Vec::with_capacity(lane.items.len());
        for item in lane.items.iter().rev() {
            limits.push(if item.kind.is_mark() { next[item.row] } else { Some(self.axis.fraction(item.to)) });
            if !item.labels.is_empty() {
                next[item.row] = Some(self.axis.fraction(item.from));
            }
        }
        limits.reverse();
        limits
    }

    fn item(&self, f: &mut Formatter<'_>, item: &Item, y: f64, limit: Option<f64>) -> fmt::Result {
        let (from, to) = (self.axis.fraction(item.from), self.axis.fraction(item.to));
        let x = x_of(from);
        write!(f, r#"<g class="item {}" transform="translate({x:.1} {y})""#, item.kind.name())?;
        write!(f, r#" data-y="{y}" data-from="{from}" data-to="{to}""#)?;
        if let Some(limit) = limit {
            write!(f, r#" data-limit="{limit}""#)?;
        }
        write!(f, "{}><title>{}\n{}", Lines(self.timeline, &item.places), Markup(&item.title), item.times())?;
        if !item.note.is_empty() {
            write!(f, "\n{}", Markup(&item.note))?;
        }
        write!(f, "\n{}</title>", Markup(&self.timeline.position(item.places[0])))?;

        if let Some(Cause { lane, row }) = item.cause {
            let origin = self.tops[lane] + (row as f64 + 0.5) * ROW - y;
            write!(f, r#"<path class="cause" d="M0 0V{origin}"/><circle cy="{origin}" r="3"/>"#)?;
        }
        shape(f, item.kind, (x_of(to) - x).max(NARROWEST_BAR))?;

        let room = limit.map_or(WIDTH - MARGIN, x_of) - x;
        let (mut shown, mut previous) = (false, f64::INFINITY);
        for label in &item.labels {
            let needs = (columns(label) as f64 * COLUMN + PADDING + 3.0).ceil();
            if needs < previous {
                let hidden = if shown || needs > room { r#" display="none""# } else { "" };
                write!(f, r#"<text x="{PADDING}" y="4" data-needs="{needs}"{hidden}>{}</text>"#, Markup(label))?;
                (shown, previous) = (shown || needs <= room, needs);
            }
        }
        writeln!(f, "</g>")
    }

    /// Each kind of item that the picture holds, with the place of its entry.
    fn legend(&self) -> Vec<(Kind, f64, f64)> {
        let kinds: BTreeSet<_> =
            self.timeline.lanes.iter().flat_map(|lane| &lane.items).map(|item| item.kind).collect();
        let (mut x, mut y) = (MARGIN, self.bottom + ROW);
        let entry = |kind: Kind| {
            let width = 44.0 + columns(kind.meaning()) as f64 * COLUMN;
            if x + width > WIDTH {
                (x, y) = (MARGIN, y + ROW);
            }
            x += width;
            (kind, x - width, y)
        };
        kinds.into_iter().filter(|&kind| kind != Kind::Task).map(entry).collect()
    }
}

impl fmt::Display for Picture<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let legend = self.legend();
        let height = legend.last().map_or(self.bottom, |&(_, _, y)| y) + ROW;
        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" class="timeline" role="img" width="{WIDTH}""#)?;
        write!(f, r#" height="{height}" viewBox="0 0 {WIDTH} {height}" data-left="{LEFT}" data-right="{RIGHT}""#)?;
        writeln!(f, r#" data-edge="{}" data-seconds="{}">"#, WIDTH - MARGIN, self.axis.seconds())?;
        let title = self.timeline.title();
        writeln!(f, "<desc>A timeline of {}. {}</desc>", Markup(&title), Markup(&self.timeline.summary))?;
        writeln!(f, "<style>\n{STYLE}</style>")?;
        writeln!(f, r#"<rect class="paper" width="{WIDTH}" height="{height}" rx="8"/>"#)?;
        self.heading(f)?;
        self.names(f)?;
        self.ticks(f)?;
        self.items(f, |item| !item.kind.is_mark())?;
        self.folds(f)?;
        self.items(f, |item| item.kind.is_mark())?;

        for (kind, x, y) in legend {
            let offset = if kind.is_mark() { 12.0 } else { 0.0 };
            write!(f, r#"<g class="legend {}" transform="translate({:.1} {y})">"#, kind.name(), x + offset)?;
            shape(f, kind, 20.0)?;
            writeln!(f, r#"<text class="quiet" x="{}" y="4">{}</text></g>"#, 26.0 - offset, kind.meaning())?;
        }
        writeln!(f, "</svg>")
    }
}

fn x_of(fraction: f64) -> f64 {
    LEFT + fraction * (RIGHT - LEFT)
}

/// The shape of an item that starts at the origin. Marks differ in form, so that colour is not needed to read them.
fn shape(f: &mut Formatter<'_>, kind: Kind, width: f64) -> fmt::Result {
    let path = match kind {
        Kind::Jump => "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
        Kind::Cancelled => "M-5-5 5 5M5-5-5 5",
        Kind::Split => "M0-6 5 0 0 6-5 0Z",
        Kind::Output => "M0-6 6 5H-6Z",
        Kind::Key => "M0 6 6-5H-6Z",
        Kind::Fault => "M-5-5H5V5H-5Z",
        _ => {
            let height = if kind == Kind::Task { 4.0 } else { BAR };
            return write!(f, r#"<rect y="{}" width="{width:.1}" height="{height}" rx="3"/>"#, -height / 2.0);
        }
    };
    write!(f, r#"<path d="{path}"/>"#)
}

/// The attribute that names the lines of some places, as the page's source pane does.
struct Lines<'a>(&'a Timeline<'a>, &'a [Span]);

impl fmt::Display for Lines<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let line = |&place: &Span| (place.file, self.0.sources.location(place).line);
        let lines: BTreeSet<_> = self.1.iter().map(line).collect();
        let names: Vec<_> = lines.iter().map(|(file, line)| format!("{file}-{line}")).collect();
        write!(f, r#" data-lines="{}""#, names.join(" "))
    }
}
