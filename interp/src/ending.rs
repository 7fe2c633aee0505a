//! The ways in which a run ends, and their reports.

use std::iter;

use stopwatch_frontend::fault::Fault;
use stopwatch_frontend::source::{Location, Span};
use stopwatch_frontend::syntax::Operator;
use stopwatch_rtlib::host::{Ending, Wait};
use stopwatch_rtlib::status;

use crate::expressions::number;
use crate::machine::Machine;
use crate::task::{Purpose, State};

/// Why a run ended. A span is in the user's files.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// `Main` returned a value that stands for this status.
    Returned(u8),
    /// A task waits for a key that will never come, and no other can go on.
    OutOfKeys,
    /// The clock would have passed `--max-time`.
    MaxTime,
    /// A task ran into a fault.
    Fault(Fault, Span),
    /// This sleep would have taken the clock past its end.
    Overflow(Span),
    /// Every task waits for another.
    Deadlock,
    /// More was alive than the language allows.
    OutOfMemory,
    /// The observer had seen enough.
    Stopped,
    /// The program has errors, and was not started.
    Refused,
}

impl Machine<'_, '_> {
    /// Has the host report the end, and gives the exit status.
    pub(crate) fn finish(&mut self, end: &End) -> u8 {
        let sources = self.program.sources();
        match end {
            End::Returned(status) => self.host.finish(Ending::Status(*status)),
            End::OutOfKeys => {
                let call = self.tasks.first_reader().and_then(|reader| match reader.state {
                    State::AwaitsKey(call) => call,
                    _ => None,
                });
                self.host.finish_out_of_keys(call.map(|call| sources.excerpt(call)).as_deref())
            }
            End::Stopped => self.host.finish(Ending::Status(0)),
            End::Refused => self.host.finish(Ending::Status(status::FAILURE)),
            End::MaxTime => self.host.finish(Ending::MaxTime),
            End::OutOfMemory => self.host.finish(Ending::OutOfMemory),
            End::Overflow(span) => self.report_overflow(*span),
            End::Deadlock => self.report_deadlock(),
            End::Fault(fault, span) => self.host.finish(Ending::Fault {
                code: fault.code().as_str(),
                message: &fault.message(),
                help: fault.help(),
                place: &sources.excerpt(*span),
            }),
        }
    }

    /// Every sleeper is past the end of the clock by now. Which is first depends on the steps in which an engine takes
    /// the prelude's calls, so the report names each place that could be.
    fn report_overflow(&mut self, first: Span) -> u8 {
        let sources = self.program.sources();
        let is_own_sleep = |place: &Span| sources.text(place.file)[place.range()] == *Operator::Sleep.keyword();
        let (own_sleeps, calls): (Vec<_>, Vec<_>) =
            self.tasks.sleepers().map(|(_, place, _)| place).partition(is_own_sleep);
        let mut others: Vec<_> = own_sleeps.into_iter().take(1).chain(calls).filter(|&place| place != first).collect();
        others.sort_by_key(|place| (sources.name(place.file), place.start));
        others.dedup();

        let mut place = sources.excerpt(first);
        for other in others {
            let (name, Location { line, column }) = (sources.name(other.file), sources.location(other));
            place += &format!("note: another task would overflow too, at {name}:{line}:{column}\n");
        }
        match self.tasks.sleepers().next().map(|(.., purpose)| purpose) {
            Some(Purpose::Arithmetic) => self.host.finish_with_overflow_in_call(&place),
            _ => self.host.finish(Ending::Overflow { place: &place }),
        }
    }

    fn report_deadlock(&mut self) -> u8 {
        let mut stuck = Vec::new();
        for task in self.tasks.iter() {
            match &task.state {
                State::AwaitsSplits(goal, span) => {
                    stuck.push((&task.rank, *span, Some((number(goal.watch.splits()), number(goal.splits)))));
                }
                State::InLine(_, _, span) => stuck.push((&task.rank, *span, Wait::FOR_A_CHANNEL)),
                State::AwaitsCancellation(span) => stuck.push((&task.rank, *span, None)),
                _ => {}
            }
        }
        stuck.sort_by_key(|&(rank, ..)| rank);

        let sources = self.program.sources();
        let places: Vec<_> = stuck.iter().take(Wait::SHOWN).map(|&(_, span, _)| sources.excerpt(span)).collect();
        let places = places.iter().map(String::as_str).chain(iter::repeat(""));
        let waits: Vec<_> = stuck.iter().zip(places).map(|(&(.., splits), place)| Wait { place, splits }).collect();
        self.host.finish(Ending::Deadlock(&waits))
    }
}
