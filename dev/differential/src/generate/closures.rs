//! Closures, which escape and combine, and variables that hold values of several kinds.

use super::Generator;
use super::scope::{Helper, Scope};

impl Generator {
    /// Defines a function whose watches and variables outlive it, in the closure that it gives.
    pub(super) fn maker_function(&mut self) {
        let (name, cost) = (self.name("make"), self.size(40));
        let mut scope = Scope { isolated: self.rng.bool(), ..Scope::new(cost) };
        scope.watches.push("w".to_owned());
        scope.periods.push("period".to_owned());
        self.allow_lines(15);
        self.line(format!("{name}(w, period) {{"));
        self.declare_watch(&mut scope);
        self.declaration(&mut scope);
        self.function_literal("return ", &scope);
        self.line("}");
        self.makers.push(Helper { name, cost });
    }

    /// Declares a closure, and mostly calls one.
    pub(super) fn closure(&mut self, scope: &mut Scope) {
        let name = self.name("f");
        let maker = self.choose(&scope.affordable(&self.makers)).zip(self.choose(&scope.watches));
        let actions = scope.affordable(&scope.actions);
        let cost = match (self.rng.u32(0..10), maker, self.choose(&actions).zip(self.choose(&actions))) {
            (0..3, Some((maker, watch)), _) => {
                let period = self.period(scope);
                self.line(format!("var {name} = {}({watch}, {period})", maker.name));
                maker.cost
            }
            (3..8, _, Some((one, other))) => {
                let cost = one.cost + other.cost;
                self.combination(&name, &one.name, &other.name, scope);
                cost
            }
            _ => {
                let body = scope.repeated(self.size(30));
                self.function_literal(&format!("var {name} = "), &body);
                body.budget
            }
        };
        scope.actions.push(Helper { name, cost });
        if let Some(call) = self.action_call(scope) {
            self.declare_number(scope, &call);
        }
        if self.has_room(scope) && self.chance(40) {
            self.closure(scope);
        }
    }

    pub(super) fn action_call(&mut self, scope: &Scope) -> Option<String> {
        let name = self.choose(&scope.affordable(&scope.actions))?.name;
        Some(if self.chance(25) { format!("call({name})") } else { format!("{name}()") })
    }

    /// A variable of two kinds, used as the kind that it has.
    pub(super) fn mixed_kinds(&mut self, scope: &mut Scope) {
        let condition = self.condition(scope);
        self.declare_number(scope, &condition);
        let flag = scope.numbers.last().expect("it was just declared").clone();
        let name = self.name("mixed");
        let watch = self.choose(&scope.watches).unwrap_or_else(|| "watch".to_owned());
        let action = self.choose(&scope.affordable(&scope.actions)).map_or("() {}".to_owned(), |action| action.name);
        let mut kinds = [
            (self.any(scope), format!("sleep {name}")),
            (watch, format!("{} {name}", self.watch_operator())),
            (action, format!("sleep {name}()")),
        ];
        self.rng.shuffle(&mut kinds);
        let [(one, use_one), (other, use_other), _] = kinds;
        self.line(format!("var {name} = pick({flag}, {one}, {other})"));
        self.line(format!("forsplits (watch, {flag}) {{ {use_one} break }}"));
        self.line(format!("forsplits (watch, pick({flag}, 0, 1)) {{ {use_other} break }}"));
    }

    fn combination(&mut self, name: &str, one: &str, other: &str, scope: &Scope) {
        let line = match self.rng.u32(0..4) {
            0 => format!("var {name} = twice({one})"),
            1 => format!("var {name} = both({one}, {other})"),
            2 => format!("var {name} = pick({}, {one}, {other})", self.condition(scope)),
            // The closure can reach itself, so counting references would not free it.
            _ => format!("var {name} = pick(1, () {{ {name} return {one}() }}, {other})"),
        };
        self.line(line);
    }

    fn function_literal(&mut self, before: &str, scope: &Scope) {
        self.line(format!("{before}() {{"));
        let body = scope.in_function();
        self.block(&body, |this, scope| this.statements(scope, 3));
        let result = self.result(&body);
        self.line(format!("return {result}"));
        self.line("}");
    }
}
