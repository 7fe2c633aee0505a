//! Uniform loops of 10^12 turns and more, which other tasks meet, against plain integer arithmetic.

use fastrand::Rng;
use stopwatch_frontend::number::Number;
use stopwatch_tests::{Engine, Input, Outcome, Setup, run};

const ONE: u128 = Number::NANOS_PER_UNIT;

/// Each takes `turns` turns. A turn runs `w` for `on`, rests for `off`, and then splits `w` twice.
const SPELLINGS: [&str; 4] = [
    "c = watch forsplits (c, turns) { start w sleep on stop w sleep off split w split c split w }",
    "forsplits (w, splits) { advance(w, on) sleep off split w split w }",
    "c = watch repeat {
         split c advance(w, on) advance(c, off) split w split w
         forsplits (watch, done(c, turns)) { return 0 }
     }",
    "c = watch forsplits (c, turns) {
         advance(w, if_else(on, () { return on }, () { return 0 })) sleep off
         var twice = watch forsplits (twice, 2) { split w split twice }
         split c
     }",
];

/// The numbers of one trial, in steps of 10^-9 except for the counts.
#[derive(Clone, Copy, Debug)]
struct Trial {
    on: u128,
    off: u128,
    turns: u128,
    /// A moment before the loop ends, which is often just where it does something.
    at: u128,
}

impl Trial {
    fn random(rng: &mut Rng) -> Self {
        let [on, off] = [(); 2].map(|()| if rng.bool() { rng.u128(1..1000) * ONE } else { rng.u128(1..10 * ONE) });
        let most = 10_u128.pow(rng.u32(13..20));
        let turns = rng.u128(10_u128.pow(12)..most);
        let phase = [0, on, on - 1, rng.u128(0..on + off)][rng.usize(..4)];
        Self { on, off, turns, at: rng.u128(1..turns) * (on + off) + phase }
    }

    fn period(self) -> u128 {
        self.on + self.off
    }

    fn end(self) -> u128 {
        self.turns * self.period()
    }

    fn phase(self) -> u128 {
        self.at % self.period()
    }

    fn reading(self) -> u128 {
        self.at / self.period() * self.on + self.phase().min(self.on)
    }

    fn input(self) -> String {
        [self.on, self.off, self.turns * ONE, self.at].map(|nanos| format!("{}\n", number(nanos))).concat()
    }
}

#[test]
fn a_reader_finds_the_watch_in_the_middle_of_a_turn() {
    check("sleep at seen = time w", |trial| [trial.reading(), trial.turns * trial.on, trial.end()]);
}

#[test]
fn a_task_that_stops_the_watch_takes_the_rest_of_that_run_from_it() {
    check("sleep at seen = stop w", |trial| {
        [trial.reading(), trial.turns * trial.on - trial.on.saturating_sub(trial.phase()), trial.end()]
    });
}

#[test]
fn a_task_that_starts_the_watch_adds_the_rest_of_that_pause_to_it() {
    check("sleep at seen = start w", |trial| {
        let gain = if trial.phase() < trial.on { 0 } else { trial.period() - trial.phase() };
        [trial.reading(), trial.turns * trial.on + gain, trial.end()]
    });
}

#[test]
fn a_task_that_waits_for_a_split_wakes_in_the_turn_that_makes_it() {
    check("forsplits (w, turns) {} seen = time clock", |trial| {
        [trial.turns.div_ceil(2) * trial.period(), trial.turns * trial.on, trial.end()]
    });
}

#[test]
fn a_cancelled_loop_stops_in_the_middle_of_a_turn() {
    check("sleep at seen = time w return 0", |trial| [trial.reading(), trial.reading(), trial.at]);
}

/// One trial of 10^19 turns that would end at 7 * 10^29 s.
const BEYOND_THE_CLOCK: &str = "1\n70000000000 5 10000000000000000000 9\n";

#[test]
fn max_time_stops_a_loop_at_the_exact_moment() {
    let limit = Some(number(1_234_567_890_123_456_789_012_345_678_901_234_567));
    for spelling in SPELLINGS {
        let outcome = optimised(&program(spelling, "sleep at seen = 0"), BEYOND_THE_CLOCK, limit);
        assert_eq!((outcome.status(), outcome.clock), (Some(124), limit), "{spelling}");
    }
}

#[test]
fn a_loop_past_the_end_of_the_clock_overflows_at_once() {
    for spelling in SPELLINGS {
        let outcome = optimised(&program(spelling, "sleep at seen = 0"), BEYOND_THE_CLOCK, None);
        assert_eq!(outcome.errors.first().map(|error| error.code.as_str()), Some("overflow"), "{spelling}");
    }
}

/// `expected` gives what `observer` assigns to `seen`, the watch's last reading, and the time that both tasks took.
fn check(observer: &str, expected: fn(Trial) -> [u128; 3]) {
    let mut rng = Rng::with_seed(observer.len() as u64);
    for spelling in SPELLINGS {
        let trials: Vec<_> = (0..50).map(|_| Trial::random(&mut rng)).collect();
        let input = trials.iter().fold(format!("{}\n", trials.len()), |input, trial| input + &trial.input());
        let outcome = optimised(&program(spelling, observer), &input, None);
        assert_eq!(outcome.status(), Some(0), "`{spelling}` {}:\n{}", outcome.ending, outcome.stderr);
        let output = String::from_utf8_lossy(&outcome.output);
        assert_eq!(output.lines().count(), trials.len());
        for (line, trial) in output.lines().zip(trials) {
            assert_eq!(
                line,
                expected(trial).map(|nanos| number(nanos).to_string()).join(" "),
                "`{spelling}`, {trial:?}"
            );
        }
    }
}

/// Reads a number of trials, and runs each. The loop is written first, so it wins ties with the observer.
fn program(spelling: &str, observer: &str) -> String {
    format!(
        "advance(w, by) {{ start w sleep by stop w }}
         done(w, count) {{ forsplits (w, count) {{ return 0 }} return 1 }}
         Main() {{
             times(read_number(), (i) {{
                 on = read_number() off = read_number() turns = read_number() at = read_number()
                 splits = add(turns, turns)
                 w = watch
                 clock = watch
                 var seen
                 looper() {{ {spelling} }}
                 both() {{ parallel {{ looper() do {{ {observer} }} }} }}
                 start clock
                 both()
                 last = time w
                 took = time clock
                 print(seen) out 32 print(last) out 32 println(took)
             }})
         }}"
    )
}

fn optimised(source: &str, input: &str, max_time: Option<Number>) -> Outcome {
    run(Engine::Optimised, source, &Setup { input: Input::Bytes(input.into()), max_time })
}

fn number(nanos: u128) -> Number {
    Number::from_nanos(nanos).expect("it is in range")
}
