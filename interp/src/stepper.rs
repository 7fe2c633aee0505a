//! A run that hands control back instead of blocking, for a caller with an event loop.

use stopwatch_frontend::Program;
use stopwatch_rtlib::host::Host;
use stopwatch_rtlib::time::Time;

use crate::machine::{Machine, Progress};
use crate::{End, Observer, Outcome};

/// A run whose caller does the waiting. Its host must have the virtual clock.
pub struct Stepper<'p, 'o>(Machine<'p, 'o>);

/// Why a [`Stepper`] has handed control back.
#[derive(Clone, Debug)]
pub enum Pause {
    /// It has taken the steps that it was given.
    Busy,
    /// No task can run until [`Stepper::pass_time`].
    Waiting {
        /// When the wait ends, unless a live key ends it earlier.
        until: Option<Time>,
        /// Whether a task waits for a live key.
        wants_key: bool,
    },
    /// The run is over, and its host has made the report.
    Ended(Outcome),
}

/// How far the clock may move by itself.
#[derive(Clone, Copy)]
pub(crate) struct Pacing {
    /// Whether every wait is handed to the caller, and not only those for a live key.
    pub(crate) holds_every_wait: bool,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    Running,
    Waiting { until: Option<Time>, wants_key: bool },
    MayPass(Time),
}

impl<'p, 'o> Stepper<'p, 'o> {
    /// Nothing if the program is refused. An observer that has seen enough hears no more, and the run goes on.
    pub fn new(program: &'p Program, host: Host, real_clock: bool, observer: &'o mut dyn Observer) -> Option<Self> {
        let main = program.names().main.filter(|_| program.is_runnable())?;
        let mut machine = Machine::new(program, main, host, Some(observer));
        machine.pacing = Some(Pacing { holds_every_wait: real_clock, state: State::Running });
        Some(Self(machine))
    }

    /// The program's clock.
    pub fn now(&self) -> Time {
        self.0.host.now
    }

    /// Takes at most this many steps.
    pub fn run(&mut self, steps: u32) -> Pause {
        let result = match self.state() {
            State::Running => (0..steps).try_for_each(|_| self.0.step()),
            State::Waiting { .. } | State::MayPass(_) => self.0.choose_task(),
        };
        match (result.map_err(|end| *end), self.state()) {
            (Ok(()), _) => Pause::Busy,
            (Err(End::Stopped), State::Waiting { until, wants_key }) => Pause::Waiting { until, wants_key },
            (Err(End::Stopped), _) => {
                self.0.observer = None;
                Pause::Busy
            }
            (Err(end), _) => Pause::Ended(self.finish(end)),
        }
    }

    /// Lets the present wait last until `time`, or until its end if that is earlier. New keys arrive then.
    pub fn pass_time(&mut self, time: Time) {
        if let (State::Waiting { until, .. }, Some(pacing)) = (self.state(), &mut self.0.pacing) {
            pacing.state = State::MayPass(time.min(until.unwrap_or(Time(Time::END.0 - 1))).max(self.0.host.now));
        }
    }

    /// Ends the run, after the time that [`Stepper::pass_time`] has allowed.
    pub fn stop(mut self) -> Outcome {
        if let State::MayPass(time) = self.state() {
            self.0.host.now = time.min(self.0.host.quiet_until(false));
        }
        self.finish(End::Stopped)
    }

    fn state(&self) -> State {
        self.0.pacing.map_or(State::Running, |pacing| pacing.state)
    }

    fn finish(&mut self, end: End) -> Outcome {
        let status = self.0.finish(&end);
        Outcome { end, time: self.now(), status }
    }
}

impl Machine<'_, '_> {
    /// What to ask of the host in place of a deadline and a wish for a key, so that it does not block.
    /// It gives `End::Stopped` where the caller must wait first, and `choose_task` goes on from there.
    pub(crate) fn without_blocking(
        &mut self,
        deadline: Option<Time>,
        wants_key: bool,
    ) -> Progress<(Option<Time>, bool)> {
        let Some(pacing) = &mut self.pacing else { return Ok((deadline, wants_key)) };
        if let State::MayPass(time) = pacing.state {
            pacing.state = State::Running;
            return Ok((Some(time), false));
        }
        let (until, is_live) = self.host.foresee(deadline, wants_key);
        if is_live || pacing.holds_every_wait && until.is_some() {
            pacing.state = State::Waiting { until, wants_key: is_live };
            return Err(End::Stopped.into());
        }
        pacing.state = State::Running;
        Ok((deadline, wants_key))
    }
}
