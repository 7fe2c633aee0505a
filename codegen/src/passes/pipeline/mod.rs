//! Takes a program through the passes, in the [order](super::order) that is laid down.

mod pure;

use cranelift_entity::EntitySet;
use stopwatch_frontend::Program;
use stopwatch_frontend::ir::{FuncId, Function, Module};

use super::budget::Budget;
use super::calls::escape::Escapes;
use super::calls::inline::{self, Inliner};
use super::calls::{globals, ignored_arguments, unused_results};
use super::order::{EACH_FUNCTION, LAST, SIMPLIFY, Then, WHEN_SETTLED, WHOLE_PROGRAM};
use super::pure::collapse::PureForms;
use super::pure::reassociate;
use super::runner::Runner;
use super::simplify::{clock, fold, offsets, scalars, select, thread, tidy};
use super::skipping::{skip, uniform};
use super::tasks::{flatten, multiplex};
use super::words::{hoist, mark, relative_sleeps};
use super::{Goal, Pass, Record, builtins};
use crate::analysis::effects::Summaries;
use crate::explain::calls::label_loops;
use crate::{Error, Options, PassOptions, edit};

/// A longer function only gets the passes whose cost is strictly linear.
const MAX_RESHAPED_SIZE: usize = 6_000;
/// The passes undo nothing of each other's, so this bounds only the time spent on diminishing returns.
const MAX_ROUNDS: usize = 12;

pub(crate) fn run(
    module: &mut Module,
    program: &Program,
    options: Options,
    pass_options: &PassOptions,
) -> Result<Record, Error> {
    let mut pipeline = Pipeline {
        module,
        options,
        runner: Runner::new(pass_options, program.sources()),
        record: Record::default(),
        summaries: Summaries::default(),
        builtins: EntitySet::new(),
        inliner: Inliner::default(),
        pure: PureForms::default(),
        collapsed: EntitySet::new(),
        done: Vec::new(),
        escapes: Escapes::default(),
        skipped_loops: 0,
    };
    for &pass in WHOLE_PROGRAM {
        pipeline.on_whole_program(pass, program)?;
    }
    if options.optimise {
        pipeline.optimise()?;
    }
    let (changed_by, log) = pipeline.runner.finish();
    Ok(Record { changed_by, log, ..pipeline.record })
}

struct Pipeline<'a> {
    module: &'a mut Module,
    options: Options,
    runner: Runner<'a>,
    record: Record,
    summaries: Summaries,
    /// The functions that are native forms.
    builtins: EntitySet<FuncId>,
    inliner: Inliner,
    pure: PureForms,
    /// The functions whose pure form saves enough to be worth a shortcut.
    collapsed: EntitySet<FuncId>,
    /// The functions that have been optimised, callees first.
    done: Vec<FuncId>,
    escapes: Escapes,
    /// How many loops report to the runtime, which knows each by its number.
    skipped_loops: u32,
}

