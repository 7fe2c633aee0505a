//! Random programs as a newcomer writes them: the prelude's arithmetic, boxes, cells, arrays, loops, readers and races.
//!
//! Every loop is counted, or runs beside a task that ends it. A *small* program keeps its numbers small enough for the
//! interpreter to step through the prelude's text. The others use numbers around each size at which a word runs out.

mod expressions;
mod instant;
mod statements;

use fastrand::Rng;
use stopwatch_frontend::number::Number;

use super::{SECOND, number};
use crate::case::{Case, Keys, Literal};

/// What the code at some place can use.
#[derive(Clone, Default)]
struct Scope {
    numbers: Vec<String>,
    /// Boxes and cells.
    places: Vec<String>,
    /// Each with its length.
    arrays: Vec<(String, u32)>,
    watches: Vec<String>,
    channels: Vec<String>,
    /// Functions `(place, number)`.
    helpers: Vec<String>,
    /// How often it may run.
    runs: u32,
    depth: u32,
}

struct Writer {
    rng: Rng,
    lines: Vec<String>,
    names: u32,
    is_small: bool,
    is_instant: bool,
    /// Of a hundred constants, how many are fractions, and how many are large.
    fractions: u32,
    large: u32,
    /// Of a hundred places, how many are cells.
    cells: u32,
    with_faults: bool,
    line_limit: usize,
}

pub(super) fn generate(seed: u64, is_instant: bool) -> Case {
    let mut rng = Rng::with_seed(seed);
    let is_small = rng.u32(0..100) < 35;
    let mut one_of = |choices: &[u32]| choices[rng.usize(..choices.len())];
    let (fractions, large, cells) = (one_of(&[0, 0, 5, 30]), one_of(&[0, 5, 5, 25]), one_of(&[0, 30, 100]));
    let (large, with_faults) = (if is_small { 0 } else { large }, rng.u32(0..100) < 15);
    let (lines, names, line_limit) = Default::default();
    let mut writer =
        Writer { rng, lines, names, is_small, is_instant, fractions, large, cells, with_faults, line_limit };
    let origin = writer.origin();
    writer.program(origin);
    let keys = writer.keys(origin);
    let max_time = writer.chance(15).then(|| number(origin + writer.moment()));
    let literal = match is_small {
        true => Literal::Interpreted,
        false if writer.chance(4) => Literal::Compiled,
        false => Literal::Unused,
    };
    Case { lines: writer.lines, keys, max_time, with_prelude: true, literal }
}

impl Writer {
    /// Where the action starts: sometimes near the moment from which specialised functions are not entered, or near the end.
    fn origin(&mut self) -> u128 {
        match self.rng.u32(0..20) {
            0 => (1 << 125) - self.moment().min(1 << 100),
            1 => Number::NANOS_LIMIT - 1 - self.moment().min(1 << 100),
            2 => self.rng.u128(..1 << 70),
            _ => 0,
        }
    }

    /// A length of time that often ends in the middle of some call.
    fn moment(&mut self) -> u128 {
        let bits = self.rng.u32(
            2..if self.is_instant {
                5
            } else if self.large > 0 {
                70
            } else {
                14
            },
        );
        self.rng.u128(..1 << bits) * SECOND + if self.chance(25) { SECOND / 2 } else { 0 }
    }

    fn program(&mut self, origin: u128) {
        let mut scope = Scope { runs: 1, ..Scope::default() };
        for _ in 0..self.rng.u32(0..4) {
            self.declaration(&mut scope);
        }
        for _ in 0..self.rng.u32(0..3) {
            self.helper(&mut scope);
        }
        self.line("Main() {");
        if origin > 0 {
            self.line(format!("sleep {}", number(origin)));
        }
        // No pass can know this number, or any that is made from it.
        self.line("unknown = wait in");
        scope.numbers.push("unknown".to_owned());
        for _ in 0..self.rng.u32(1..5) {
            self.declaration(&mut scope);
        }
        if self.is_instant && self.chance(80) {
            self.channels(&mut scope);
        }
        for _ in 0..self.rng.u32(1..3) {
            self.line_limit = self.lines.len() + 14;
            if !scope.channels.is_empty() && self.chance(70) {
                self.traffic(&scope);
            } else if self.chance(45) {
                self.tasks(&scope);
            } else {
                self.repetition(&scope);
            }
        }
        for channel in &scope.channels {
            self.line(format!("times(3, (_i) {{ println(timeout(0, () {{ return receive({channel}) }}, 99)) }})"));
        }
        for place in &scope.places {
            self.line(format!("println(get({place}))"));
        }
        self.line("}");
    }

    fn helper(&mut self, scope: &mut Scope) {
        let [name, place, amount] = ["f", "p", "x"].map(|stem| self.name(stem));
        let mut inner = Scope { runs: 25, depth: 1, ..scope.clone() };
        inner.places.push(place.clone());
        inner.numbers.push(amount.clone());
        self.line(format!("{name}({place}, {amount}) {{"));
        self.line_limit = self.lines.len() + 8;
        self.statements(&mut inner);
        let result = self.kept(&inner);
        self.line(format!("return {result}"));
        self.line("}");
        scope.helpers.push(name);
    }

    /// The first key is there at once. Numerals follow, with what may stand between them and what may not.
    fn keys(&mut self, origin: u128) -> Keys {
        let mut text = String::from(char::from(self.rng.u8(1..=9)));
        for _ in 0..self.rng.u32(0..12) {
            text += &match self.rng.u32(0..30) {
                0 => "0".repeat(self.rng.usize(55..70)) + "12.5",
                1 => format!("+{}", self.constant()),
                2 => format!(".{:0>11}", self.rng.u32(..1000)),
                3 if self.with_faults => self.one_of(&["-5", "1e3", "x", "+", "1.2.3", "\0", "é", "3+"]).to_owned(),
                _ => self.constant(),
            };
            text += self.one_of(&[" ", " ", "\n", "\n", "\r\n", ", ", ";", "\t", "\u{a0}", "\u{feff}"]);
        }
        if self.chance(75) {
            return Keys::Piped(text);
        }
        let mut at = 0;
        let mut arrival = |writer: &mut Self, key| {
            let now = number(at);
            at = at.max(origin) + if writer.chance(20) { writer.moment() } else { 0 };
            (now, key)
        };
        Keys::Scripted(text.bytes().filter(u8::is_ascii).map(|key| arrival(self, key)).collect())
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
