//! Declarations, statements, loops and tasks.

use super::{Scope, Writer};
use crate::generate::number;

/// The most times that one statement may run.
const MAX_RUNS: u32 = 150;

impl Writer {
    pub(super) fn declaration(&mut self, scope: &mut Scope) {
        let (name, value) = match self.rng.u32(0..12) {
            0..7 => {
                let maker = if self.chance(self.cells) { "cell" } else { "box" };
                let declared = (self.name("b"), format!("{maker}({})", self.operand(scope, 0)));
                scope.places.push(declared.0.clone());
                declared
            }
            7 | 8 => {
                let (name, length) = (self.name("a"), self.rng.u32(1..6));
                scope.arrays.push((name.clone(), length));
                (name, format!("array({}{})", length - 1, self.one_of(&[".5", ".25"])))
            }
            9 => {
                scope.watches.push(self.name("w"));
                (scope.watches[scope.watches.len() - 1].clone(), "watch".to_owned())
            }
            _ => {
                let declared = (self.name("x"), self.kept(scope));
                scope.numbers.push(declared.0.clone());
                declared
            }
        };
        self.line(format!("var {name} = {value}"));
    }

    pub(super) fn statements(&mut self, scope: &mut Scope) {
        for _ in 0..self.rng.u32(1..5) {
            self.statement(scope);
        }
    }

    pub(super) fn statement(&mut self, scope: &mut Scope) {
        if self.is_instant {
            match self.rng.u32(0..40) {
                0..3 if !scope.channels.is_empty() && scope.depth > 1 => return self.exchange(scope),
                3 | 4 if self.large > 0 => {
                    let extreme = self.extreme(scope);
                    return self.line(format!("println({extreme})"));
                }
                5 if scope.runs < 30 && scope.depth < 4 => {
                    let text = self.one_of(&["", "a", "é→\\n", "text"]);
                    return self.body(format!("each(\"{text}\", (_{}) {{", self.lines.len()), scope, 4, None);
                }
                _ => {}
            }
        }
        let has_room = self.lines.len() < self.line_limit && scope.depth < 4;
        let (place, value) = (self.place(scope), self.kept(scope));
        let text = match (self.rng.u32(0..30), place) {
            (0..3, _) => return self.declaration(scope),
            (3..6, _) if has_room => {
                let opening = format!("{}({}, () {{", self.one_of(&["if", "unless"]), self.condition(scope));
                return self.body(opening, scope, 1, None);
            }
            (6..9, _) if has_room => return self.repetition(scope),
            (9, _) if has_room => return self.tasks(scope),
            (10, _) => format!("println({value})"),
            (11, _) => format!("out add({}, mod({value}, 26))", self.one_of(&["97", "97", "945"])),
            (12, _) => format!("sleep {}", self.operand(scope, 0)),
            (13, _) if let Some(watch) = self.rng.choice(&scope.watches) => {
                format!("{} {watch}", self.one_of(&["start", "start", "stop", "split"]))
            }
            (14..17, Some(place))
                if let Some(helper) = self.rng.choice(&scope.helpers).filter(|_| scope.runs <= 25) =>
            {
                format!("set({place}, {helper}({place}, {value}))")
            }
            (17, Some(place)) if scope.runs < 8 => {
                format!("set({place}, mod({}, 50))", self.one_of(&["read_number()", "wait in"]))
            }
            (18, Some(place)) if self.with_faults && self.chance(20) => {
                format!("if({}, () {{ set({place}, watch) }})", self.condition(scope))
            }
            (19..23, Some(place)) => {
                format!("{}({place}, {})", self.one_of(&["increase", "decrease"]), self.constant())
            }
            (_, Some(place)) => format!("set({place}, {value})"),
            (_, None) => format!("print({value})"),
        };
        self.line(text);
    }

    /// The statements of a function that `opening` begins, and the end of the call that it is passed to.
    fn body(&mut self, opening: String, outer: &Scope, runs: u32, parameter: Option<&str>) {
        let mut scope = Scope { runs: outer.runs * runs, depth: outer.depth + 1, ..outer.clone() };
        scope.numbers.extend(parameter.map(str::to_owned));
        self.line(opening);
        self.statements(&mut scope);
        self.line("})");
    }

    pub(super) fn repetition(&mut self, scope: &Scope) {
        let most = (MAX_RUNS / scope.runs).clamp(1, if self.is_small { 6 } else { 25 });
        let (turns, index) = (self.rng.u32(1..=most), self.name("i"));
        match self.rng.u32(0..10) {
            0..4 => self.body(format!("times({turns}, ({index}) {{"), scope, turns, Some(&index)),
            4 | 5 => {
                let (from, step) = (self.constant(), self.one_of(&["1", "1", "2", "1.5"]));
                let opening = format!("for({from}, add({from}, {turns}), {step}, ({index}) {{");
                self.body(opening, scope, turns, Some(&index));
            }
            6 if scope.runs == 1 => self.body(format!("each_number(({index}) {{"), scope, 12, Some(&index)),
            _ => {
                let maker = if self.chance(self.cells) { "cell" } else { "box" };
                self.line(format!("var {index} = {maker}(0)"));
                let opening = format!("while(() {{ return le(increase({index}, 1), {turns}) }}, () {{");
                self.body(opening, scope, turns, Some(&format!("get({index})")));
            }
        }
    }

    /// Tasks that share the places in scope. Many are cancelled in the middle of a call.
    pub(super) fn tasks(&mut self, scope: &Scope) {
        let limit = self.moment();
        let is_cancelled = self.chance(50);
        if is_cancelled {
            self.line(format!("timeout({}, () {{", number(limit)));
        }
        self.line("parallel {");
        for _ in 0..self.rng.u32(if is_cancelled { 1..4 } else { 2..4 }) {
            let mut inner = Scope { runs: scope.runs * 2, depth: scope.depth + 1, ..scope.clone() };
            let period = number(limit / self.rng.u128(1..6) + 1);
            self.line("do {");
            if self.chance(40) {
                let pause = self.one_of(&["0.5", "1", "1", "2", "3", "10"]);
                self.line(format!("sleep {pause}"));
            }
            match (self.rng.u32(0..10), self.place(scope)) {
                (0..2, _) if is_cancelled => self.body(format!("every({period}, () {{"), &inner, 6, None),
                // A loop whose turns are alike until another task changes what it reads.
                (2, Some(place)) if is_cancelled => {
                    let (pause, seen) = (number(limit / 300 + 1), self.name("x"));
                    self.line(format!("var {seen} = get({place})"));
                    self.line(format!("while(() {{ return eq(get({place}), {seen}) }}, () {{ sleep {pause} }})"));
                    self.line(format!("println(get({place}))"));
                }
                (0..7, _) => self.repetition(&inner),
                _ => self.statements(&mut inner),
            }
            self.line("}");
        }
        self.line("}");
        if is_cancelled {
            self.line("}, 0)");
        }
    }
}
