//! Expressions that give numbers, and the isolated functions that calculate them.

use super::scope::{Bounded, Helper, Scope};
use super::{Generator, SECOND, number};

impl Generator {
    /// The nanoseconds in `units` units, now and then a hair more or less, or with half a unit more.
    pub(super) fn near(&mut self, units: u32) -> u128 {
        let exact = self.unit * u128::from(units);
        match self.rng.u32(0..24) {
            0 => exact + 1,
            1 if units > 1 => exact - 1,
            2 => exact + self.unit / 2,
            _ => exact,
        }
    }

    /// A short duration of at least one unit, the same each time it is evaluated.
    pub(super) fn period(&mut self, scope: &Scope) -> String {
        match (self.rng.u32(0..12), self.choose(&scope.periods)) {
            (0..4, Some(name)) => name,
            (4, _) => format!("pick({}, {}, {})", self.steady(scope), self.period(scope), self.period(scope)),
            _ => {
                let units = self.size(7);
                number(self.near(units)).to_string()
            }
        }
    }

    /// A duration of up to about `most` units.
    pub(super) fn span(&mut self, scope: &Scope, most: u32) -> String {
        let units = self.rng.u32(0..=most);
        let literal = number(self.near(units));
        match (self.rng.u32(0..10), self.bounded(&scope.spans, most), self.bounded(&scope.counts, most)) {
            (0..5, Some(name), _) => name,
            (5, _, Some(count)) => format!("scale({}, {count})", number(self.unit)),
            (6, ..) => format!("pick({}, {literal}, {})", self.steady(scope), self.span(scope, most)),
            _ => literal.to_string(),
        }
    }

    /// A number up to about `most`, the same each time it is evaluated.
    pub(super) fn count(&mut self, scope: &Scope, most: u32) -> String {
        let whole = self.rng.u32(most / 2..=most);
        match (self.rng.u32(0..12), self.bounded(&scope.counts, most)) {
            (0..5, Some(name)) => name,
            (5, _) => number(u128::from(whole) * SECOND + self.rng.u128(1..SECOND)).to_string(),
            (6, _) => format!("pick({}, {whole}, {})", self.steady(scope), self.count(scope, most / 2)),
            (7, _) => format!("least({}, {whole})", self.steady(scope)),
            _ => whole.to_string(),
        }
    }

    /// A variable or a literal, which is 0 often enough to serve as a condition.
    pub(super) fn steady(&mut self, scope: &Scope) -> String {
        match (self.rng.u32(0..10), self.choose(&scope.numbers)) {
            (0..7, Some(name)) => name,
            (0..4 | 7, _) => "0".to_owned(),
            _ => self.period(scope),
        }
    }

    /// Any number. Evaluating it may take time, and change watches.
    pub(super) fn any(&mut self, scope: &Scope) -> String {
        match (self.rng.u32(0..16), self.choose(&scope.watches)) {
            (0..3, Some(watch)) => format!("time {watch}"),
            (3, Some(watch)) => format!("{} {watch}", self.watch_operator()),
            (4, Some(watch)) => format!("reached({watch}, {})", self.size(300)),
            (5, _) => self.condition(scope),
            (6, _) => format!("least({}, {})", self.any(scope), self.span(scope, 30)),
            (7, _) => format!("sleep {}", self.period(scope)),
            (8..11, _) => self.calculation(scope, Self::any),
            (11, _) => self.action_call(scope).unwrap_or_else(|| self.steady(scope)),
            (12..15, _) if self.with_prelude => self.prelude_call(scope),
            _ => self.steady(scope),
        }
    }

    pub(super) fn condition(&mut self, scope: &Scope) -> String {
        match self.rng.u32(0..4) {
            0 => self.steady(scope),
            1 => format!("less({}, {})", self.any(scope), self.any(scope)),
            2 => format!("less({}, {})", self.any(scope), self.span(scope, 200)),
            _ => format!("less({}, {})", self.period(scope), self.period(scope)),
        }
    }

