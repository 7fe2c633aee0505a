//! Takes a program through the passes, in the [order](super::order) that is laid down.

mod pure;
mod specialise;

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::Program;
use stopwatch_frontend::ir::{FuncId, Function, FunctionKind, Module, Op, Unit};
use stopwatch_frontend::source::Span;

use super::budget::Budget;
use super::calls::escape::Escapes;
use super::calls::inline::{self, Inliner};
use super::calls::{globals, ignored_arguments, unused_results};
use super::order::{EACH_FUNCTION, LAST, SIMPLIFY, SIMPLIFY_SPECIALISED, Stage, Then, WHEN_SETTLED, WHOLE_PROGRAM};
use super::pure::collapse::{self, PureFunctions};
use super::pure::{closed_form, peel};
use super::runner::{Activity, Runner};
use super::simplify::{clock, closures, fold, hoist, offsets, scalars, select, thread, tidy};
use super::skipping::{skip, uniform};
use super::specialise::ranges::{self, Amounts};
use super::specialise::{relative_sleeps, spends, words};
use super::tasks::{flatten, multiplex};
use super::{Goal, Pass, Record, builtins};
use crate::analysis::effects::Summaries;
use crate::analysis::guesses::Guesses;
use crate::explain::calls::label_loops;
use crate::runtime::MAX_RESHAPED_SIZE;
use crate::{Error, Options, PassOptions, Timing, edit};

/// The passes undo nothing of each other's, so this bounds only the time spent on diminishing returns.
const MAX_ROUNDS: usize = 12;

pub(crate) fn run(
    module: &mut Module,
    program: &Program,
    timing: Timing,
    options: Options,
    pass_options: &PassOptions,
) -> Result<(Record, Activity), Error> {
    let runner = Runner::new(pass_options, program.sources());
    let mut pipeline = Pipeline { module, options, runner, known: Knowledge::default() };
    for &pass in WHOLE_PROGRAM {
        pipeline.on_whole_program(pass, program, timing)?;
    }
    if options.optimise {
        pipeline.optimise()?;
    }
    Ok((pipeline.known.record, pipeline.runner.finish()))
}

struct Pipeline<'a> {
    module: &'a mut Module,
    options: Options,
    runner: Runner<'a>,
    known: Knowledge,
}

/// What earlier passes leave for later ones.
#[derive(Default)]
struct Knowledge {
    record: Record,
    summaries: Summaries,
    /// The functions that are native forms.
    builtins: EntitySet<FuncId>,
    inliner: Inliner,
    pure: PureFunctions,
    /// The functions whose pure version saves enough to be worth a shortcut.
    collapsed: EntitySet<FuncId>,
    /// For a pure function, its version in words.
    in_words: SecondaryMap<FuncId, Option<FuncId>>,
    /// The functions that have been optimised, callees first.
    done: Vec<FuncId>,
    /// The keywords of the loops that have been closed in the function that is being made pure.
    closed: Vec<Span>,
    escapes: Escapes,
    /// How many loops report to the runtime, which knows each by its number.
    skipped_loops: u32,
    guesses: Option<Guesses>,
    amounts: Amounts,
}

