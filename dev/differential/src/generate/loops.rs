//! Loops: mostly uniform ones, whose turns can be skipped, and some that only look so.

use super::Generator;
use super::scope::Scope;

impl Generator {
    /// A statement that does the same on every turn of a loop.
    pub(super) fn operation(&mut self, scope: &mut Scope) {
        let choices = if self.has_room(scope) { 27 } else { 22 };
        let line = match (self.rng.u32(0..choices), self.choose(&scope.watches), self.choose(&self.steps.clone())) {
            (0..9, Some(_), _) => return self.touch(scope),
            (9..12, Some(watch), _) => format!("advance({watch}, {})", self.period(scope)),
            (12 | 13, Some(watch), Some(step)) => format!("{step}({watch}, {})", self.period(scope)),
            (14, Some(watch), _) => format!("advance({watch}, {})", self.calculation(scope, Self::steady)),
            (15, ..) => format!("sleep {}", self.steady(scope)),
            (22 | 23, ..) if scope.budget >= 3 => return self.uniform_loop(scope),
            (24, ..) => {
                let (one, other) = (self.period(scope), self.period(scope));
                format!("parallel {{ sleep {one} sleep {other} }}")
            }
            (25, ..) => {
                let condition = self.steady(scope);
                self.line(format!("forsplits (watch, {condition}) {{"));
                self.operation(&mut Scope { depth: scope.depth + 1, ..scope.in_loop(1) });
                self.line("break");
                "}".to_owned()
            }
            _ => format!("sleep {}", self.period(scope)),
        };
        self.line(line);
    }

    /// Defines a function that may stand in a uniform loop.
    pub(super) fn step_function(&mut self) {
        let name = self.name("step");
        let mut scope = Scope::new(1);
        scope.watches.push("w".to_owned());
        scope.periods.push("period".to_owned());
        self.allow_lines(6);
        self.line(format!("{name}(w, period) {{"));
        for _ in 0..self.rng.u32(1..5) {
            self.operation(&mut scope);
        }
        self.line("}");
        self.steps.push(name);
    }

    /// A uniform loop that ends by itself.
    pub(super) fn uniform_loop(&mut self, scope: &mut Scope) {
        let turns = self.size(scope.budget);
        self.counted_loop(scope, turns);
    }

    pub(super) fn counted_loop(&mut self, scope: &mut Scope, turns: u32) {
        let counter = match self.choose(&scope.watches) {
            Some(watch) if self.chance(45) => watch,
            _ if self.rng.bool() => self.private_watch(),
            _ => self.declare_watch(scope),
        };
        let (count, progress) = (self.count(scope, turns), format!("split {counter}"));
        if self.chance(85) {
            self.line(format!("forsplits ({counter}, {count}) {{"));
            self.turn(&scope.in_loop(turns), &[progress]);
            return self.line("}");
        }
        let name = self.name("x");
        self.line(format!("var {name} = () {{"));
        self.line("repeat {");
        let test = format!("forsplits (watch, reached({counter}, {count})) {{ return time {counter} }}");
        self.turn(&scope.in_function().in_loop(turns), &[progress, test]);
        self.line("}");
        self.line("}()");
        scope.numbers.push(name);
    }

    /// A uniform loop that takes at least a unit a turn, and goes on until `flag` is split or it is cancelled.
    pub(super) fn open_loop(&mut self, scope: &Scope, turns: u32, flag: Option<&str>) {
        let head = match (flag, self.choose(&scope.watches)) {
            (Some(flag), _) => format!("forsplits ({flag}, 1) {{"),
            (None, Some(watch)) if self.chance(25) => format!("forsplits ({watch}, 1e{}) {{", self.rng.u32(2..29)),
            (None, _) => "repeat {".to_owned(),
        };
        self.line(head);
        let period = self.period(scope);
        let progress = match self.choose(&scope.watches) {
            Some(watch) if self.chance(40) => format!("advance({watch}, {period})"),
            _ => format!("sleep {period}"),
        };
        self.turn(&scope.in_loop(turns), &[progress]);
        self.line("}");
    }

    /// Operations with the `needed` statements among them, and now and then one statement that spoils the pattern.
    fn turn(&mut self, scope: &Scope, needed: &[String]) {
        let mut scope = Scope { depth: scope.depth + 1, ..scope.clone() };
        let mut slots: Vec<_> = needed.iter().map(Some).chain((0..self.rng.u32(0..6)).map(|_| None)).collect();
        self.rng.shuffle(&mut slots);
        for slot in slots {
            match slot {
                Some(statement) => self.line(statement),
                None if self.chance(4) => self.statement(&mut scope),
                None if self.chance(3) => drop(self.declare_watch(&mut scope)),
                None => self.operation(&mut scope),
            }
        }
    }

    /// A calculation that chooses on each turn between two ways of advancing its watches, and writes the outcome.
    pub(super) fn choosing_loop(&mut self) {
        let (name, turns, limit) = (self.name("x"), self.rng.u32(1..12), self.rng.u32(0..400));
        self.line(format!("{name} = (n) {{"));
        self.line("ahead = watch behind = watch");
        self.line(format!("forsplits (ahead, {turns}) {{"));
        self.line("var a = time ahead var b = time behind split ahead");
        let [early, late] = [(); 2].map(|()| {
            let mut step = |_| {
                let amount = ["a", "b", "n", "1", "7"][self.rng.usize(0..5)];
                format!("advance({}, {amount})", if self.rng.bool() { "ahead" } else { "behind" })
            };
            (0..3).map(&mut step).collect::<Vec<_>>().join(" ")
        });
        self.line(format!("forsplits (watch, less(a, {limit})) {{ {early} break }}"));
        self.line(format!("forsplits (watch, less({limit}, a)) {{ {late} break }}"));
        self.line("}");
        self.line("return least(time ahead, time behind)");
        self.line("}");
        self.line(format!("out {name}(key)"));
    }

    /// A loop whose turns differ.
    pub(super) fn varied_loop(&mut self, scope: &Scope) {
        let turns = self.size(scope.budget.min(60));
        let mut body = scope.in_loop(turns * 2);
        let counter = self.private_watch();
        let count = self.count(scope, turns);
        self.line(format!("forsplits ({counter}, {count}) {{"));
        self.line(format!("split {counter}"));
        body.exits.push("continue");
        self.block(&body, |this, scope| {
            if this.rng.bool() {
                let period = this.period(scope);
                this.line(format!("advance({counter}, {period})"));
                this.declare_number(scope, &format!("time {counter}"));
            }
            this.statements(scope, 4);
        });
        self.line("}");
    }
}
