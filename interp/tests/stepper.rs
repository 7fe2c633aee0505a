//! A run that hands its waits to the caller.

use stopwatch_frontend::Program;
use stopwatch_frontend::source::Sources;
use stopwatch_interp::{End, Event, Observer, Pause, Stepper, TaskId};
use stopwatch_rtlib::host::{Host, Memory, Options};
use stopwatch_rtlib::time::Time;

/// Has seen enough after one event.
struct Impatient(u32);

impl Observer for Impatient {
    fn observe(&mut self, _: Time, _: TaskId, _: Event) {
        self.0 += 1;
    }

    fn has_seen_enough(&self) -> bool {
        self.0 > 0
    }

    fn follows_the_prelude(&self) -> bool {
        false
    }
}

/// The ends of the waits that are handed back, the output, and how the run ends. Each wait is passed in two parts.
fn run(source: &str, options: &str, real_clock: bool) -> (Vec<String>, String, End) {
    let mut sources = Sources::new(true);
    sources.add("a.sw", source.as_bytes());
    let program = Program::analyse(sources);
    let memory = Memory::new("").with_file("keys", "4 98");
    let options = Options::parse(&options.split_whitespace().map(str::as_bytes).collect::<Vec<_>>(), false).unwrap();
    let mut observer = Impatient(0);
    let host = Host::on(Box::new(memory.clone()), options).unwrap();
    let mut stepper = Stepper::new(&program, host, real_clock, &mut observer).unwrap();
    let mut waits = Vec::new();
    let end = loop {
        match stepper.run(3) {
            Pause::Busy => {}
            Pause::Waiting { until, .. } if waits.last() == Some(&until.unwrap()) => stepper.pass_time(Time::END),
            Pause::Waiting { until, .. } => {
                waits.push(until.unwrap());
                stepper.pass_time(Time(stepper.now().0 + 1));
            }
            Pause::Ended(outcome) => break outcome.end,
        }
    };
    drop(stepper);
    assert_eq!(observer.0, 1);
    (waits.iter().map(Time::to_string).collect(), memory.output(), end)
}

const RACE: &str = "Main() { parallel { do { sleep 1 out 97 } out wait in } sleep 2 return add(1, 2) }";

#[test]
fn under_the_real_clock_every_wait_is_handed_back() {
    let (waits, output, end) = run(RACE, "--keys keys", true);
    assert_eq!((waits.join(" ").as_str(), output.as_str(), end), ("1 4 6 9", "ab", End::Returned(3)));
}

#[test]
fn an_expression_goes_on_after_a_wait_within_it() {
    let source = "Main() { x = sleep 1 out wait in out add(x, sleep 96) forsplits (watch, sub(1, 1)) {} return x }";
    let (_, output, end) = run(source, "--keys keys", true);
    assert_eq!((output.as_str(), end), ("ba", End::Returned(1)));
}

#[test]
fn under_the_virtual_clock_only_a_live_key_is_waited_for() {
    assert_eq!(run(RACE, "--keys keys", false), (Vec::new(), "ab".into(), End::Returned(3)));
}

#[test]
fn a_wait_that_ends_the_run_is_not_waited_out() {
    let (waits, _, end) = run("Main() { sleep 100 }", "--max-time 5", true);
    assert_eq!((waits, end), (vec!["5.000000001".into()], End::MaxTime));
    assert_eq!(run("Main() { repeat {} }", "", true), (Vec::new(), String::new(), End::Deadlock));
    assert!(
        matches!(run("Main() { sleep 9e28 sleep 9e28 }", "", true), (waits, _, End::Overflow(_)) if waits.len() == 1)
    );
}
