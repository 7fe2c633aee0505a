//! Constants, calculations, and the boxes that hold their results.

use super::{Scope, Writer};
use crate::generate::{SECOND, number};

impl Writer {
    pub(super) fn constant(&mut self) -> String {
        let whole = if self.chance(self.large) {
            let bits = [16, 30, 31, 32, 40, 59, 60, 61, 62, 63, 64, 65, 80][self.rng.usize(..13)];
            (1 << bits) + self.rng.u128(0..5) - 2
        } else {
            let most = if self.chance(50) { 4 } else { 20 };
            self.rng.u128(0..most)
        };
        let fraction = match self.rng.u32(0..4) {
            _ if !self.chance(self.fractions) => 0,
            0 if !self.is_small => self.rng.u128(1..SECOND),
            quarters => u128::from(quarters) * SECOND / 4,
        };
        number(whole * SECOND + fraction).to_string()
    }

    /// A box or a cell, if there is any.
    pub(super) fn place(&mut self, scope: &Scope) -> Option<String> {
        let array = self.rng.choice(&scope.arrays).filter(|_| scope.places.is_empty() || self.chance(30));
        let Some((name, length)) = array else { return self.rng.choice(&scope.places).cloned() };
        let index = self.operand(scope, 1);
        Some(match self.rng.u32(0..10) {
            0 if self.with_faults => format!("{name}({index})"),
            // A fraction is rounded up.
            1 | 2 if *length > 1 => format!("{name}(mod({index}, {}))", length - 1),
            3 | 4 => format!("{name}({})", self.rng.u32(..length)),
            _ => format!("{name}(floor(mod({index}, {length})))"),
        })
    }

    pub(super) fn operand(&mut self, scope: &Scope, depth: u32) -> String {
        let found = match self.rng.u32(0..10) {
            0..2 => None,
            2..5 => self.rng.choice(&scope.numbers).cloned(),
            5..8 if depth > 0 => Some(self.calculation(scope, depth - 1)),
            _ => self.place(scope).map(|place| format!("get({place})")),
        };
        found.unwrap_or_else(|| self.constant())
    }

    pub(super) fn calculation(&mut self, scope: &Scope, depth: u32) -> String {
        let [a, b] = [(); 2].map(|()| self.operand(scope, depth));
        match self.rng.u32(0..24) {
            0..8 => format!("{}({a}, {b})", self.one_of(&["add", "add", "sub", "sub", "min", "max", "distance"])),
            8..11 => format!("mul({a}, {b})"),
            11..15 if self.with_faults => format!("{}({a}, {b})", self.one_of(&["div", "mod"])),
            11..15 => {
                format!("{}({a}, add({b}, {}))", self.one_of(&["div", "mod"]), self.one_of(&["1", "1", "3", "0.25"]))
            }
            15 => format!("{}({a})", self.one_of(&["floor", "sqrt", "not"])),
            16 if self.is_small => format!("pow(floor(mod({a}, 5)), mod({b}, 4))"),
            16 => format!("pow(mod({a}, 9), mod({b}, 20))"),
            17 => format!("if_else({}, () {{ return {a} }}, () {{ return {b} }})", self.condition(scope)),
            18 => format!("if_else(lt({a}, 7), () {{ return sub(7, {a}) }}, () {{ return add({b}, 2) }})"),
            19 if let Some(watch) = self.rng.choice(&scope.watches) => format!("mod(time {watch}, 1000)"),
            _ => self.condition(scope),
        }
    }

    pub(super) fn condition(&mut self, scope: &Scope) -> String {
        let [a, b] = [(); 2].map(|()| self.operand(scope, 0));
        let test = format!("{}({a}, {b})", self.one_of(&["eq", "ne", "lt", "le", "gt", "ge"]));
        match self.rng.u32(0..8) {
            0 => format!("not({test})"),
            1 | 2 => format!("{}({test}, {})", self.one_of(&["and", "or"]), self.condition(scope)),
            3 => format!("{}({a}, {test})", self.one_of(&["and", "or"])),
            _ => test,
        }
    }

    /// A number to keep. Most are reduced, or few programs would get far before they overflowed.
    pub(super) fn kept(&mut self, scope: &Scope) -> String {
        let value = self.calculation(scope, 1);
        if self.is_small {
            format!("mod({value}, {})", self.rng.u32(5..30))
        } else if self.chance(50) {
            format!("mod({value}, {})", self.one_of(&["10", "1000", "1000000007", "4294967296", "1e19"]))
        } else {
            value
        }
    }
}
