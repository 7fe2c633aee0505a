//! What bars and marks say.

use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::FunctionId;
use stopwatch_interp::{End, WaitFor};

use super::Recorder;
use super::snippets::SNIPPET_COLUMNS;
use crate::model::{Item, Kind};
use crate::text::{clipped, printable};

impl Recorder<'_> {
    pub(super) fn snippet(&self, span: Span) -> String {
        self.snippets.of(span)
    }

    /// A function's text, from its name on if it has one.
    pub(super) fn definition(&self, function: FunctionId) -> Span {
        let tree = self.program.tree();
        let literal = &tree.functions[function];
        literal.name.map_or(literal.span, |name| tree.names[name].span.to(literal.span))
    }

    /// What to call a task: a `do` is known by what it holds.
    pub(super) fn task_name(&self, span: Span) -> String {
        let text = self.snippet(span);
        match text.strip_prefix("do { ") {
            Some(body) if body != "}" => body.strip_suffix(" }").unwrap_or(body).to_owned(),
            _ => text,
        }
    }

    pub(super) fn function_name(&self, function: FunctionId) -> Option<String> {
        let tree = self.program.tree();
        tree.functions[function].name.map(|name| clipped(&printable(&tree.names[name].text), SNIPPET_COLUMNS))
    }

    fn line(&self, span: Span) -> String {
        let line = self.program.sources().location(span).line;
        if span.in_prelude() { format!("prelude line {line}") } else { format!("line {line}") }
    }

    pub(super) fn wait_bar(&self, reason: WaitFor, span: Span, function: Option<FunctionId>) -> Item {
        let text = self.snippet(span);
        let (kind, labels) = match reason {
            WaitFor::Sleep(length) if text == format!("sleep {length}") => {
                (Kind::Sleep, vec![text, format!("{length} s"), length.to_string()])
            }
            WaitFor::Sleep(length) => {
                let seconds = format!("{length} s");
                (Kind::Sleep, vec![format!("{text} ({seconds})"), format!("sleeps {seconds}"), seconds, text])
            }
            WaitFor::Key => (Kind::Wait, vec!["waits for a key".into(), text, "waits".into()]),
            WaitFor::Channel => (Kind::Wait, vec!["waits for a channel".into(), "waits".into()]),
            WaitFor::Splits(watch, count) => {
                let name = self.watch_name(watch);
                let title = format!("waits for split {count} of {name}");
                (Kind::Wait, vec![title, format!("waits for {name}"), "waits".into()])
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
