//! Hot loops, and the numbers that sweep across the edge as they turn.

use super::expressions::{constant, within};
use super::{Fractions, Scope, Term, Writer};
use crate::generate::{SECOND, number};

/// The most times that one statement may run.
pub(super) const MAX_RUNS: u32 = 200;

impl Writer {
    pub(super) fn hot_loop(&mut self, outer: &Scope) {
        let room = MAX_RUNS / outer.runs;
        let most = if outer.depth == 0 && self.chance(30) { 16 } else { room };
        let turns = self.rng.u32(most.div_ceil(4)..=most);
        let mut scope = Scope { runs: outer.runs * turns, depth: outer.depth + 1, ..outer.clone() };
        let [turn, index] = ["i", "j"].map(|stem| self.name(stem));
        let count = self.disguised(u128::from(turns) * SECOND, outer);
        let mut swept = None;
        let closing = match self.rng.u32(..10) {
            0..4 => {
                self.line(format!("times({count}, ({turn}) {{"));
                "})"
            }
            kind @ 4..7 => {
                let (step, low) = self.course(turns);
                let high = low + u128::from(turns - 1) * step;
                let (function, from, to) = if kind == 6 { ("for_down", high, low) } else { ("for", low, high) };
                let (start, step) = (self.disguised(from, outer), number(step));
                self.line(format!("{function}({start}, {}, {step}, ({index}) {{", number(to)));
                self.line(format!("var {turn} = div(distance({index}, {}), {step})", number(from)));
                swept = Some(Term::new(index, constant(high).bound));
                "})"
            }
            kind => {
                let maker = self.maker();
                self.line(format!("var {index} = {maker}(0)"));
                if kind == 9 {
                    let counter = self.name("w");
                    self.line(format!("var {counter} = watch"));
                    self.line(format!("forsplits ({counter}, {count}) {{"));
                    self.line(format!("split {counter}"));
                } else {
                    self.line(format!("while(() {{ return lt(get({index}), {count}) }}, () {{"));
                }
                self.line(format!("var {turn} = get({index})"));
                self.line(format!("increase({index}, 1)"));
                if kind == 9 { "}" } else { "})" }
            }
        };
        scope.numbers.push(Term::new(&turn, turns));
        scope.turn = Some((turn.clone(), turns));

        let swept = swept.unwrap_or_else(|| self.sweep(&turn, turns, &scope));
        let Term { text, bound } = self.with_fractions(swept, &turn, turns);
        let name = self.name("x");
        self.line(format!("var {name} = {text}"));
        scope.numbers.push(Term::new(name, bound));
        self.statements(&mut scope, 1..5);
        self.show_newest(&scope);
        self.line(closing);
    }

    /// A constant, mostly written so that no pass can know it.
    fn disguised(&mut self, nanos: u128, scope: &Scope) -> String {
        let is_hidden = scope.numbers.iter().any(|term| term.text == "unknown") && self.chance(65);
        if is_hidden { format!("add({}, div(unknown, 10))", number(nanos)) } else { number(nanos).to_string() }
    }

    /// A step, and a start from which one of so many steps lands on the edge or just beside it.
    fn course(&mut self, turns: u32) -> (u128, u128) {
        let is_whole = self.fractions != Fractions::Throughout;
        let step = match self.rng.u32(..6) {
            0 if !is_whole => 1,
            1..4 if !is_whole => self.fraction(),
            0..4 => SECOND,
            4 => self.rng.u128(2..8) * SECOND,
            _ => (self.edge / SECOND / u128::from(turns + 1)).max(1) * SECOND,
        };
        let below = step * u128::from(self.rng.u32(turns / 4..=3 * turns / 4));
        (step, self.near_edge().saturating_sub(below))
    }

    /// A number that depends on the turn, and is on both sides of the edge.
    fn sweep(&mut self, turn: &str, turns: u32, scope: &Scope) -> Term {
        let (step, low) = self.course(turns);
        let high = low + u128::from(turns) * step;
        let (bound, step_text) = (constant(high).bound, number(step));
        let text = match self.rng.u32(..10) {
            0..3 => format!("add({}, mul({turn}, {step_text}))", self.disguised(low, scope)),
            3 => format!("sub({}, mul({turn}, {step_text}))", self.disguised(high, scope)),
            // Up across the edge, and down again.
            4..6 => format!("sub({}, mul(distance(add({turn}, {turn}), {turns}), {step_text}))", number(high)),
            6 | 7 => {
                let (period, spike) = (self.rng.u32(2..20), constant(self.near_edge()));
                let text = format!("choose(eq(mod({turn}, {period}), 1), {}, {turn})", spike.text);
                return Term::new(text, spike.bound + f64::from(turns));
            }
            // It feeds on itself, so it is of any size up to the store's bound.
            _ if let Some(store) = self.rng.choice(&scope.stores) => {
                let place = self.place(store, scope);
                let factor =
                    if self.fractions == Fractions::Throughout { "2.5" } else { self.one_of(&["2", "3", "31"]) };
                let grown = Term::new(format!("add(mul(get({place}), {factor}), {turn})"), f64::MAX);
                return Term::new(format!("set({place}, {})", within(grown, store.bound).text), store.bound);
            }
            _ => return Term::new(format!("mul({turn}, {turn})"), turns * turns),
        };
        Term::new(text, bound)
    }

    /// The same, but with a fraction in some turns, if the program is of that kind.
    fn with_fractions(&mut self, swept: Term, turn: &str, turns: u32) -> Term {
        if self.fractions != Fractions::HalfWay {
            return swept;
        }
        let (from, fraction) = (self.rng.u32(turns / 4..=turns / 2), number(self.fraction()));
        let to = from + self.rng.u32(1..=turns / 3 + 1);
        let part = match self.rng.u32(..4) {
            0 => format!("mod(mul({turn}, {}), 1)", self.one_of(&["0.5", "0.25", "0.1"])),
            1 => format!("mul(eq({turn}, {from}), {fraction})"),
            _ => format!("choose(and(ge({turn}, {from}), lt({turn}, {to})), {fraction}, 0)"),
        };
        // Without the sweep, the number is a small one whose only trouble is its fraction.
        let whole = if self.chance(35) { Term::new(turn, turns) } else { swept };
        Term::new(format!("add({}, {part})", whole.text), whole.bound + 1.0)
    }
}
