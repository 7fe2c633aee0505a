//! Blocks, declarations and statements of every sort.

use super::Generator;
use super::scope::{Bounded, Scope};

impl Generator {
    /// The contents of a block. At its end it sleeps for what its variables hold, so that the clock shows them.
    pub(super) fn block(&mut self, outer: &Scope, fill: impl FnOnce(&mut Self, &mut Scope)) {
        let mut scope = Scope { depth: outer.depth + 1, ..outer.clone() };
        fill(self, &mut scope);
        for watch in &scope.watches[outer.watches.len()..] {
            if self.chance(90) {
                self.line(format!("sleep time {watch}"));
            }
            if self.chance(50) {
                self.line(format!("sleep splits({watch})"));
            }
        }
        for number in &scope.numbers[outer.numbers.len()..] {
            self.line(format!("sleep {number}"));
        }
    }

    pub(super) fn statements(&mut self, scope: &mut Scope, most: u32) {
        for _ in 0..self.rng.u32(1..=most) {
            self.statement(scope);
        }
    }

    pub(super) fn statement(&mut self, scope: &mut Scope) {
        if self.with_faults && self.chance(15) {
            return self.fault(scope);
        }
        let choices = if self.has_room(scope) { 30 } else { 12 };
        match self.rng.u32(0..choices) {
            0..4 => self.operation(scope),
            4..7 => self.declaration(scope),
            7..10 => self.output(scope),
            10 | 11 => {
                let (value, bound) = (self.any(scope), self.span(scope, 40));
                self.line(format!("sleep least({value}, {bound})"));
            }
            12..15 => self.branch(scope),
            15 | 16 => self.uniform_loop(scope),
            17 | 18 => self.varied_loop(scope),
            19 | 20 => self.join(scope),
            21 => self.narrow_race(scope),
            22 => self.hand_over(scope),
            23 if scope.budget >= 20 => self.meeting(scope),
            23 | 24 => self.division(scope),
            25..28 => self.closure(scope),
            28 => self.mixed_kinds(scope),
            _ if self.with_prelude && self.chance(80) => self.prelude_control(scope),
            _ => self.late_assignment(scope),
        }
    }

    pub(super) fn declaration(&mut self, scope: &mut Scope) {
        match (self.rng.u32(0..12), self.choose(&scope.watches), self.choose(&scope.watches)) {
            (0 | 1, Some(one), Some(other)) => {
                let (name, condition) = (self.name("alias"), self.steady(scope));
                let watch = if self.rng.bool() { one } else { format!("pick({condition}, {one}, {other})") };
                self.line(format!("var {name} = {watch}"));
                scope.watches.push(name);
            }
            (0..4, ..) => drop(self.declare_watch(scope)),
            (4, ..) => {
                let (name, value) = (self.name("p"), self.period(scope));
                self.line(format!("var {name} = {value}"));
                scope.periods.push(name);
            }
            (5, ..) => {
                let (name, most) = (self.name("s"), self.size(scope.budget));
                let value = self.span(scope, most);
                self.line(format!("var {name} = {value}"));
                scope.spans.push(Bounded::new(&name, most));
            }
            // After a cancelled `set`, the next one takes a step for each second that has passed.
            (6..9, ..) if self.with_prelude && self.unit <= super::SECOND => {
                let (name, value) = (self.name("c"), self.period(scope));
                self.line(format!("var {name} = cell({value})"));
                scope.cells.push(name);
            }
            _ => {
                let value = self.any(scope);
                self.declare_number(scope, &value);
            }
        }
    }

    pub(super) fn declare_watch(&mut self, scope: &mut Scope) -> String {
        let name = self.private_watch();
        if self.chance(30) {
            self.line(format!("start {name}"));
        }
        scope.watches.push(name.clone());
        name
    }

    /// A watch that no random statement will touch.
    pub(super) fn private_watch(&mut self) -> String {
        let name = self.name("w");
        self.line(format!("var {name} = watch"));
        name
    }

    pub(super) fn declare_number(&mut self, scope: &mut Scope, value: &str) {
        let name = self.name("x");
        self.line(format!("var {name} = {value}"));
        scope.numbers.push(name);
    }

