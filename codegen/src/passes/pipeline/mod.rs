//! The order of the passes. Functions go through them callees first, so each sees its callees at their best.

mod pure;

use cranelift_entity::EntitySet;
use stopwatch_frontend::ir::{FuncId, Function, Inst, Module, Op};

use crate::analysis::effects::Summaries;
use crate::edit;
use crate::edit::has_fork;
use crate::passes::Pass;
use crate::passes::Record;
use crate::passes::budget::Budget;
use crate::passes::calls::escape::Escapes;
use crate::passes::calls::inline::Inliner;
use crate::passes::calls::unused_results;
use crate::passes::pure::collapse::PureForms;
use crate::passes::simplify::fold;
use crate::passes::simplify::offsets;
use crate::passes::simplify::scalars;
use crate::passes::simplify::select;
use crate::passes::simplify::thread;
use crate::passes::simplify::tidy;
use crate::passes::skipping::skip;
use crate::passes::skipping::uniform;
use crate::passes::tasks::flatten;
use crate::passes::tasks::multiplex;
use crate::{Error, Options};

/// A longer function only gets the passes whose cost is strictly linear.
const MAX_OPTIMISED_SIZE: usize = 6_000;
/// The passes undo nothing of each other's, so this bounds only the time spent on diminishing returns.
const MAX_ROUNDS: usize = 12;
/// Both sides of a branch together may have this many instructions for it to become selects.
const MAX_SELECTED: usize = 12;

pub(crate) fn run(module: &mut Module, options: Options) -> Result<Record, Error> {
    for id in module.callees_first() {
        edit::compact(&mut module.functions[id]);
    }
    if !options.optimise {
        return Ok(Record::default());
    }
    let mut record = Record::default();
    record.note(Pass::UnusedResults, unused_results::drop_unused_results(module));
    let order = module.callees_first();
    let size = order.iter().map(|&id| module.functions[id].size()).sum();
    let inliner = Inliner::new(module, &order, Budget::for_inlining(size));
    let (hot_budget, cold_budget) = (Budget::for_pure_forms(size), Budget::for_cold_forms());
    let (summaries, pure, collapsed, done) = Default::default();
    let mut pipeline = Pipeline { module, record, summaries, inliner, pure, hot_budget, cold_budget, collapsed, done };
    for &id in &order {
        pipeline.optimise(id, options.debug_info)?;
    }
    pipeline.add_shortcuts()?;
    if !options.debug_info {
        pipeline.merge_tasks()?;
    }
    pipeline.finish();
    Ok(pipeline.record)
}

struct Pipeline<'a> {
    module: &'a mut Module,
    record: Record,
    summaries: Summaries,
    inliner: Inliner,
    pure: PureForms,
    hot_budget: Budget,
    cold_budget: Budget,
    /// The functions whose pure form saves enough to be worth a shortcut.
    collapsed: EntitySet<FuncId>,
    /// The functions that have been optimised, callees first.
    done: Vec<FuncId>,
}

impl Pipeline<'_> {
    fn optimise(&mut self, id: FuncId, keep_shape: bool) -> Result<(), Error> {
        let placeholder = Function::new(String::new(), self.module.functions[id].span, &[], Vec::new());
        let mut function = std::mem::replace(&mut self.module.functions[id], placeholder);
        let reshapes = !keep_shape && function.size() <= MAX_OPTIMISED_SIZE;
        self.summaries.drop_ignored_arguments(&mut function);
        if reshapes {
            let inlined = self.inliner.inline_calls(&mut function, id, self.module, &self.summaries, |callee| {
                self.collapsed.contains(callee)
            });
            self.record.note(Pass::Inline, inlined);
            self.simplify(&mut function, false)?;
        } else {
            tidy::remove_dead_code(&mut function);
        }
        let marked = uniform::mark_irregular(&mut function, &self.summaries, &mut self.record.reading);
        if self.record.note(Pass::Uniform, marked) && reshapes {
            self.simplify(&mut function, false)?;
        }
        self.summaries.add(id, &function);
        if reshapes && id != self.module.entry && !self.add_pure_form(id, &function)? {
            self.outline_loops(&mut function)?;
        }
        self.module.functions[id] = function;
        self.done.push(id);
        Ok(())
    }

    /// Runs the local passes until they find nothing more. With `for_closing`, uniform loops lose the shape that
    /// skipping needs.
    fn simplify(&mut self, function: &mut Function, for_closing: bool) -> Result<(), Error> {
        tidy::tidy(function);
        for _ in 0..MAX_ROUNDS {
            let mut changed = self.record.note(Pass::Scalars, scalars::replace_objects(function, for_closing));
            if !for_closing {
                scalars::forward_clock(function, &self.summaries);
            }
            tidy::tidy(function);
            changed |= self.record.note(Pass::Fold, fold::fold(function));
            changed |= tidy::tidy(function);
            changed |= self.record.note(Pass::Thread, thread::thread_jumps(function));
            if !changed
                && !self.record.note(Pass::Offsets, offsets::merge_params(function))
                && !self.record.note(Pass::Flatten, flatten::flatten_forks(function, &self.summaries, for_closing))
            {
                break;
            }
        }
        tidy::tidy(function);
        // A function on its way to being pure is neither one thing nor the other.
        if cfg!(debug_assertions) && (function.pure || !for_closing) {
            self.module.verify_function(function)?;
        }
        Ok(())
    }

    /// Comes late, since the loops that it makes have no closed form.
    fn merge_tasks(&mut self) -> Result<(), Error> {
        for id in self.module.callees_first() {
            let function = &self.module.functions[id];
            if function.size() > MAX_OPTIMISED_SIZE || !has_fork(function) {
                continue;
            }
            let mut function = function.clone();
            let merged = multiplex::multiplex_tasks(&mut function, &self.summaries, self.inliner.is_repeated(id));
            if self.record.note(Pass::Multiplex, merged) {
                self.simplify(&mut function, false)?;
                self.module.functions[id] = function;
            }
        }
        Ok(())
    }

    /// The passes that nothing else may follow, on the functions that are still called.
    fn finish(&mut self) {
        let (mut escapes, mut loops) = (Escapes::default(), 0);
        for id in self.module.callees_first() {
            let function = &mut self.module.functions[id];
            if self.record.note(Pass::Collapse, function.pure) {
                let is_cheap =
                    |inst: &Inst| matches!(inst.op, Op::Add | Op::Sub | Op::Monus | Op::Mul | Op::Below | Op::Select);
                while select::convert_branches(
                    function,
                    |_| true,
                    |body| body.len() <= MAX_SELECTED && body.iter().all(is_cheap),
                ) {
                    self.record.note(Pass::Select, true);
                    tidy::tidy(function);
                }
            }
            self.record.note(Pass::Skip, skip::add_skips(function, &mut loops));
            self.record.note(Pass::Escape, escapes.place_in_frame(id, function));
        }
    }
}
