//! Tells the user whether a program can run untimed.

use stopwatch_frontend::source::{Sources, Span};

use crate::analysis::timing::{PreludeTime, Witness};

pub(crate) fn explain(time: PreludeTime, has_untimed_code: bool, sources: &Sources) -> (Option<Span>, String) {
    let PreludeTime::Seen(span, witness) = time else {
        let verdict = match time {
            PreludeTime::Instant => "always instant: with `use instant`, the prelude takes no time",
            PreludeTime::Absent => "can run untimed: it calls nothing in the prelude that takes time",
            _ if has_untimed_code => "can run untimed: nothing in it can tell how long the prelude takes",
            _ => "always timed: only an optimised build without `-g` or `--literal` has code for untimed runs",
        };
        return (None, verdict.to_owned());
    };
    let reason = match witness {
        Witness::Call(name) => format!("`{name}` runs tasks that can tell how long the prelude takes"),
        Witness::Parallel => "the tasks of this `parallel` can tell how long the prelude takes".to_owned(),
        Witness::Reading(start) => {
            let (file, line) = (sources.name(start.file), sources.location(start).line);
            format!(
                "this reading may be of the watch that {file}:{line} starts, which may run during a call of the prelude"
            )
        }
    };
    (Some(span), format!("always timed: {reason}"))
}
