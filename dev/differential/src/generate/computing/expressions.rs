//! Constants and calculations, each with its bound.

use super::{Fractions, Scope, Store, Term, Writer};
use crate::generate::{SECOND, number};

/// No result is larger, so that some thousands of them fit into the clock.
const LARGEST: f64 = 1e24;

/// The same, or its remainder if it could be over `bound`.
pub(super) fn within(term: Term, bound: f64) -> Term {
    if term.bound <= bound {
        return term;
    }
    let modulus = bound.floor().max(1.0);
    Term::new(format!("mod({}, {modulus:.0})", term.text), modulus)
}

pub(super) fn constant(nanos: u128) -> Term {
    Term::new(number(nanos).to_string(), nanos.div_ceil(SECOND) as f64)
}

fn call(function: &str, a: &Term, b: &Term, bound: f64) -> Term {
    Term::new(format!("{function}({}, {})", a.text, b.text), bound)
}

impl Writer {
    /// In nanoseconds, as are the next two.
    pub(super) fn fraction(&mut self) -> u128 {
        match self.rng.u32(..8) {
            0 => 1,
            1 => SECOND - 1,
            2 | 3 => self.rng.u128(1..SECOND),
            4 => self.rng.u128(1..100) * SECOND / 100,
            _ => self.rng.u128(1..4) * SECOND / 4,
        }
    }

    pub(super) fn small(&mut self) -> u128 {
        let most = [3, 3, 11, 11, 300, 100_000][self.rng.usize(..6)];
        let is_fraction = self.fractions == Fractions::Throughout && self.chance(70);
        self.rng.u128(..most) * SECOND + if is_fraction { self.fraction() } else { 0 }
    }

    pub(super) fn near_edge(&mut self) -> u128 {
        if self.fractions == Fractions::Throughout && self.chance(60) {
            return self.edge + self.rng.u128(..5) - 2;
        }
        (self.edge / SECOND + self.rng.u128(..5) - 2) * SECOND
    }

    /// One box of a store.
    pub(super) fn place(&mut self, store: &Store, scope: &Scope) -> String {
        let Store { name, length: Some(length), .. } = store else { return store.name.clone() };
        match (self.rng.u32(..10), &scope.turn) {
            (0..3, Some((turn, turns))) if turns <= length => format!("{name}({turn})"),
            (0..4, Some((turn, _))) => format!("{name}(mod({turn}, {length}))"),
            (4 | 5, Some((turn, _))) => format!("{name}(mod(add({turn}, {}), {length}))", self.rng.u32(1..*length)),
            // A fraction is rounded up.
            (0..9, _) if let Some(index) = self.rng.choice(&scope.numbers) => {
                format!("{name}(mod({}, {}))", index.text, length - 1)
            }
            _ => format!("{name}({})", self.rng.u32(..length)),
        }
    }

    pub(super) fn operand(&mut self, scope: &Scope, depth: u32) -> Term {
        let newest = &scope.numbers[scope.numbers.len().saturating_sub(2)..];
        match self.rng.u32(..20) {
            0..6 if let Some(term) = self.rng.choice(newest) => term.clone(),
            6..8 if let Some(term) = self.rng.choice(&scope.numbers) => term.clone(),
            8..12 if depth > 0 => self.calculation(scope, depth - 1),
            8..16 if let Some(store) = self.rng.choice(&scope.stores) => {
                Term::new(format!("get({})", self.place(store, scope)), store.bound)
            }
            16 if self.chance(50) => constant(self.near_edge()),
            _ => constant(self.small()),
        }
    }

    /// The text of a calculation that stays within `bound`.
    pub(super) fn value_within(&mut self, scope: &Scope, bound: f64) -> String {
        let value = if self.chance(25) { self.operand(scope, 0) } else { self.calculation(scope, 1) };
        within(value, bound).text
    }

