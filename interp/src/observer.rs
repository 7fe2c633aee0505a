//! Watching a run from outside.

use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{FunctionId, NameId, Operator};
use stopwatch_rtlib::time::Time;

use crate::{BoxId, TaskId, WatchId};

/// Something that follows a run.
pub trait Observer {
    /// Hears that `event` has happened to `task`.
    fn observe(&mut self, now: Time, task: TaskId, event: Event);

    /// Whether the run should stop before its next step.
    fn has_seen_enough(&self) -> bool;

    /// Whether it must hear all that happens inside the prelude. If not, a call there may be just one sleep, and it
    /// hears of boxes, unless the program is literal.
    fn follows_the_prelude(&self) -> bool {
        true
    }
}

/// One thing that happens to a task. A span is the text that causes it, which may be in the prelude.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Event {
    /// It is made, for a statement of a `parallel` in `parent`, or for the whole program.
    Began { parent: Option<TaskId>, span: Span },
    /// It has ended by itself.
    Ended,
    /// It is cancelled, because the statement at `span` in the task `by` leaves a `parallel`.
    Cancelled { by: TaskId, span: Span },
    /// It begins to wait.
    Waits { reason: WaitFor, span: Span },
    /// It has the turn again, or for the first time.
    Runs,
    /// It enters a function.
    Calls { function: FunctionId, span: Span },
    /// It leaves the function that it entered last.
    Returns,
    /// It begins a turn of a loop.
    Turns,
    /// It makes a watch.
    MakesWatch { watch: WatchId, span: Span },
    /// It assigns a watch to a variable or a parameter.
    NamesWatch { watch: WatchId, name: NameId },
    /// It has applied `start`, `stop`, `split` or `time` to a watch.
    UsesWatch { watch: WatchId, operator: Operator, reading: Time, span: Span },
    /// It makes a box that holds a value, or with none an array.
    MakesBox { boxes: BoxId, value: Option<Time>, span: Span },
    /// It assigns a box, an array or an element of one to a variable or a parameter.
    NamesBox { boxes: BoxId, name: NameId },
    /// It puts a value into a box, or into an element of an array. The span is in the user's files.
    SetsBox { boxes: BoxId, index: usize, value: Time, span: Span },
    /// It writes a character.
    Writes { character: char, span: Span },
    /// It takes a key.
    TakesKey { code: u32, span: Span },
}

/// What a task waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WaitFor {
    /// The end of a sleep of this length.
    Sleep(Time),
    /// A key.
    Key,
    /// This many splits of a watch.
    Splits(WatchId, u128),
    /// Nothing: it can only be cancelled.
    Ever,
    /// The end of its subtasks.
    Subtasks,
    /// Room or a number in the channel of a program with `use instant`.
    Channel,
}
