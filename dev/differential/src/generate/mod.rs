//! Makes a random program from a seed.
//!
//! Every program ends, within some tens of thousands of steps. A loop either splits its own counter on each turn, or
//! sleeps at least one [unit](Generator::unit) on each turn beside a task that ends it after a bounded sleep.
//! Durations are small multiples of that unit, so ties are common whatever the size of the numbers.

mod closures;
mod computing;
mod everyday;
mod loops;
mod numbers;
mod scope;
mod statements;
mod tasks;

use fastrand::Rng;
use stopwatch_frontend::number::Number;

use crate::case::{Case, Keys, Literal};
use scope::{Bounded, Helper, Scope};

const SECOND: u128 = Number::NANOS_PER_UNIT;

/// What every program may call. The shrinker drops what a failure does not need.
const TOOLS: &str = include_str!("tools.sw");

/// The sorts of program.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Kind {
    /// Written straight in watches and tasks
    Watches,
    /// The prelude's boxes, cells and readers among racing tasks
    Everyday,
    /// Hot loops in one task, which can mostly run untimed
    Computing,
    /// With `use instant`: everyday ones that also have channels and texts, and some that compute. No seed chooses these
    Instant,
}

/// The program for `seed`, with its input. Unless a kind is given, the seed chooses that too.
pub(crate) fn generate(seed: u64, kind: Option<Kind>) -> Case {
    let by_seed = match seed % 8 {
        0 | 2 | 4 => Kind::Watches,
        1 | 5 => Kind::Everyday,
        _ => Kind::Computing,
    };
    match kind.unwrap_or(by_seed) {
        Kind::Watches => of_watches(seed),
        Kind::Everyday => everyday::generate(seed, false),
        Kind::Computing => computing::generate(seed),
        Kind::Instant => {
            let mut case =
                if seed.is_multiple_of(8) { computing::generate(seed) } else { everyday::generate(seed, true) };
            case.lines.insert(0, "use instant".to_owned());
            Case { literal: Literal::Unused, ..case }
        }
    }
}

fn of_watches(seed: u64) -> Case {
    let mut generator = Generator::new(seed);
    for _ in 0..generator.rng.u32(0..3) {
        generator.step_function();
    }
    for _ in 0..generator.rng.u32(0..4) {
        generator.arithmetic_function();
    }
    for _ in 0..generator.rng.u32(0..2) {
        generator.maker_function();
    }
    let origin = generator.origin();
    generator.main(origin);
    let keys = generator.keys(origin);
    let max_time = generator.chance(12).then(|| {
        let units = generator.size(6000);
        number(origin + generator.near(units))
    });
    let with_prelude = generator.with_prelude;
    Case { lines: generator.lines, keys, max_time, with_prelude, literal: Literal::Unused }
}

struct Generator {
    rng: Rng,
    lines: Vec<String>,
    names: u32,
    /// The nanoseconds of which most durations are multiples.
    unit: u128,
    with_prelude: bool,
    with_faults: bool,
    /// Once the program has this many lines, only simple statements follow.
    line_limit: usize,
    /// Functions `(w, period)` whose every call does the same to the clock and the watch.
    steps: Vec<String>,
    /// Isolated functions `(period, count, span, any)` that give a number.
    arithmetic: Vec<Helper>,
    /// Functions `(w, period)` that give a closure.
    makers: Vec<Helper>,
}

