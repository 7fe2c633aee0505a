//! What only instant programs have: channels among racing tasks, and moments so few that most events tie.

use super::{Scope, Writer};

impl Writer {
    pub(super) fn channels(&mut self, scope: &mut Scope) {
        for _ in 0..self.rng.u32(1..4) {
            let (name, size) = (self.name("c"), self.one_of(&["1", "1", "1", "2", "2.5", "16"]));
            self.line(format!("var {name} = channel({size})"));
            if self.chance(30) {
                self.line(format!("send({name}, 1)"));
            }
            scope.channels.push(name);
        }
    }

    /// Tasks that do little but use the channels. A time-out mostly ends those that are left waiting.
    pub(super) fn traffic(&mut self, scope: &Scope) {
        let (is_limited, limit) = (self.chance(93), self.one_of(&["0", "2", "3", "5.5", "10", "40", "1e15"]));
        self.line(if is_limited { format!("timeout({limit}, () {{") } else { "if(1, () {".to_owned() });
        self.line("parallel {");
        let most = if self.chance(15) { 12 } else { 5 };
        for _ in 0..self.rng.u32(2..=most) {
            let turns = self.rng.u32(1..6);
            let mut inner = Scope { runs: scope.runs * turns * 2, depth: scope.depth + 2, ..scope.clone() };
            let (index, is_timer) = (self.name("i"), is_limited && limit != "1e15" && self.chance(10));
            if is_timer {
                let period = self.one_of(&["1", "1.5", "4"]);
                self.line(format!("every({period}, () {{"));
            } else {
                self.line(format!("times({turns}, ({index}) {{"));
                inner.numbers.push(index);
            }
            for _ in 0..self.rng.u32(1..4) {
                if self.chance(85) { self.exchange(&inner) } else { self.statement(&mut inner) }
            }
            self.line("})");
        }
        // Its turns are alike, so an executable skips them, but never past a task that a channel has served.
        if is_limited && limit != "1e15" && self.chance(20) {
            self.line("repeat { sleep 0.125 }");
        }
        self.line("}");
        self.line(if is_limited { "}, 0)" } else { "})" });
    }

    /// One statement that waits, and then a letter that shows when it went on.
    pub(super) fn exchange(&mut self, scope: &Scope) {
        let [first, second] = [(); 2].map(|()| self.use_of_a_channel(scope));
        let pause = self.one_of(&["0", "0.5", "1", "1", "2", "3"]);
        let wait = match self.rng.u32(0..20) {
            0..9 => format!("print({first})"),
            9..12 => format!("print(timeout({pause}, () {{ return {first} }}, 99))"),
            12 | 13 => format!("print(race(() {{ return {first} }}, () {{ return {second} }}))"),
            14 => format!("race(() {{ sleep {pause} }}, () {{ print({first}) print({second}) }})"),
            15 if let Some(watch) = self.rng.choice(&scope.watches) => {
                format!("race(() {{ forsplits ({watch}, {pause}) {{}} }}, () {{ print({first}) split {watch} }})")
            }
            16 if scope.runs < 12 => format!("print(race(() {{ return wait in }}, () {{ return {first} }}))"),
            _ => format!("sleep {pause}"),
        };
        let letter = self.rng.alphabetic();
        self.line(wait);
        self.line(format!("out '{letter}'"));
    }

    fn use_of_a_channel(&mut self, scope: &Scope) -> String {
        let channel = &scope.channels[self.rng.usize(..scope.channels.len())];
        if self.chance(50) {
            format!("receive({channel})")
        } else {
            format!("send({channel}, {})", self.operand(scope, 0))
        }
    }

    /// A call whose result or whose steps are near the end of the numbers.
    pub(super) fn extreme(&mut self, scope: &Scope) -> String {
        const EDGES: [&str; 8] = [
            "99999999999999999999999999999.999999999",
            "99999999999999999999999999999",
            "5e28",
            "1e20",
            "316227766016837.9",
            "1e-9",
            "0.999999999",
            "1.000000001",
        ];
        let (edge, other) = (
            self.one_of(&EDGES),
            if self.chance(50) { self.one_of(&EDGES).to_owned() } else { self.operand(scope, 0) },
        );
        match self.rng.u32(0..8) {
            0 => format!("sqrt({edge})"),
            1 => format!("{}({edge}, add({other}, 1e-9))", self.one_of(&["div", "mod"])),
            2 => format!("pow({other}, {})", self.one_of(&["2", "3", "96", "1e9", "5e28"])),
            3 => format!("for({edge}, 99999999999999999999999999999.5, 4e28, println)"),
            _ => format!("{}({edge}, {other})", self.one_of(&["add", "sub", "mul", "mul", "distance", "min"])),
        }
    }
}
