//! What a statement may use, and how long it may take.

/// A variable that holds a number of which a bound is known.
#[derive(Clone)]
pub(super) struct Bounded {
    pub(super) name: String,
    pub(super) most: u32,
}

impl Bounded {
    pub(super) fn new(name: &str, most: u32) -> Self {
        Self { name: name.to_owned(), most }
    }
}

/// A function, and the budget that one call of it spends.
#[derive(Clone)]
pub(super) struct Helper {
    pub(super) name: String,
    pub(super) cost: u32,
}

/// The variables in sight at one place, by what they are good for.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) watches: Vec<String>,
    /// Numbers of which nothing is known.
    pub(super) numbers: Vec<String>,
    /// Durations of at least one unit.
    pub(super) periods: Vec<String>,
    /// Durations with a bound in units.
    pub(super) spans: Vec<Bounded>,
    /// Numbers with a bound, for the heads of loops.
    pub(super) counts: Vec<Bounded>,
    /// Closures without parameters that give a number.
    pub(super) actions: Vec<Helper>,
    /// The prelude's cells.
    pub(super) cells: Vec<String>,
    /// About how many turns of loops one run of this place may take.
    pub(super) budget: u32,
    pub(super) depth: u32,
    /// No input and no output.
    pub(super) isolated: bool,
    /// Those of `break`, `continue` and `return` that may stand here, and cannot make a loop endless.
    pub(super) exits: Vec<&'static str>,
}

impl Scope {
    pub(super) fn new(budget: u32) -> Self {
        Self { budget, ..Self::default() }
    }

    /// The scope of a block that runs `turns` times.
    pub(super) fn repeated(&self, turns: u32) -> Self {
        Self { budget: (self.budget / turns.max(1)).max(1), ..self.clone() }
    }

    /// The scope of a loop's body.
    pub(super) fn in_loop(&self, turns: u32) -> Self {
        let mut body = self.repeated(turns);
        body.exits.retain(|&exit| exit == "return");
        body.exits.push("break");
        body
    }

    /// The scope of a nested function's body.
    pub(super) fn in_function(&self) -> Self {
        Self { exits: vec!["return"], ..self.clone() }
    }

    pub(super) fn affordable(&self, helpers: &[Helper]) -> Vec<Helper> {
        helpers.iter().filter(|helper| helper.cost <= self.budget).cloned().collect()
    }
}