impl Pipeline<'_> {
    fn on_whole_program(&mut self, pass: Pass, program: &Program, timing: Timing) -> Result<(), Error> {
        match pass {
            Pass::Builtins => {
                if !program.is_literal() {
                    let replaced = &mut self.known.builtins;
                    self.runner.on_module(pass, self.module, |all| {
                        builtins::use_native_forms(all, program, timing, replaced)
                    })?;
                }
                for id in self.module.callees_first() {
                    edit::compact(&mut self.module.functions[id]);
                }
                self.known.record.loop_calls = label_loops(self.module, program);
            }
            _ if !self.options.optimise => {}
            Pass::Globals => {
                self.fold_top_level()?;
                self.runner.on_module(pass, self.module, |all| Ok(globals::use_assigned_globals(all)))?;
            }
            Pass::UnusedResults => {
                self.runner.on_module(pass, self.module, |all| Ok(unused_results::drop_unused_results(all)))?;
            }
            _ => return Err(Error::internal(format!("{} is no pass over a whole program", pass.name()))),
        }
        Ok(())
    }

    /// Shows which globals are constants. Nothing is known of the other calls yet, so only folding is safe.
    fn fold_top_level(&mut self) -> Result<(), Error> {
        let id = self.module.entry;
        if self.module.globals.is_empty() || !self.may_reshape(&self.module.functions[id]) {
            return Ok(());
        }
        self.editing(id, |this, function| {
            let expand =
                |function: &mut Function| inline::expand(function, this.module, |id| this.known.builtins.contains(id));
            this.runner.on_function(Pass::Inline, Goal::Run, this.module, function, expand)?;
            while this.apply(Pass::Tidy, id, function, Goal::Run)? | this.apply(Pass::Fold, id, function, Goal::Run)? {}
            Ok(())
        })
    }

    fn optimise(&mut self) -> Result<(), Error> {
        let order = self.module.callees_first();
        let size = order.iter().map(|&id| self.module.functions[id].size()).sum();
        self.known.inliner = Inliner::new(self.module, &order, &self.known.builtins, Budget::for_inlining(size));
        self.known.pure = PureFunctions::new(self.module, &order, size);
        for &id in &order {
            self.editing(id, |this, function| this.optimise_function(id, function))?;
            self.known.done.push(id);
        }
        self.add_shortcuts()?;
        for id in self.module.callees_first() {
            self.editing(id, |this, function| this.run_stage(LAST, id, function, Goal::Run).map(drop))?;
        }
        self.specialise_regions()
    }

    fn optimise_function(&mut self, id: FuncId, function: &mut Function) -> Result<(), Error> {
        let may_reshape = self.may_reshape(function);
        self.run_stage(EACH_FUNCTION, id, function, Goal::Run)?;
        self.known.summaries.add(id, function);
        if may_reshape && id != self.module.entry && !self.add_pure_version(id, function)? {
            self.outline_loops(id, function)?;
        }
        Ok(())
    }

    /// Takes a function out of the module while it is changed, so that its callees can still be read.
    fn editing(
        &mut self,
        id: FuncId,
        change: impl FnOnce(&mut Self, &mut Function) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let placeholder = Function::new(String::new(), self.module.functions[id].span, &[], Vec::new());
        let mut function = std::mem::replace(&mut self.module.functions[id], placeholder);
        change(self, &mut function)?;
        self.module.functions[id] = function;
        Ok(())
    }

    /// A debugger needs every function and statement to stay.
    fn may_reshape(&self, function: &Function) -> bool {
        !self.options.debug_info && function.size() <= MAX_RESHAPED_SIZE
    }

    /// Returns false if the stage fails.
    fn run_stage(&mut self, stage: Stage, id: FuncId, function: &mut Function, goal: Goal) -> Result<bool, Error> {
        let may_reshape = function.kind != FunctionKind::General || goal == Goal::Close || self.may_reshape(function);
        for &(pass, then) in stage {
            let changed = (may_reshape || pass.keeps_shape()) && self.apply(pass, id, function, goal)?;
            match (then, changed) {
                (Then::GoOn, _) | (Then::Simplify, false) => {}
                (Then::SimplifyOrFail, false) => return Ok(false),
                _ if may_reshape => self.simplify(id, function, goal)?,
                _ => _ = self.runner.on_function(Pass::Tidy, goal, self.module, function, tidy::remove_dead_code)?,
            }
        }
        Ok(true)
    }

    /// Runs the local passes until they find nothing more.
    fn simplify(&mut self, id: FuncId, function: &mut Function, goal: Goal) -> Result<(), Error> {
        let is_specialised = function.kind == FunctionKind::Specialised;
        let (round, when_settled) =
            if is_specialised { (SIMPLIFY_SPECIALISED, &[][..]) } else { (SIMPLIFY, WHEN_SETTLED) };
        self.apply(Pass::Tidy, id, function, goal)?;
        let mut is_tidy = true;
        for _ in 0..MAX_ROUNDS {
            let mut changed = false;
            for (index, &pass) in round.iter().chain(when_settled).enumerate() {
                if pass == Pass::Tidy && is_tidy || index >= round.len() && changed {
                    continue;
                }
                let has_changed = self.apply(pass, id, function, goal)?;
                // Following the clock leaves parameters behind even where it gains nothing.
                let has_touched = has_changed || pass == Pass::Clock && function.insts().any(|inst| inst.op == Op::Now);
                (changed, is_tidy) = (changed || has_changed, pass == Pass::Tidy || is_tidy && !has_touched);
            }
            if !changed {
                // Folding leaves the constants that it has tried in vain.
                return self
                    .runner
                    .on_function(Pass::Tidy, goal, self.module, function, tidy::remove_dead_code)
                    .map(drop);
            }
        }
        self.apply(Pass::Tidy, id, function, goal).map(drop)
    }

    /// Runs a pass that changes one function in place. `function` is `id`, or a copy of all or part of it.
    fn apply(&mut self, pass: Pass, id: FuncId, function: &mut Function, goal: Goal) -> Result<bool, Error> {
        let (module, known) = (&*self.module, &mut self.known);
        let Knowledge { record, summaries, inliner, pure, collapsed, in_words, closed, guesses, amounts, .. } = known;
        let frequency = inliner.frequency(id);
        let guess = |value| guesses.as_ref().map_or(Some(Unit::Seconds), |guesses| guesses.unit(id, value));
        let apply: &mut dyn FnMut(&mut Function) -> bool = match pass {
            Pass::IgnoredArguments => &mut |f| ignored_arguments::drop_ignored_arguments(f, summaries),
            Pass::Inline => &mut |f| inliner.inline_calls(f, id, module, summaries, collapsed),
            Pass::Uniform => &mut |f| uniform::mark_irregular(f, summaries, &mut record.reading),
            Pass::Scalars => &mut |f| scalars::replace_objects(f, goal),
            Pass::Closures => &mut closures::pass_captures,
            // A pure function's clock is a value from the start.
            Pass::Clock => &mut |f| goal == Goal::Run && clock::forward_clock(f, summaries),
            Pass::Tidy => &mut tidy::tidy,
            Pass::Fold => &mut fold::fold,
            Pass::Thread => &mut thread::thread_jumps,
            Pass::Offsets => &mut offsets::merge_params,
            Pass::Flatten => &mut |f| flatten::flatten_forks(f, summaries, goal),
            Pass::Select if goal == Goal::Close => &mut |f| closed_form::straighten(f, pure),
            Pass::Select => &mut select::convert_cheap_branches,
            Pass::TakeIn => &mut |f| inline::expand(f, module, |callee| pure.must_take_in(callee)),
            Pass::Isolate => &mut |f| pure.compute_calls(f),
            Pass::Collapse => &mut collapse::remove_waiting,
            Pass::ClosedForm => &mut |f| closed_form::close_one(f, pure, closed),
            Pass::Peel => &mut peel::peel,
            Pass::Multiplex => &mut |f| multiplex::multiplex_tasks(f, summaries, frequency),
            Pass::RelativeSleeps => &mut |f| relative_sleeps::make_sleeps_relative(f, summaries, frequency),
            Pass::Hoist => &mut hoist::hoist,
            Pass::Skip => &mut |f| skip::add_skips(f, summaries, &mut known.skipped_loops),
            Pass::Escape => &mut |f| known.escapes.place_in_frame(id, f),
            Pass::Specialise => &mut |f| words::specialise(f, &guess, &|callee| in_words[callee]),
            Pass::Ranges => &mut |f| ranges::check_ranges(f, amounts),
            Pass::Spends => &mut |f| spends::merge_spends(f, amounts),
            Pass::Builtins
            | Pass::Globals
            | Pass::UnusedResults
            | Pass::Outline
            | Pass::Shortcut
            | Pass::Extract
            | Pass::SideExits => return Err(Error::internal(format!("{} needs more than a function", pass.name()))),
        };
        self.runner.on_function(pass, goal, module, function, apply)
    }
}
