//! The observer of a run: the timeline's recorder, and beside it a count of the output at each moment.

use stopwatch_frontend::Program;
use stopwatch_interp::{Event, Observer, TaskId};
use stopwatch_rtlib::time::Time;
use stopwatch_timeline::{Recorder, Settings};

pub(crate) struct Witness<'p> {
    pub(crate) recorder: Recorder<'p>,
    /// The UTF-16 units of output after each moment that has some.
    pub(crate) written: Vec<(Time, usize)>,
}

impl<'p> Witness<'p> {
    pub(crate) fn new(program: &'p Program) -> Self {
        Self { recorder: Recorder::new(program, Settings::default()), written: Vec::new() }
    }
}

impl Observer for Witness<'_> {
    fn observe(&mut self, now: Time, task: TaskId, event: Event) {
        if let Event::Writes { character, .. } = event {
            let before = self.written.last().map_or(0, |&(_, units)| units);
            self.written.pop_if(|&mut (time, _)| time == now);
            self.written.push((now, before + character.len_utf16()));
        }
        self.recorder.observe(now, task, event);
    }

    fn has_seen_enough(&self) -> bool {
        self.recorder.has_seen_enough()
    }

    fn follows_the_prelude(&self) -> bool {
        self.recorder.follows_the_prelude()
    }
}