impl Pipeline<'_> {
    fn on_whole_program(&mut self, pass: Pass, program: &Program) -> Result<(), Error> {
        match pass {
            Pass::Builtins => {
                if !program.is_literal() {
                    let replaced = &mut self.builtins;
                    self.runner
                        .on_module(pass, self.module, |all| builtins::use_native_forms(all, program, replaced))?;
                }
                for id in self.module.callees_first() {
                    edit::compact(&mut self.module.functions[id]);
                }
                self.record.loop_calls = label_loops(self.module, program);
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
                |function: &mut Function| inline::expand(function, this.module, |id| this.builtins.contains(id));
            this.runner.on_function(Pass::Inline, Goal::Run, this.module, function, expand)?;
            while this.apply(Pass::Tidy, id, function, Goal::Run)? | this.apply(Pass::Fold, id, function, Goal::Run)? {}
            Ok(())
        })
    }

    fn optimise(&mut self) -> Result<(), Error> {
        let order = self.module.callees_first();
        let size = order.iter().map(|&id| self.module.functions[id].size()).sum();
        self.inliner = Inliner::new(self.module, &order, &self.builtins, Budget::for_inlining(size));
        self.pure = PureForms::new(self.module, &order, size);
        for &id in &order {
            self.editing(id, |this, function| this.optimise_function(id, function))?;
            self.done.push(id);
        }
        self.add_shortcuts()?;
        for id in self.module.callees_first() {
            self.editing(id, |this, function| this.run_stage(LAST, id, function))?;
        }
        Ok(())
    }

    fn optimise_function(&mut self, id: FuncId, function: &mut Function) -> Result<(), Error> {
        let may_reshape = self.may_reshape(function);
        self.run_stage(EACH_FUNCTION, id, function)?;
        self.summaries.add(id, function);
        if may_reshape && id != self.module.entry && !self.add_pure_form(id, function)? {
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

    fn run_stage(&mut self, stage: &[(Pass, Then)], id: FuncId, function: &mut Function) -> Result<(), Error> {
        let may_reshape = self.may_reshape(function);
        for &(pass, then) in stage {
            let changed = (may_reshape || pass.keeps_shape()) && self.apply(pass, id, function, Goal::Run)?;
            // What lowering makes needs simplifying even if nothing was inlined into it.
            if then == Then::Simplify && (changed || pass == Pass::Inline) {
                if may_reshape {
                    self.simplify(id, function, Goal::Run)?;
                } else {
                    let remove = tidy::remove_dead_code;
                    self.runner.on_function(Pass::Tidy, Goal::Run, self.module, function, remove)?;
                }
            }
        }
        Ok(())
    }

    /// Runs the local passes until they find nothing more.
    fn simplify(&mut self, id: FuncId, function: &mut Function, goal: Goal) -> Result<(), Error> {
        self.apply(Pass::Tidy, id, function, goal)?;
        for _ in 0..MAX_ROUNDS {
            let mut changed = false;
            for &pass in SIMPLIFY {
                changed |= self.apply(pass, id, function, goal)?;
            }
            for &pass in WHEN_SETTLED {
                changed = changed || self.apply(pass, id, function, goal)?;
            }
            if !changed {
                return Ok(());
            }
        }
        self.apply(Pass::Tidy, id, function, goal).map(drop)
    }

    /// Runs a pass that changes one function in place. `function` is `id`, or a form of it.
    fn apply(&mut self, pass: Pass, id: FuncId, function: &mut Function, goal: Goal) -> Result<bool, Error> {
        let Self { module, runner, record, summaries, inliner, collapsed, escapes, skipped_loops, .. } = self;
        let frequency = inliner.frequency(id);
        let apply: &mut dyn FnMut(&mut Function) -> bool = match pass {
            Pass::IgnoredArguments => &mut |f| ignored_arguments::drop_ignored_arguments(f, summaries),
            Pass::Inline => &mut |f| inliner.inline_calls(f, id, module, summaries, collapsed),
            Pass::Uniform => &mut |f| uniform::mark_irregular(f, summaries, &mut record.reading),
            Pass::Scalars => &mut |f| scalars::replace_objects(f, goal),
            // A pure form's clock is a value from the start.
            Pass::Clock => &mut |f| goal == Goal::Run && clock::forward_clock(f, summaries),
            Pass::Tidy => &mut tidy::tidy,
            Pass::Fold => &mut fold::fold,
            Pass::Thread => &mut thread::thread_jumps,
            Pass::Offsets => &mut offsets::merge_params,
            Pass::Flatten => &mut |f| flatten::flatten_forks(f, summaries, goal),
            Pass::Multiplex => &mut |f| multiplex::multiplex_tasks(f, summaries, frequency),
            Pass::RelativeSleeps => &mut |f| relative_sleeps::make_sleeps_relative(f, summaries, frequency),
            Pass::Hoist => &mut hoist::hoist_loads,
            Pass::Select => &mut select::convert_cheap_branches,
            Pass::Reassociate => &mut reassociate::reassociate,
            Pass::Skip => &mut |f| skip::add_skips(f, summaries, skipped_loops),
            Pass::Escape => &mut |f| escapes.place_in_frame(id, f),
            // A function with a shortcut only runs when its pure forms give up.
            Pass::Words => &mut |f| !collapsed.contains(id) && mark::mark_regions(f, frequency),
            Pass::Builtins
            | Pass::Globals
            | Pass::UnusedResults
            | Pass::Collapse
            | Pass::Outline
            | Pass::Peel
            | Pass::ClosedForm
            | Pass::Narrow
            | Pass::Ranges
            | Pass::Shortcut => return Err(Error::internal(format!("{} needs more than a function", pass.name()))),
        };
        runner.on_function(pass, goal, module, function, apply)
    }
}