    pub(super) fn watch_operator(&mut self) -> &'static str {
        ["start", "stop", "split"][self.rng.usize(..3)]
    }

    /// A start, a stop or a split, which takes no time.
    pub(super) fn touch(&mut self, scope: &Scope) {
        if let Some(watch) = self.choose(&scope.watches) {
            let operator = self.watch_operator();
            self.line(format!("{operator} {watch}"));
        }
    }

    pub(super) fn output(&mut self, scope: &Scope) {
        if scope.isolated {
            return self.touch(scope);
        }
        let line = match (self.rng.u32(0..12), self.choose(&scope.watches)) {
            (0..3, Some(watch)) => format!("out time {watch}"),
            (3, _) => format!("out {}", self.any(scope)),
            (4, _) if scope.exits.contains(&"break") || self.chance(30) => "out wait in".to_owned(),
            (5..8, _) if self.with_prelude && scope.budget >= 100 => format!("println({})", self.any(scope)),
            _ => format!("out {}", self.rng.u8(b'A'..=b'Z')),
        };
        self.line(line);
    }

    /// One of the ways out that the scope allows, if there is any.
    pub(super) fn exit(&mut self, scope: &Scope) {
        match self.choose(&scope.exits) {
            Some("return") => {
                let result = self.result(scope);
                self.line(format!("return {result}"));
            }
            Some(exit) => self.line(exit),
            None => {}
        }
    }

    /// A `forsplits` that takes one turn or none, by a number or by a count of splits.
    pub(super) fn branch(&mut self, scope: &Scope) {
        let head = match self.choose(&scope.watches) {
            Some(watch) if self.chance(35) => format!("forsplits ({watch}, {}) {{", self.size(400)),
            _ => format!("forsplits (watch, {}) {{", self.condition(scope)),
        };
        self.line(head);
        let body = scope.in_loop(1);
        self.block(&body, |this, scope| this.statements(scope, 2));
        self.exit(&body);
        self.line("}");
    }

    /// A variable that one side of a race assigns; if the race is lost, it is assigned afterwards.
    fn late_assignment(&mut self, scope: &mut Scope) {
        let record = self.open_record();
        self.line("repeat {");
        self.line("parallel {");
        self.task(scope, |this, scope| {
            this.operation(scope);
            this.write_record(&record, scope);
        });
        let delay = self.period(scope);
        self.line(format!("do {{ sleep {delay} break }}"));
        self.line("}");
        self.line("}");
        self.close_record(record, scope);
    }

    /// A statement that faults if it is reached, or if its condition holds.
    fn fault(&mut self, scope: &mut Scope) {
        let (name, condition) = (self.name("bad"), self.condition(scope));
        let line = match self.rng.u32(0..7) {
            0 => format!("var {name} forsplits (watch, {condition}) {{ {name} = 1 break }} sleep {name}"),
            1 => format!("var {name} forsplits (watch, {condition}) {{ {name} = 1 break }} {name} = 2"),
            2 => format!("sleep pick({condition}, watch, 1)"),
            3 => format!("split pick({condition}, watch, 1)"),
            4 => format!("pick({condition}, () {{}}, 1)()"),
            5 => format!("pick({condition}, ({name}) {{}}, () {{}})()"),
            _ => format!("forsplits (watch, {condition}) {{}}"),
        };
        self.line(line);
    }

    pub(super) fn prelude_control(&mut self, scope: &Scope) {
        let turns = self.size(scope.budget);
        let (mut body, index) = (scope.repeated(turns).in_function(), self.name("i"));
        let (head, tail) = match self.rng.u32(0..3) {
            0 => (format!("if({}, () {{", self.condition(scope)), "})"),
            1 => (format!("timeout({}, () {{", self.span(scope, 60)), "}, 0)"),
            _ => {
                body.numbers.push(index.clone());
                (format!("times({turns}, ({index}) {{"), "})")
            }
        };
        self.line(head);
        self.block(&body, |this, scope| this.statements(scope, 3));
        self.line(tail);
    }
}
