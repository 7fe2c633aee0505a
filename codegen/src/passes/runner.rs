//! Runs one pass: the single place that turns passes off, times them, prints their work and checks it.

use std::fmt::Write;
use std::time::{Duration, Instant};

use stopwatch_frontend::ir::{Function, Module};

use super::{Goal, NAMES, Pass};
use crate::{Error, PassOptions};

pub(crate) struct Runner<'a> {
    options: &'a PassOptions,
    changed: [bool; NAMES.len()],
    times: [Duration; NAMES.len()],
    log: String,
}

impl<'a> Runner<'a> {
    pub(super) fn new(options: &'a PassOptions) -> Self {
        Self { options, changed: [false; _], times: [Duration::ZERO; _], log: String::new() }
    }

    pub(super) fn is_enabled(&self, pass: Pass) -> bool {
        !self.options.disabled.iter().any(|name| name == pass.name())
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
        let changed = self.run(pass, function, |function| Ok(apply(function)), Function::to_string)?;
        if cfg!(debug_assertions) && changed {
            let is_draft = goal == Goal::Close && !function.pure;
            let verdict = if is_draft { module.verify_draft(function) } else { module.verify_function(function) };
            verdict.map_err(|error| blame(pass, error))?;
        }
        Ok(changed)
    }

    /// Runs a pass that works on all functions at once.
    pub(super) fn on_module(
        &mut self,
        pass: Pass,
        module: &mut Module,
        apply: impl FnOnce(&mut Module) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let changed = self.run(pass, module, apply, Module::to_string)?;
        if cfg!(debug_assertions) && changed {
            module.verify().map_err(|error| blame(pass, error))?;
        }
        Ok(changed)
    }

    fn run<T>(
        &mut self,
        pass: Pass,
        code: &mut T,
        apply: impl FnOnce(&mut T) -> Result<bool, Error>,
        print: fn(&T) -> String,
    ) -> Result<bool, Error> {
        if !self.is_enabled(pass) {
            return Ok(false);
        }
        let before = self.options.printed.iter().any(|name| name == pass.name()).then(|| print(code));
        let started = self.options.timed.then(Instant::now);
        let changed = apply(code)?;
        if let Some(started) = started {
            self.times[pass as usize] += started.elapsed();
        }
        self.changed[pass as usize] |= changed;
        if changed && let Some(before) = before {
            let _ = writeln!(self.log, "; before {0}\n{before}; after {0}\n{1}", pass.name(), print(code));
        }
        Ok(changed)
    }

    /// The passes that changed anything, and what the options asked to be told.
    pub(super) fn finish(mut self) -> (Vec<&'static str>, String) {
        if self.options.timed {
            let total = ("total", self.times.iter().sum());
            for (name, time) in NAMES.iter().copied().zip(self.times).chain([total]) {
                let _ = writeln!(self.log, "{:>9.3} ms  {name}", 1000.0 * time.as_secs_f64());
            }
        }
        let changed = NAMES.iter().zip(self.changed).filter(|&(_, changed)| changed).map(|(&name, _)| name);
        (changed.collect(), self.log)
    }
}

fn blame(pass: Pass, error: impl std::fmt::Display) -> Error {
    Error::internal(format!("after {}: {error}", pass.name()))
}
