//! Runs one pass: the single place that turns passes off, times them, prints their work and checks it.

use std::fmt::Write;
use std::time::{Duration, Instant};

use stopwatch_frontend::ir::{Function, Module};
use stopwatch_frontend::source::Sources;

use super::{Goal, NAMES, Pass};
use crate::{Error, PassOptions};

pub(crate) struct Runner<'a> {
    options: &'a PassOptions,
    sources: &'a Sources,
    activity: Activity,
}

impl<'a> Runner<'a> {
    pub(super) fn new(options: &'a PassOptions, sources: &'a Sources) -> Self {
        Self { options, sources, activity: Activity::new() }
    }

    pub(super) fn is_enabled(&self, pass: Pass) -> bool {
        let is_left_out = self.options.disabled.iter().any(|name| pass.is_named(name));
        !is_left_out && pass.relies_on().iter().all(|&other| self.is_enabled(other))
    }

    /// Runs a pass on a function whose calls refer to `module`. Returns whether the pass changed it.
    pub(super) fn on_function(
        &mut self,
        pass: Pass,
        goal: Goal,
        module: &Module,
        function: &mut Function,
        apply: impl FnOnce(&mut Function) -> bool,
    ) -> Result<bool, Error> {
        let before = self.is_printed(pass).then(|| function.clone());
        let changed = self.run(pass, || Ok(apply(function)))?;
        if changed && let Some(before) = before {
            self.print(pass, module, Some(&before), function);
        }
        if cfg!(debug_assertions) && changed {
            let is_draft = goal == Goal::Close && !function.is_pure();
            let verdict = if is_draft { module.verify_draft(function) } else { module.verify_function(function) };
            verdict.map_err(|error| blame(pass, error))?;
        }
        Ok(changed)
    }

    /// Shows and checks a function that a pass has made.
    pub(super) fn on_new_function(&mut self, pass: Pass, module: &Module, function: &Function) -> Result<(), Error> {
        self.activity.changed[pass as usize] = true;
        if self.is_printed(pass) {
            self.print(pass, module, None, function);
        }
        if cfg!(debug_assertions) {
            module.verify_function(function).map_err(|error| blame(pass, error))
        } else {
            Ok(())
        }
    }

    /// Runs a pass that works on all functions at once.
    pub(super) fn on_module(
        &mut self,
        pass: Pass,
        module: &mut Module,
        apply: impl FnOnce(&mut Module) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let before = self.is_printed(pass).then(|| module.functions.clone());
        let changed = self.run(pass, || apply(module))?;
        if changed && let Some(before) = before {
            for id in module.callees_first() {
                self.print(pass, module, before.get(id), &module.functions[id]);
            }
        }
        if cfg!(debug_assertions) && changed {
            module.verify().map_err(|error| blame(pass, error))?;
        }
        Ok(changed)
    }

    fn is_printed(&self, pass: Pass) -> bool {
        self.options.printed.iter().any(|name| pass.is_named(name))
    }

    fn run(&mut self, pass: Pass, apply: impl FnOnce() -> Result<bool, Error>) -> Result<bool, Error> {
        if !self.is_enabled(pass) {
            return Ok(false);
        }
        let changed = self.timing(pass, apply)?;
        self.activity.changed[pass as usize] |= changed;
        Ok(changed)
    }

    /// Counts the time of some work towards a pass.
    pub(super) fn timing<T>(&mut self, pass: Pass, work: impl FnOnce() -> T) -> T {
        let started = self.options.timed.then(Instant::now);
        let result = work();
        if let Some(started) = started {
            self.activity.times[pass as usize] += started.elapsed();
        }
        result
    }

    /// Shows a function as it was and as it is now, if they differ. A new one has nothing before it.
    fn print(&mut self, pass: Pass, module: &Module, before: Option<&Function>, after: &Function) {
        let before = before.map(|function| module.function_text(function, self.sources)).unwrap_or_default();
        let after = module.function_text(after, self.sources);
        if before != after {
            let _ = writeln!(self.activity.dumps, "; before {0}\n{before}; after {0}\n{after}", pass.name());
        }
    }

    pub(super) fn finish(self) -> Activity {
        self.activity
    }
}

/// What the passes did, and what the options asked to be told of it.
pub(crate) struct Activity {
    changed: [bool; NAMES.len()],
    times: [Duration; NAMES.len()],
    dumps: String,
}

impl Activity {
    pub(crate) fn new() -> Self {
        Self { changed: [false; _], times: [Duration::ZERO; _], dumps: String::new() }
    }

    /// Adds what they did to another variant of the program.
    pub(crate) fn merge(&mut self, other: &Self) {
        for pass in 0..NAMES.len() {
            self.changed[pass] |= other.changed[pass];
            self.times[pass] += other.times[pass];
        }
        self.dumps += &other.dumps;
    }

    pub(crate) fn changed_by(&self) -> Vec<&'static str> {
        NAMES.iter().zip(self.changed).filter(|&(_, changed)| changed).map(|(&name, _)| name).collect()
    }

    pub(crate) fn log(&self, options: &PassOptions) -> String {
        let mut log = self.dumps.clone();
        if options.timed {
            let total = ("total", self.times.iter().sum());
            for (name, time) in NAMES.iter().copied().zip(self.times).chain([total]) {
                let _ = writeln!(log, "{:>9.3} ms  {name}", 1000.0 * time.as_secs_f64());
            }
        }
        log
    }
}

fn blame(pass: Pass, error: impl std::fmt::Display) -> Error {
    Error::internal(format!("after {}: {error}", pass.name()))
}
