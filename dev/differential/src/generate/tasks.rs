//! `parallel`s: races, hand-overs, and loops that meet other tasks.

use super::Generator;
use super::scope::Scope;

/// A variable that a task may assign, and the watch that tells whether it did.
pub(super) struct Record {
    variable: String,
    written: String,
}

#[derive(Clone, Copy)]
enum Role {
    Loop,
    Observer,
    Ender,
}

/// How the open loops of a meeting come to an end.
enum End {
    /// There are none.
    Natural,
    /// This watch is split.
    Flag(String),
    /// They are cancelled by this statement.
    Cancel(&'static str),
}

impl Generator {
    pub(super) fn task(&mut self, scope: &Scope, fill: impl FnOnce(&mut Self, &mut Scope)) {
        self.line("do {");
        self.block(scope, fill);
        self.line("}");
    }

    /// Tasks of any content, one of which may cancel the others.
    pub(super) fn join(&mut self, scope: &Scope) {
        self.line("parallel {");
        for _ in 0..self.rng.u32(1..4) {
            self.task(&scope.repeated(2), |this, scope| {
                this.statements(scope, 3);
                if this.chance(15) {
                    this.exit(scope);
                }
            });
        }
        self.line("}");
    }

    /// Tasks that only sleep and touch watches, so that their order can be worked out at compile time.
    pub(super) fn narrow_race(&mut self, scope: &Scope) {
        self.line("parallel {");
        for _ in 0..self.rng.u32(2..5) {
            self.task(scope, |this, scope| {
                for _ in 0..this.rng.u32(1..3) {
                    let delay = if this.rng.bool() { this.steady(scope) } else { this.period(scope) };
                    this.line(format!("sleep {delay}"));
                    this.touch(scope);
                }
                if this.chance(45) {
                    this.exit(scope);
                }
            });
        }
        self.line("}");
    }

    /// Tasks that wait for splits, before and after the one that makes them.
    pub(super) fn hand_over(&mut self, scope: &Scope) {
        let (baton, splits) = (self.private_watch(), self.rng.u32(1..4));
        let (tasks, splitter) = (self.rng.u32(2..5), self.rng.u32(0..2));
        self.line("parallel {");
        for task in 0..tasks {
            self.task(scope, |this, scope| {
                let steps = if task == tasks - 1 - splitter {
                    vec![format!("split {baton}"); splits as usize]
                } else {
                    vec![format!("forsplits ({baton}, {}) {{}}", this.rng.u32(0..=splits))]
                };
                for step in steps {
                    if this.chance(40) {
                        this.operation(scope);
                    }
                    this.line(step);
                    this.output(scope);
                }
                if this.chance(15) {
                    this.exit(scope);
                }
            });
        }
        self.line("}");
    }

    /// One loop against one deadline, as in a division.
    pub(super) fn division(&mut self, scope: &Scope) {
        let mut roles = [Role::Loop, Role::Ender];
        self.rng.shuffle(&mut roles);
        let end = if self.rng.bool() { End::Flag(self.private_watch()) } else { self.cancellation(scope) };
        self.encounter(scope, &roles, &end, scope.budget, &mut Vec::new());
    }

    /// Uniform loops, and tasks that read, change, await or cancel them.
    pub(super) fn meeting(&mut self, scope: &mut Scope) {
        while scope.watches.is_empty() || self.chance(35) {
            self.declare_watch(scope);
        }
        let end = match self.rng.u32(0..8) {
            0 | 1 => End::Natural,
            2 => End::Flag(self.private_watch()),
            _ => self.cancellation(scope),
        };
        let mut roles = vec![Role::Loop; self.size(3) as usize];
        roles.extend(vec![Role::Observer; self.rng.usize(0..4)]);
        roles.extend((!matches!(end, End::Natural)).then_some(Role::Ender));
        self.rng.shuffle(&mut roles);
        let mut records: Vec<_> = (0..self.rng.u32(0..3)).map(|_| self.open_record()).collect();
        let mut unwritten = records.iter().collect();
        let turns = self.size(scope.budget).max(scope.budget.min(30));
        self.encounter(scope, &roles, &end, turns, &mut unwritten);
        while let Some(record) = records.pop() {
            self.close_record(record, scope);
        }
    }