impl Generator {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let unit = match rng.u32(0..20) {
            0..8 => SECOND,
            8..10 => SECOND / 4,
            10 => SECOND / 10,
            11 => 1,
            12 => rng.u128(2..3 * SECOND),
            13 => 1_000_003 * SECOND,
            14 => (1 << rng.u32(52..65)) + rng.u128(0..2),
            15 => ((1 << 64) / SECOND / rng.u128(1..500)) * SECOND,
            16 | 17 => (1 << rng.u32(48..65)) * SECOND,
            18 => 10_u128.pow(rng.u32(20..31)) + rng.u128(0..2),
            _ => 10_u128.pow(rng.u32(31..34)),
        };
        Self {
            lines: TOOLS.lines().map(|line| line.trim().to_owned()).filter(|line| !line.is_empty()).collect(),
            names: 0,
            unit,
            with_prelude: rng.u32(0..100) < 12,
            with_faults: rng.u32(0..100) < 15,
            line_limit: 0,
            steps: Vec::new(),
            arithmetic: Vec::new(),
            makers: Vec::new(),
            rng,
        }
    }

    /// Where the action starts: often just short of a moment at which some representation of the clock runs out.
    fn origin(&mut self) -> u128 {
        let edge = match self.rng.u32(0..24) {
            0 => 1 << 63,
            1 | 2 => 1 << 64,
            3 => (1 << 60) * SECOND,
            4 => (1 << self.rng.u32(62..65)) * SECOND,
            5 => Number::NANOS_LIMIT,
            _ => return 0,
        };
        let units = self.size(20_000);
        u128::saturating_sub(edge, self.unit * u128::from(units))
    }

    fn main(&mut self, origin: u128) {
        self.line("Main() {");
        // No pass can know this number, or any that is made from it.
        self.line("key = wait in");
        let mut scope = Scope::new(6000);
        scope.numbers.push("key".to_owned());
        scope.counts.push(Bounded::new("key", 9));
        let (period, count, factor) = (self.name("p"), self.name("n"), self.size(200));
        self.line(format!("{period} = scale({}, key)", number(self.unit)));
        self.line(format!("{count} = scale({factor}, key)"));
        scope.periods.push(period);
        scope.counts.push(Bounded::new(&count, 9 * factor));
        if self.chance(10) {
            self.choosing_loop();
        }
        if origin > 0 {
            self.line(format!("sleep {}", number(origin)));
        }
        for _ in 0..self.rng.u32(1..4) {
            self.allow_lines(70);
            self.line("do {");
            self.block(&scope, |this, scope| {
                for _ in 0..this.rng.u32(0..4) {
                    this.declaration(scope);
                }
                match this.rng.u32(0..12) {
                    0..5 => this.meeting(scope),
                    5 => this.uniform_loop(scope),
                    6 | 7 => this.calculations(scope),
                    8 if this.with_prelude => this.prelude_control(scope),
                    8 => this.varied_loop(scope),
                    _ => this.statements(scope, 6),
                }
            });
            self.line("}");
        }
        if self.chance(30) {
            let status = self.any(&scope);
            self.line(format!("return {status}"));
        }
        self.line("}");
    }

    /// The first key is from 1 to 9, and is there at once.
    fn keys(&mut self, origin: u128) -> Keys {
        let first = self.rng.u8(1..=9);
        if self.chance(65) {
            let more = (0..self.rng.u32(0..30)).map(|_| self.rng.lowercase());
            return Keys::Piped(std::iter::once(char::from(first)).chain(more).collect());
        }
        let mut script = vec![(Number::ZERO, first)];
        let mut at = origin;
        for _ in 0..self.rng.u32(0..12) {
            let gap = self.size(1500);
            at += self.near(gap - 1);
            script.push((number(at), self.rng.u8(b'a'..=b'z')));
        }
        Keys::Scripted(script)
    }

    fn line(&mut self, text: impl Into<String>) {
        self.lines.push(text.into());
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn allow_lines(&mut self, count: usize) {
        self.line_limit = self.lines.len() + count;
    }

    fn has_room(&self, scope: &Scope) -> bool {
        self.lines.len() < self.line_limit && scope.depth < 6
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(0..100) < percent
    }

    fn choose<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        self.rng.choice(items).cloned()
    }

    /// From 1 to `most`, and small more often than an even choice would be.
    fn size(&mut self, most: u32) -> u32 {
        let cap = most >> self.rng.u32(0..=most.max(1).ilog2() / 2 + 1);
        self.rng.u32(1..=cap.max(1))
    }
}

/// The number with this many steps, or the largest one.
fn number(nanos: u128) -> Number {
    Number::from_nanos(nanos.min(Number::NANOS_LIMIT - 1)).expect("it is in range")
}
