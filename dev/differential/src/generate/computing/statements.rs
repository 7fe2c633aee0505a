//! Declarations and statements: stores, choices, readers, the program's own watches, and faults.

use std::ops::Range;

use super::expressions::{constant, within};
use super::loops::MAX_RUNS;
use super::{LINE_LENGTH, Scope, Store, Term, Watches, Writer};
use crate::case::ALWAYS_OVERFLOWS;
use crate::generate::number;

impl Writer {
    pub(super) fn maker(&mut self) -> &'static str {
        if self.chance(self.cells) { "cell" } else { "box" }
    }

    pub(super) fn declaration(&mut self, scope: &mut Scope) {
        let name = self.name("s");
        let bound = if self.chance(15) { 1000.0 } else { self.bound() };
        let length = [2, 3, 5, 8, 16, 40][self.rng.usize(..6)];
        let store = |length| Store { name: name.clone(), length, bound };
        let value = match self.rng.u32(..20) {
            0..9 => {
                let value = format!("{}({})", self.maker(), within(self.operand(scope, 0), bound).text);
                scope.stores.push(store(None));
                value
            }
            9..15 => {
                scope.stores.push(store(Some(length)));
                format!("array({length})")
            }
            15 | 16 => {
                let value = format!("signed_box(negate(signed({})))", within(self.operand(scope, 0), bound).text);
                scope.signed_stores.push(store(None));
                value
            }
            17 => {
                scope.signed_stores.push(store(Some(length)));
                format!("signed_array({length})")
            }
            _ => {
                let value = format!("random({})", within(self.operand(scope, 0), 1e12).text);
                scope.draws.push(name.clone());
                value
            }
        };
        self.line(format!("var {name} = {value}"));
    }

    pub(super) fn statements(&mut self, scope: &mut Scope, count: Range<u32>) {
        for _ in 0..self.rng.u32(count) {
            self.statement(scope);
        }
    }

    fn statement(&mut self, scope: &mut Scope) {
        let has_room = self.lines.len() < self.line_limit && scope.depth < 4;
        match self.rng.u32(..32) {
            _ if self.owes_fault && self.chance(30) => self.fault(scope),
            _ if self.reads.is_some() && self.chance(25) => self.read(scope),
            _ if self.watches != Watches::Unused && self.chance(25) => self.use_of_watch(scope),
            _ if has_room && 8 * scope.runs <= MAX_RUNS && self.chance(40) => self.hot_loop(scope),
            0..4 => {
                let value = self.calculation(scope, 1);
                self.define(value, scope);
            }
            4 => self.declaration(scope),
            5..9 if has_room => self.choice(scope),
            9 | 10 if has_room => self.switch(scope),
            11..14 => {
                let value = self.value_within(scope, 1e23);
                self.line(format!("println({value})"));
            }
            14 => {
                let value = self.operand(scope, 0).text;
                self.line(format!("out add(97, mod({value}, 26))"));
            }
            15..23 if let Some(store) = self.rng.choice(&scope.signed_stores) => {
                let (place, value) = (self.place(store, scope), self.signed(scope, 1));
                self.store_signed(&place, value, store.bound);
            }
            _ => self.store(scope),
        }
    }

    fn define(&mut self, value: Term, scope: &mut Scope) -> String {
        let name = self.name("x");
        self.line(format!("var {name} = {}", value.text));
        scope.numbers.push(Term::new(&name, value.bound));
        name
    }

    fn store(&mut self, scope: &Scope) {
        let Some(store) = self.rng.choice(&scope.stores) else {
            let value = self.value_within(scope, 1e23);
            return self.line(format!("println({value})"));
        };
        let (place, value) = (self.place(store, scope), self.value_within(scope, store.bound));
        let text = match self.rng.u32(..10) {
            0 => format!("decrease({place}, {value})"),
            // All the turns together may take it somewhat over its bound, for which there is room.
            1 | 2 => format!("increase({place}, {})", within(self.operand(scope, 0), store.bound / 50.0).text),
            // A sum of all that has gone through, so that a wrong number in any turn shows at the end.
            3..6 => format!("set({place}, mod(add(get({place}), {value}), {:.0}))", store.bound),
            _ => format!("set({place}, {value})"),
        };
        self.line(text);
    }

    /// Lets the newest number reach the output from every turn, or it could be dead code.
    pub(super) fn show_newest(&mut self, scope: &Scope) {
        let Some(Term { text, .. }) = scope.numbers.last() else { return };
        let Some(store) = self.rng.choice(&scope.stores).filter(|_| self.chance(70)) else {
            return self.line(format!("println({text})"));
        };
        let place = self.place(store, scope);
        // A distance lets the sum come down again.
        let function = self.one_of(&["add", "distance"]);
        self.line(format!("set({place}, mod({function}(get({place}), {text}), {:.0}))", store.bound));
    }

    fn store_signed(&mut self, place: &str, value: Term, bound: f64) {
        if value.bound <= bound {
            return self.line(format!("set({place}, {})", value.text));
        }
        let name = self.name("y");
        self.line(format!("var {name} = {}", value.text));
        self.line(format!("if(le(magnitude({name}), {bound:.0}), () {{ set({place}, {name}) }})"));
    }

    fn body(&mut self, outer: &Scope) {
        self.statements(&mut Scope { depth: outer.depth + 1, ..outer.clone() }, 1..3);
    }

    fn choice(&mut self, scope: &Scope) {
        let (function, condition) = (self.one_of(&["if", "if", "unless", "if_else"]), self.condition(scope));
        self.line(format!("{function}({condition}, () {{"));
        self.body(scope);
        if function == "if_else" {
            self.line("}, () {");
            self.body(scope);
        }
        self.line("})");
    }

    /// A `switch`, or the chain of `if`s that stands for one.
    fn switch(&mut self, scope: &Scope) {
        let (case, labels) = (self.name("case"), self.rng.u32(2..7));
        let value = match self.operand(scope, 0) {
            Term { text, .. } if self.chance(25) => text,
            Term { text, .. } => format!("mod({text}, {})", labels + 1),
        };
        let is_chain = self.chance(40);
        self.line(if is_chain { format!("var {case} = {value}") } else { format!("switch({value}, ({case}) {{") });
        for _ in 0..labels {
            let label = match self.rng.u32(..10) {
                0 => number(self.near_edge()).to_string(),
                1 => number(self.small()).to_string(),
                _ => self.rng.u32(..=labels).to_string(),
            };
            self.line(if is_chain {
                format!("if(eq({case}, {label}), () {{")
            } else {
                format!("{case}({label}, () {{")
            });
            self.store(scope);
            self.line("})");
        }
        if !is_chain {
            self.line("}, () { out 46 })");
        }
    }

    fn read(&mut self, scope: &mut Scope) {
        self.reads = self.reads.map(|reads| reads + scope.runs);
        let bound = constant(self.edge).bound + 100_000.0;
        match self.rng.u32(..3) {
            0 => drop(self.define(Term::new("read_number()", bound), scope)),
            1 => {
                let name = self.name("y");
                self.line(format!("var {name} = read_signed()"));
                self.line(format!("out add(43, is_negative({name}))"));
                self.define(Term::new(format!("magnitude({name})"), bound), scope);
            }
            _ => {
                let length = self.define(Term::new("read_line(line)", LINE_LENGTH), scope);
                self.line(format!("write(slice(line, 0, {length}))"));
            }
        }
    }

    /// Operands are worked out first, unless the prelude's time is meant to get into a reading.
    pub(super) fn use_of_watch(&mut self, scope: &mut Scope) {
        let amount = within(self.operand(scope, 0), self.bound());
        let (bound, watch) = (amount.bound, self.name("w"));
        let amount = self.define(amount, scope);
        let call = within(self.calculation(scope, 0), self.bound()).text;
        let across = self.watches == Watches::AcrossCalls && self.chance(70);
        let (steps, reading) = match self.rng.u32(..5) {
            0 if across => (format!("start {watch} {call}"), format!("time {watch}")),
            1 if across => (format!("start {watch} sleep {call} stop {watch}"), format!("time {watch}")),
            2 if across => {
                (format!("if({}, () {{ start {watch} }}) {call}", self.condition(scope)), format!("stop {watch}"))
            }
            3 if across => (format!("first(pair(() {{ start {watch} }}, 0))() {call}"), format!("split {watch}")),
            _ if across => (format!("times(2, (_) {{ start {watch} }})"), format!("start {watch}")),
            0 => return self.line(format!("sleep {call}")),
            1 => (format!("start {watch} sleep {amount} sleep 0.5"), format!("stop {watch}")),
            2 => (format!("start {watch} sleep {amount} stop {watch} {call}"), format!("time {watch}")),
            3 => (format!("{call} start {watch} sleep {amount} split {watch} sleep {amount}"), format!("stop {watch}")),
            // It runs during a call, but nothing reads it.
            _ => (format!("start {watch} {call} stop {watch}"), amount),
        };
        self.line(format!("var {watch} = watch"));
        self.line(steps);
        let bound = if across { f64::MAX } else { 2.0 * bound + 1.0 };
        let reading = self.define(within(Term::new(reading, bound), 3.0 * self.bound()), scope);
        self.line(format!("println({reading})"));
    }

    /// One that comes in some turn of the loop.
    fn fault(&mut self, scope: &mut Scope) {
        let Some((turn, turns)) = scope.turn.clone() else { return };
        self.owes_fault = false;
        let (when, value) = (self.rng.u32(turns / 3..turns), self.operand(scope, 0).text);
        let array = scope.stores.iter().chain(&scope.signed_stores).find_map(|it| Some((&it.name, it.length?)));
        match self.rng.u32(..10) {
            0..3 if let Some((name, length)) = array => {
                let index = match self.rng.u32(..3) {
                    0 => format!("sub(add({turn}, {length}), {when})"),
                    1 => format!("mul(eq({turn}, {when}), {})", number(self.near_edge())),
                    _ => format!("mul(eq({turn}, {when}), {}.5)", length - 1),
                };
                self.line(format!("set({name}(0), get({name}({index})))"));
            }
            0..5 => {
                let function = self.one_of(&["div", "mod"]);
                let call = format!("{function}({value}, distance({turn}, {when}))");
                let is_used = self.chance(50);
                self.line(if is_used { format!("println({call})") } else { call });
            }
            5 => {
                self.line(format!("if(eq({turn}, {when}), () {{"));
                self.line("sleep 6e28");
                self.line(format!("sleep 4e28 {ALWAYS_OVERFLOWS}"));
                self.line("})");
            }
            _ => self.result_that_is_too_large(&turn, when, scope),
        }
    }

    /// The call is harmless in the earlier turns, so it is part of the loop's own code.
    fn result_that_is_too_large(&mut self, turn: &str, when: u32, scope: &mut Scope) {
        let (large, call) = [
            ("5e28", "add(X, X)"),
            ("1e15", "mul(X, X)"),
            ("18446744073709551616", "mul(X, X)"),
            ("4611686018427387904", "mul(X, 1e11)"),
            ("1e19", "mul(1e10, X)"),
            ("4e28", "mul(X, 2.5)"),
            ("316227766016838.5", "mul(X, X)"),
            ("1e20", "div(X, 1e-9)"),
            ("29", "pow(10, X)"),
            ("128", "pow(2, X)"),
            ("200", "pow(1.5, X)"),
            ("1e15", "magnitude(signed_mul(signed(X), negate(signed(X))))"),
        ][self.rng.usize(..12)];
        let operand = self.name("x");
        self.line(format!("var {operand} = choose(eq({turn}, {when}), {large}, 2)"));
        let result = self.name("x");
        self.line(format!("var {result} = {} {ALWAYS_OVERFLOWS}", call.replace('X', &operand)));
        // A result that nothing uses must fault too.
        if self.chance(70) {
            scope.numbers.push(Term::new(result, 2e11));
        }
    }
}