    fn cancellation(&mut self, scope: &Scope) -> End {
        End::Cancel(if scope.exits.contains(&"return") && self.chance(70) { "return" } else { "break" })
    }

    /// A `parallel` of these roles that lasts about `turns` units.
    fn encounter(&mut self, outer: &Scope, roles: &[Role], end: &End, turns: u32, records: &mut Vec<&Record>) {
        let needs_loop = matches!(end, End::Cancel("break"));
        let scope = &if needs_loop { outer.in_loop(1) } else { outer.clone() };
        if needs_loop {
            self.line("repeat {");
        }
        self.line("parallel {");
        for role in roles {
            self.task(scope, |this, scope| match role {
                Role::Loop => this.looper(scope, end, turns),
                Role::Ender => this.ender(scope, end, turns),
                Role::Observer => {
                    this.observer(scope, turns, matches!(end, End::Cancel(_)));
                    if let Some(record) = records.pop() {
                        this.write_record(record, scope);
                    }
                    if this.chance(12) {
                        this.exit(scope);
                    }
                }
            });
        }
        self.line("}");
        if needs_loop {
            self.line("break");
            self.line("}");
        }
    }

    fn looper(&mut self, scope: &mut Scope, end: &End, turns: u32) {
        if self.chance(20) {
            self.operation(scope);
        }
        match end {
            End::Flag(flag) if self.chance(85) => self.open_loop(scope, turns, Some(flag)),
            End::Cancel(_) if self.chance(75) => self.open_loop(scope, turns, None),
            _ => self.counted_loop(scope, turns.div_ceil(2)),
        }
        if self.chance(30) {
            self.output(scope);
        }
    }

    /// Nothing before its last statement may take an unbounded time.
    fn ender(&mut self, scope: &Scope, end: &End, turns: u32) {
        let deadline = self.span(scope, turns);
        self.line(format!("sleep {deadline}"));
        if self.rng.bool() {
            self.touch(scope);
        }
        let line = match (end, self.choose(&scope.watches)) {
            (End::Flag(flag), _) => format!("split {flag}"),
            (End::Cancel("return"), Some(watch)) => format!("return time {watch}"),
            (End::Cancel("return"), None) => "return 1".to_owned(),
            _ => "break".to_owned(),
        };
        self.line(line);
    }

    /// Waits and acts a few times in about `units` units. Only one that will be cancelled waits for splits or keys.
    pub(super) fn observer(&mut self, scope: &mut Scope, units: u32, may_block: bool) {
        let visits = self.rng.u32(1..4);
        let counter = self.chance(20).then(|| self.private_watch());
        let rounds = if counter.is_some() { self.rng.u32(2..9) } else { 1 };
        let mut body = Scope { budget: scope.budget.min(5), ..scope.clone() };
        if let Some(counter) = &counter {
            self.line(format!("forsplits ({counter}, {rounds}) {{"));
            body = body.in_loop(rounds);
        }
        for _ in 0..visits {
            let wait = match (self.rng.u32(0..10), self.choose(&scope.watches)) {
                (0..4, Some(watch)) if may_block => format!("forsplits ({watch}, {}) {{}}", self.size(units / 2)),
                (4, _) if may_block && !scope.isolated => "out wait in".to_owned(),
                _ => format!("sleep {}", self.span(scope, units / visits / rounds)),
            };
            self.line(wait);
            match self.rng.u32(0..10) {
                0..4 => self.touch(&body),
                4..7 => self.output(&body),
                7 => self.branch(&body),
                8 => self.statement(&mut body),
                _ => {}
            }
        }
        if let Some(counter) = counter {
            self.line(format!("split {counter}"));
            self.line("}");
        }
    }

    pub(super) fn open_record(&mut self) -> Record {
        let variable = self.name("seen");
        self.line(format!("var {variable}"));
        Record { variable, written: self.private_watch() }
    }

    pub(super) fn write_record(&mut self, Record { variable, written }: &Record, scope: &Scope) {
        let value = self.result(scope);
        self.line(format!("{variable} = {value} split {written}"));
    }

    pub(super) fn close_record(&mut self, Record { variable, written }: Record, scope: &mut Scope) {
        self.line(format!("forsplits ({written}, 1) {{ {variable} = 0 break }}"));
        scope.numbers.push(variable);
    }
}
