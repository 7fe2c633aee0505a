//! Random programs that compute: one task, hot loops, and no run option, so that most can run untimed.
//!
//! Each program has an *edge*, a number at which some representation runs out, and its loops sweep across it. Every
//! expression has a known bound, and is reduced before it could use up the clock, so a fault comes only on purpose.

mod expressions;
mod loops;
mod statements;

use fastrand::Rng;
use stopwatch_frontend::number::Number;

use super::{SECOND, number};
use crate::case::{Case, Keys, Literal};

/// In nanoseconds. The likeliest stand several times.
const EDGES: [u128; 20] = [
    1000 * SECOND,
    (1 << 31) * SECOND,
    (1 << 32) * SECOND,
    // Its square is 2^63.
    3_037_000_500 * SECOND,
    1 << 62,
    1 << 63,
    1 << 63,
    1 << 63,
    1 << 64,
    (1 << 53) * SECOND,
    (1 << 60) * SECOND,
    (1 << 61) * SECOND,
    (1 << 62) * SECOND,
    (1 << 62) * SECOND,
    (1 << 63) * SECOND,
    (1 << 63) * SECOND,
    (1 << 63) * SECOND,
    (1 << 63) * SECOND,
    (1 << 64) * SECOND,
    (1 << 64) * SECOND,
];
/// More than the characters of any line of the input.
const LINE_LENGTH: u32 = 40;

/// An expression that gives a number, or a signed number, of at most this size.
#[derive(Clone)]
struct Term {
    text: String,
    bound: f64,
}

impl Term {
    fn new(text: impl Into<String>, bound: impl Into<f64>) -> Self {
        Self { text: text.into(), bound: bound.into() }
    }
}

/// A box, a cell or an array.
#[derive(Clone)]
struct Store {
    name: String,
    /// Of an array.
    length: Option<u32>,
    /// No larger number is put into it.
    bound: f64,
}

/// What the code at some place can use.
#[derive(Clone, Default)]
struct Scope {
    numbers: Vec<Term>,
    stores: Vec<Store>,
    signed_stores: Vec<Store>,
    /// Functions of two numbers. Neither those nor the result is over [`Writer::bound`].
    helpers: Vec<String>,
    /// Generators of random numbers.
    draws: Vec<String>,
    /// The innermost loop's count of turns so far, and how many it has in all.
    turn: Option<(String, u32)>,
    /// How often it may run.
    runs: u32,
    depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fractions {
    Never,
    /// For some turns in the middle of a loop.
    HalfWay,
    Throughout,
}

/// What the program does with watches of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Watches {
    Unused,
    /// No reading that is used can hold the prelude's time.
    AwayFromCalls,
    /// Some can, so the program must not run untimed.
    AcrossCalls,
}

struct Writer {
    rng: Rng,
    lines: Vec<String>,
    names: u32,
    /// In nanoseconds.
    edge: u128,
    fractions: Fractions,
    watches: Watches,
    /// Of a hundred boxes, how many are cells instead.
    cells: u32,
    /// Whether a fault is still to be planted.
    owes_fault: bool,
    /// The most lines of input that the program may take, if it reads in its loops.
    reads: Option<u32>,
    line_limit: usize,
}

pub(super) fn generate(seed: u64) -> Case {
    let mut rng = Rng::with_seed(seed);
    let fractions = [Fractions::Never, Fractions::HalfWay, Fractions::Throughout][[0, 0, 1, 1, 2][rng.usize(..5)]];
    // Only small fractions fit a word, so most loops on fractions keep near the edges of those.
    let edges = if fractions == Fractions::Throughout && rng.u32(..4) > 0 { &EDGES[..9] } else { &EDGES };
    let edge = edges[rng.usize(..edges.len())];
    let watches = match rng.u32(..10) {
        0..6 => Watches::Unused,
        6..9 => Watches::AwayFromCalls,
        _ => Watches::AcrossCalls,
    };
    let cells = [0, 0, 30, 100][rng.usize(..4)];
    let (owes_fault, reads) = (rng.u32(..100) < 20, (rng.u32(..100) < 25).then_some(0));
    let (lines, names, line_limit) = Default::default();
    let mut writer = Writer { rng, lines, names, edge, fractions, watches, cells, owes_fault, reads, line_limit };
    writer.program();
    let keys = Keys::Piped(writer.input());
    Case { lines: writer.lines, keys, max_time: None, with_prelude: true, literal: Literal::Unused }
}

