//! What bars and marks say.

use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::FunctionId;
use stopwatch_interp::{End, WaitFor};
use stopwatch_rtlib::time::Time;

use super::Recorder;
use crate::model::{Item, Kind};
use crate::text::{clipped, printable};

/// The most columns of source in a title, and the most bytes that are read to fill them.
const SNIPPET_COLUMNS: usize = 60;
const SNIPPET_BYTES: usize = 1024;

impl Recorder<'_> {
    /// The start of some source, on one line and without comments.
    pub(super) fn snippet(&self, span: Span) -> String {
        let source = self.program.sources().text(span.file);
        let end = source.floor_char_boundary(span.range().end.min(span.range().start + SNIPPET_BYTES));
        let comments = self.program.tree().files.iter().find(|file| file.id == span.file).map(|file| &file.comments);
        let comments =
            comments.map_or(&[][..], |all| &all[all.partition_point(|comment| comment.start < span.start)..]);

        let (mut words, mut at) = (Vec::new(), span.range().start);
        for comment in comments.iter().map(|comment| comment.range()).take_while(|comment| comment.start < end) {
            words.extend(source[at..comment.start].split_whitespace());
            at = comment.end.min(end);
        }
        words.extend(source[at..end].split_whitespace());
        words.extend((end < span.range().end).then_some("…"));
        clipped(&printable(&words.join(" ")), SNIPPET_COLUMNS)
    }

    /// A function's text, from its name on if it has one.
    pub(super) fn definition(&self, function: FunctionId) -> Span {
        let tree = self.program.tree();
        let literal = &tree.functions[function];
        literal.name.map_or(literal.span, |name| tree.names[name].span.to(literal.span))
    }

    fn function_name(&self, function: FunctionId) -> Option<String> {
        let tree = self.program.tree();
        tree.functions[function].name.map(|name| self.snippet(tree.names[name].span))
    }

    fn line(&self, span: Span) -> String {
        let line = self.program.sources().location(span).line;
        if span.in_prelude() { format!("prelude line {line}") } else { format!("line {line}") }
    }

    pub(super) fn wait_bar(&self, reason: WaitFor, span: Span, function: Option<FunctionId>) -> Item {
        let text = self.snippet(span);
        let (kind, labels) = match reason {
            WaitFor::Sleep(length) if text == format!("sleep {length}") => {
                (Kind::Sleep, vec![text, length.to_string()])
            }
            WaitFor::Sleep(length) => (Kind::Sleep, vec![format!("{text} ({length} s)"), text, format!("{length} s")]),
            WaitFor::Key => (Kind::Wait, vec!["waits for a key".into(), text, "key?".into()]),
            WaitFor::Splits(watch, count) => {
                let name = self.watch_name(watch);
                (Kind::Wait, vec![format!("waits for split {count} of {name}"), format!("split {count}?")])
            }
            WaitFor::Subtasks => {
                let inside = function.and_then(|function| self.function_name(function));
                let labels = inside.map(|name| format!("parallel in {name}")).into_iter().chain(["parallel".into()]);
                (Kind::Parallel, labels.collect())
            }
            _ => (Kind::Wait, vec!["waits to be cancelled".into(), text]),
        };
        let title = labels[0].clone();
        Item { labels, ..self.item(kind, title, span) }
    }

    pub(super) fn call_bar(&self, call: Span, function: FunctionId) -> Item {
        let mut bar = self.item(Kind::PreludeCall, self.snippet(call), call);
        bar.labels.push(clipped(&bar.title, SNIPPET_COLUMNS / 3));
        if let Some(name) = self.function_name(function) {
            let stub = clipped(&name, 4);
            bar.labels.extend([name, stub]);
        }
        bar
    }

    /// `jump` is a statement, or the call of the prelude function that holds that statement.
    pub(super) fn cancellation_mark(&self, jump: Span, is_call: bool) -> Item {
        let text = self.snippet(jump);
        let short = if is_call { clipped(text.split('(').next().unwrap_or(&text), 12) } else { self.line(jump) };
        let labels = vec![format!("cancelled by {short}"), "cancelled".into()];
        Item { labels, ..self.item(Kind::Cancelled, format!("cancelled by {text}"), jump) }
    }

    pub(super) fn summary(&self, end: &End) -> String {
        let now = self.now;
        if let Some(limit) = &self.limit_reached {
            return format!("The run was stopped at {now} s, at the limit of {limit} (--max-events).");
        }
        match end {
            End::Returned(status) => format!("The program ends at {now} s with status {status}."),
            End::OutOfKeys => format!("The program ends at {now} s, since no more keys will come."),
            End::MaxTime => format!("The run was stopped at {now} s by --max-time."),
            End::Fault(fault, place) => {
                format!("The program stops at {now} s with error[{}] on {}.", fault.code().as_str(), self.line(*place))
            }
            End::Overflow(place) => {
                format!("The program stops at {now} s with error[overflow] on {}.", self.line(*place))
            }
            End::Deadlock => format!("The program stops at {now} s with error[deadlock]: every task is waiting."),
            End::OutOfMemory => format!("The program stops at {now} s with error[limit]: too much is alive at once."),
            _ => "The program was not run.".into(),
        }
    }
}

pub(super) fn output_mark(time: Time, text: &str, places: &[Span]) -> Item {
    let text = printable(text);
    let labels = [SNIPPET_COLUMNS, 18, 6].map(|columns| format!("\"{}\"", clipped(&text, columns)));
    let labels = labels.into_iter().chain([clipped(&text, 2)]).collect();
    Item { labels, places: places.into(), ..Item::new(Kind::Output, time, format!("writes \"{text}\""), places[0]) }
}

pub(super) fn key_mark(time: Time, code: u32, place: Span) -> Item {
    let (title, label) = match char::from_u32(code).map(|character| printable(&character.to_string())) {
        Some(text) => (format!("takes the key \"{text}\" ({code})"), format!("\"{text}\"")),
        None if code == stopwatch_rtlib::host::END_OF_INPUT => ("takes the end of the input".into(), "END".into()),
        None => (format!("takes the key {code}"), code.to_string()),
    };
    Item { labels: vec![label], ..Item::new(Kind::Key, time, title, place) }
}