    pub(super) fn calculation(&mut self, scope: &Scope, depth: u32) -> Term {
        let [a, b] = [(); 2].map(|()| within(self.operand(scope, depth), LARGEST / 2.0));
        let larger = a.bound.max(b.bound);
        match self.rng.u32(..40) {
            0..7 => call("add", &a, &b, a.bound + b.bound),
            7..11 => call("sub", &a, &b, a.bound),
            11..14 => call(self.one_of(&["min", "max", "distance"]), &a, &b, larger),
            14..20 => {
                let b = within(b, LARGEST / a.bound.max(1.0));
                call("mul", &a, &b, a.bound * b.bound)
            }
            20..23 => {
                let (divisor, least) = self.divisor(b);
                let a = within(a, LARGEST * least.min(1.0));
                call("div", &a, &divisor, a.bound / least)
            }
            23..26 => {
                let (divisor, _) = self.divisor(b);
                call("mod", &a, &divisor, divisor.bound.min(a.bound))
            }
            26 => Term::new(format!("floor({})", a.text), a.bound),
            27 | 28 => Term::new(format!("sqrt({})", a.text), a.bound.sqrt()),
            29 | 30 => self.power(a, b),
            31 if self.fractions != Fractions::Never => {
                // How people get nine places from `div` and `sqrt`.
                if self.chance(50) {
                    let a = within(a, LARGEST / 1e18);
                    return Term::new(format!("mul(sqrt(mul({}, 1e18)), 1e-9)", a.text), a.bound.sqrt());
                }
                let a = within(a, LARGEST / 1e9);
                Term::new(format!("mul(div(mul({}, 1e9), add({}, 1)), 1e-9)", a.text, b.text), a.bound)
            }
            32 => Term::new(format!("choose({}, {}, {})", self.condition(scope), a.text, b.text), larger),
            33 => {
                let condition = self.condition(scope);
                Term::new(
                    format!("if_else({condition}, () {{ return {} }}, () {{ return {} }})", a.text, b.text),
                    larger,
                )
            }
            34..37 if let Some(helper) = self.rng.choice(&scope.helpers) => {
                call(helper, &within(a, self.bound()), &within(b, self.bound()), self.bound())
            }
            34..38 if let Some(draw) = self.rng.choice(&scope.draws) => {
                let limit = within(a, 1e13);
                Term::new(format!("{draw}(add({}, 1))", limit.text), limit.bound + 1.0)
            }
            34..39 if !scope.signed_stores.is_empty() => {
                let signed = self.signed(scope, depth);
                Term::new(format!("magnitude({})", signed.text), signed.bound)
            }
            34..39 => call("add", &a, &b, a.bound + b.bound),
            _ => Term::new(self.condition(scope), 1),
        }
    }

    /// A number that is not 0, and the least that it can be.
    fn divisor(&mut self, from: Term) -> (Term, f64) {
        let nanos = match self.rng.u32(..10) {
            0..4 => return (Term::new(format!("add({}, 1)", from.text), from.bound + 1.0), 1.0),
            4 => (1 << self.rng.u32(..66)) * SECOND,
            5 => self.near_edge(),
            6 => 1_000_000_007 * SECOND,
            7 if self.fractions == Fractions::Throughout => self.fraction(),
            _ => self.small() + SECOND,
        };
        (constant(nanos), nanos as f64 / SECOND as f64)
    }

    fn power(&mut self, base: Term, exponent: Term) -> Term {
        let (most, exponents) = [(1e11, 2), (1e7, 3), (12.0, 21), (2.0, 70)][self.rng.usize(..4)];
        let base = within(base, most);
        let exponent = match self.chance(50) {
            true => within(exponent, exponents.into()),
            false => constant(u128::from(self.rng.u32(exponents / 2..=exponents)) * SECOND),
        };
        call("pow", &base, &exponent, base.bound.max(1.0).powf(exponent.bound))
    }

    pub(super) fn condition(&mut self, scope: &Scope) -> String {
        let [a, b] = [(); 2].map(|()| self.operand(scope, 0).text);
        let comparison = self.one_of(&["eq", "ne", "lt", "lt", "le", "gt", "ge"]);
        match self.rng.u32(..12) {
            0 => format!("not({comparison}({a}, {b}))"),
            1 | 2 => format!("{}({comparison}({a}, {b}), {})", self.one_of(&["and", "or"]), self.condition(scope)),
            3 | 4 => format!("{comparison}({a}, {})", number(self.near_edge())),
            5 | 6 => format!("{comparison}(mod({a}, {}), 1)", self.rng.u32(2..8)),
            7 | 8 if !scope.signed_stores.is_empty() => {
                let [a, b] = [(); 2].map(|()| self.signed(scope, 0).text);
                match self.rng.u32(..3) {
                    0 => format!("is_negative({a})"),
                    _ => format!("{}({a}, {b})", self.one_of(&["signed_lt", "signed_lt", "signed_eq"])),
                }
            }
            _ => format!("{comparison}({a}, {b})"),
        }
    }

    /// A signed number.
    pub(super) fn signed(&mut self, scope: &Scope, depth: u32) -> Term {
        if depth == 0 {
            if let Some(store) = self.rng.choice(&scope.signed_stores).filter(|_| self.chance(50)) {
                return Term::new(format!("get({})", self.place(store, scope)), store.bound);
            }
            let Term { text, bound } = self.operand(scope, 0);
            let text = if self.chance(50) { format!("signed({text})") } else { format!("negate(signed({text}))") };
            return Term::new(text, bound);
        }
        let [a, b] = [depth - 1, 0].map(|depth| self.signed(scope, depth));
        match self.rng.u32(..8) {
            0..3 if a.bound * b.bound <= LARGEST => call("signed_mul", &a, &b, a.bound * b.bound),
            3 => {
                let divisor = format!("negate(signed(add(magnitude({}), 1)))", b.text);
                Term::new(format!("signed_div({}, {divisor})", a.text), a.bound)
            }
            _ => call(self.one_of(&["signed_add", "signed_sub"]), &a, &b, a.bound + b.bound),
        }
    }
}
