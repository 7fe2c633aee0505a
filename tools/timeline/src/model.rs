//! What a picture shows, whatever its format. All text here is plain, and has no control characters.

use stopwatch_frontend::source::{FileId, Location, Sources, Span};
use stopwatch_rtlib::time::Time;

use crate::text::printable;

/// A recorded run.
#[derive(Debug)]
pub struct Timeline<'p> {
    pub(crate) sources: &'p Sources,
    /// The files whose text the items may point at.
    pub(crate) files: Vec<FileId>,
    /// From top to bottom.
    pub(crate) lanes: Vec<Lane>,
    pub(crate) end: Time,
    pub(crate) summary: String,
    pub(crate) cut_short: bool,
}

/// The sections of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Tasks,
    Watches,
    Boxes,
    World,
}

/// One task or watch, or several from the same text that follow one another.
#[derive(Debug)]
pub(crate) struct Lane {
    pub(crate) section: Section,
    pub(crate) label: String,
    pub(crate) place: Option<Span>,
    /// How many tasks it is nested in.
    pub(crate) depth: usize,
    /// In the order in which they begin.
    pub(crate) items: Vec<Item>,
    /// For a watch, its state whenever that changes, in order.
    pub(crate) readings: Vec<Reading>,
}

/// The state of a watch from one moment on.
#[derive(Debug)]
pub(crate) struct Reading {
    pub(crate) at: Time,
    pub(crate) value: Time,
    pub(crate) runs: bool,
    pub(crate) splits: u64,
}

/// A bar, or a mark at one moment.
#[derive(Debug)]
pub(crate) struct Item {
    pub(crate) kind: Kind,
    /// What happens during a prelude call is one row below that call's bar.
    pub(crate) row: usize,
    pub(crate) from: Time,
    pub(crate) to: Time,
    /// What it is, in a few words.
    pub(crate) title: String,
    /// What to write on it: the first of these that fits.
    pub(crate) labels: Vec<String>,
    /// What else there is to say, or nothing.
    pub(crate) note: String,
    /// The text behind it.
    pub(crate) places: Vec<Span>,
    pub(crate) cause: Option<Cause>,
    /// When a sleep is to end, even if it is cut off before.
    pub(crate) due: Option<Time>,
    /// Whether the run ends during it.
    pub(crate) is_unfinished: bool,
}

/// Where a cancellation comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cause {
    pub(crate) lane: usize,
    pub(crate) row: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// From a task's beginning to its end.
    Task,
    Sleep,
    /// For a key, for splits or for ever.
    Wait,
    Parallel,
    PreludeCall,
    /// The rest of a sleep that was cancelled.
    Unslept,
    /// A `return`, `break` or `continue` that cancels tasks.
    Jump,
    Cancelled,
    Running,
    /// One value of a box.
    Holds,
    Split,
    Output,
    Key,
    Fault,
}

impl Kind {
    /// Its class in a style sheet, and its category in a trace.
    pub(crate) fn name(self) -> &'static str {
        self.words().0
    }

    /// What a legend says of it.
    pub(crate) fn meaning(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Task => ("task", "task"),
            Self::Sleep => ("sleep", "sleeps"),
            Self::Wait => ("wait", "waits"),
            Self::Parallel => ("parallel", "waits for its tasks"),
            Self::PreludeCall => ("call", "prelude call"),
            Self::Unslept => ("unslept", "sleep cut off"),
            Self::Jump => ("jump", "cancels others"),
            Self::Cancelled => ("cancelled", "is cancelled"),
            Self::Running => ("running", "watch runs"),
            Self::Holds => ("holds", "box holds"),
            Self::Split => ("split", "split"),
            Self::Output => ("output", "output"),
            Self::Key => ("key", "key"),
            Self::Fault => ("fault", "fault"),
        }
    }

    pub(crate) fn is_mark(self) -> bool {
        matches!(self, Self::Jump | Self::Cancelled | Self::Split | Self::Output | Self::Key | Self::Fault)
    }
}

impl Section {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Tasks => "Tasks",
            Self::Watches => "Watches",
            Self::Boxes => "Boxes",
            Self::World => "Keys and output",
        }
    }
}

impl Lane {
    pub(crate) fn new(section: Section, label: String, place: Option<Span>) -> Self {
        Self { section, label, place, depth: 0, items: Vec::new(), readings: Vec::new() }
    }

    pub(crate) fn rows(&self) -> usize {
        self.items.iter().map(|item| item.row + 1).max().unwrap_or(1)
    }
}

impl Item {
    /// An item of no length yet, with its title for a label.
    pub(crate) fn new(kind: Kind, at: Time, title: String, place: Span) -> Self {
        let (labels, note) = (vec![title.clone()], String::new());
        let (row, cause, due, is_unfinished) = Default::default();
        Self { kind, row, from: at, to: at, title, labels, note, places: vec![place], cause, due, is_unfinished }
    }

    /// Its exact times.
    pub(crate) fn times(&self) -> String {
        let Self { from, to, .. } = self;
        if from == to { format!("at {from} s") } else { format!("from {from} s to {to} s ({} s)", Time(to.0 - from.0)) }
    }
}

impl Timeline<'_> {
    /// A sentence on how and when the run ended.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// Whether the run was stopped for having too many events.
    pub fn is_cut_short(&self) -> bool {
        self.cut_short
    }

    /// The names of the user's files.
    pub(crate) fn title(&self) -> String {
        let names = self.files.iter().filter(|&&file| file != FileId::PRELUDE).map(|&file| self.sources.name(file));
        printable(&names.collect::<Vec<_>>().join(", "))
    }

    /// `file:line:column`.
    pub(crate) fn position(&self, place: Span) -> String {
        let Location { line, column } = self.sources.location(place);
        format!("{}:{line}:{column}", printable(self.sources.name(place.file)))
    }
}