impl Writer {
    fn program(&mut self) {
        let mut scope = Scope { runs: 1, ..Scope::default() };
        for _ in 0..self.rng.u32(0..3) {
            self.declaration(&mut scope);
        }
        if self.chance(35) {
            self.helper(&mut scope);
        }
        self.line("Main() {");
        if !self.owes_fault && self.chance(4) {
            // The prelude's time soon uses up the rest, but only in a timed run.
            let rest = self.edge.saturating_mul(self.rng.u128(1..200));
            self.line(format!("sleep {}", number(Number::NANOS_LIMIT - rest)));
        }
        // No pass can know this number, or any that is made from it.
        self.line("unknown = read_number()");
        scope.numbers.push(Term::new("unknown", 9));
        if self.reads.is_some() {
            self.line(format!("line = array({LINE_LENGTH})"));
        }
        for _ in 0..self.rng.u32(2..5) {
            self.declaration(&mut scope);
        }
        for _ in 0..if self.chance(25) { 2 } else { 1 } {
            self.line_limit = self.lines.len() + 14;
            self.hot_loop(&scope);
        }
        self.print_stores(&scope);
        self.line("}");
    }

    fn helper(&mut self, scope: &mut Scope) {
        let [name, first, second] = ["f", "x", "x"].map(|stem| self.name(stem));
        let mut inner = Scope { runs: loops::MAX_RUNS, depth: 1, ..scope.clone() };
        inner.numbers.extend([&first, &second].map(|name| Term::new(name, self.bound())));
        self.line(format!("{name}({first}, {second}) {{"));
        if self.chance(40) {
            let (condition, early) = (self.condition(&inner), self.value_within(&inner, self.bound()));
            self.line(format!("forsplits (watch, {condition}) {{ return {early} }}"));
        }
        if self.watches != Watches::Unused {
            self.use_of_watch(&mut inner);
        }
        let result = self.value_within(&inner, self.bound());
        self.line(format!("return {result}"));
        self.line("}");
        scope.helpers.push(name);
    }

    fn print_stores(&mut self, scope: &Scope) {
        for (stores, print) in [(&scope.stores, "println"), (&scope.signed_stores, "print_signed")] {
            for Store { name, length, .. } in stores {
                let index = self.name("i");
                self.line(match length {
                    Some(length) => format!("times({length}, ({index}) {{ {print}(get({name}({index}))) }})"),
                    None => format!("{print}(get({name}))"),
                });
            }
        }
    }

    /// A digit, and then a numeral on each line. Now and then there are too few.
    fn input(&mut self) -> String {
        let mut text = format!("{}\n", self.rng.u32(1..=9));
        let reads = self.reads.unwrap_or(0);
        for _ in 0..if self.chance(10) { reads / 2 } else { reads } {
            let sign = self.one_of(&["", "", "", "", "", "-", "-", "+", " "]);
            let numeral = if self.chance(15) { self.near_edge() } else { self.small() };
            text += &format!("{sign}{}{}", number(numeral), self.one_of(&["\n", "\n", "\n", "\r\n"]));
        }
        text
    }

    /// What most stores and parameters stay within: room for numbers on both sides of the edge.
    fn bound(&self) -> f64 {
        (4 * self.edge / SECOND) as f64
    }

    fn line(&mut self, text: impl Into<String>) {
        self.lines.push(text.into());
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(0..100) < percent
    }

    fn one_of(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }
}