    /// A call of an isolated function, whose last argument comes from `operand`.
    pub(super) fn calculation(&mut self, scope: &Scope, operand: fn(&mut Self, &Scope) -> String) -> String {
        let Some(Helper { name, cost }) = self.choose(&scope.affordable(&self.arithmetic)) else {
            return format!("scale({}, {})", operand(self, scope), self.count(scope, scope.budget.min(12)));
        };
        let (period, count, span) = (self.period(scope), self.count(scope, cost), self.span(scope, cost));
        format!("{name}({period}, {count}, {span}, {})", operand(self, scope))
    }

    /// Several results, each of which may feed the next, sometimes beside a task whose deadlines come between them.
    pub(super) fn calculations(&mut self, scope: &mut Scope) {
        let calculate = |this: &mut Self, scope: &mut Scope| {
            for _ in 0..this.rng.u32(1..5) {
                let value = this.calculation(scope, Self::any);
                this.declare_number(scope, &value);
            }
        };
        if self.chance(60) {
            return calculate(self, scope);
        }
        self.line("parallel {");
        self.task(scope, |this, scope| this.observer(scope, 300, false));
        self.task(scope, calculate);
        self.task(scope, |this, scope| this.observer(scope, 300, false));
        self.line("}");
    }

    /// Defines a function that does no I/O and shares no watch.
    pub(super) fn arithmetic_function(&mut self) {
        let (name, cost) = (self.name("calculate"), self.size(300) + 3);
        let mut scope = Scope { isolated: true, ..Scope::new(cost).in_function() };
        scope.periods.push("period".to_owned());
        scope.counts.push(Bounded::new("count", cost));
        scope.spans.push(Bounded::new("span", cost));
        scope.numbers.extend(["period", "count", "span", "any"].map(str::to_owned));
        self.allow_lines(25);
        self.line(format!("{name}(period, count, span, any) {{"));
        for _ in 0..self.rng.u32(1..3) {
            self.declare_watch(&mut scope);
        }
        for _ in 0..self.rng.u32(1..3) {
            match self.rng.u32(0..8) {
                0 | 1 => self.uniform_loop(&mut scope),
                2..5 => self.division(&scope),
                5 => self.narrow_race(&scope),
                _ => self.statements(&mut scope, 3),
            }
        }
        let result = self.result(&scope);
        self.line(format!("return {result}"));
        self.line("}");
        self.arithmetic.push(Helper { name, cost });
    }

    /// What a function gives back: mostly a reading, since that shows what happened in it.
    pub(super) fn result(&mut self, scope: &Scope) -> String {
        match self.choose(&scope.watches) {
            Some(watch) if self.chance(75) => format!("{} {watch}", if self.rng.bool() { "time" } else { "stop" }),
            Some(watch) if scope.isolated && self.rng.bool() => format!("splits({watch})"),
            _ => self.any(scope),
        }
    }

    fn prelude_call(&mut self, scope: &Scope) -> String {
        let most = scope.budget.min(40);
        match (self.rng.u32(0..8), self.choose(&scope.cells)) {
            (0..3, Some(cell)) if self.rng.bool() => format!("get({cell})"),
            (0..3, Some(cell)) => format!("set({cell}, {})", self.span(scope, 30)),
            (3, _) => format!("mul({}, {})", self.steady(scope), self.rng.u32(0..=most)),
            (4, _) => format!("div({}, {})", self.span(scope, most), self.period(scope)),
            (5, _) => format!("mod({}, {})", self.span(scope, most), self.period(scope)),
            _ => {
                let names = ["add", "sub", "min", "max", "eq", "le", "and"];
                format!("{}({}, {})", names[self.rng.usize(..names.len())], self.any(scope), self.any(scope))
            }
        }
    }

    fn bounded(&mut self, variables: &[Bounded], most: u32) -> Option<String> {
        let fitting: Vec<_> = variables.iter().filter(|variable| variable.most <= most).collect();
        self.choose(&fitting).map(|variable| variable.name.clone())
    }
}
