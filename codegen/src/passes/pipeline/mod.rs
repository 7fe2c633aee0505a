//! The order of the passes. Functions go through them callees first, so each sees its callees at their best.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{Block, ExitKind, FuncId, Function, Inst, Module, Op};

use super::collapse::{self, PureForms};
use super::edit::has_fork;
use super::effects::Summaries;
use super::escape::Escapes;
use super::inline::Inliner;
use super::loops::forget_uniform_turn;
use super::shortcut::{Forms, shortcut};
use super::{
    Pass, Record, closed_form, edit, flatten, fold, multiplex, narrow, offsets, scalars, select, skip, thread, tidy,
    uniform, unused_results,
};
use crate::{Error, Options};

/// A longer function only gets the passes whose cost is strictly linear.
const MAX_OPTIMISED_SIZE: usize = 6_000;
/// The passes undo nothing of each other's, so this bounds only the time spent on diminishing returns.
const MAX_ROUNDS: usize = 12;
/// How often loops may be reshaped or closed in one function.
const MAX_CLOSING_ROUNDS: usize = 24;
/// Both sides of a branch together may have this many instructions for it to become selects.
const MAX_SELECTED: usize = 12;
/// With more sleeps than this, one check of the horizon for all of them is worth a call.
const MAX_INLINE_SLEEPS: usize = 8;

pub(crate) fn run(module: &mut Module, options: Options) -> Result<Record, Error> {
    for id in module.callees_first() {
        let function = &mut module.functions[id];
        edit::compact(function);
        function
            .blocks
            .values_mut()
            .for_each(|block| block.body.retain(|inst| options.debug_info || inst.op != Op::Line));
    }
    if !options.optimise {
        return Ok(Record::default());
    }
    let mut record = Record::default();
    record.note(Pass::UnusedResults, unused_results::drop_unused_results(module));
    let order = module.callees_first();
    let inliner = Inliner::new(module, &order);
    let (summaries, pure, collapsed) = Default::default();
    let mut pipeline = Pipeline { module, record, summaries, inliner, pure, collapsed };
    for &id in &order {
        pipeline.optimise(id, options.debug_info)?;
    }
    pipeline.add_shortcuts(&order)?;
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
    /// The functions whose pure form saves enough to be worth a shortcut.
    collapsed: EntitySet<FuncId>,
}

impl Pipeline<'_> {
    fn optimise(&mut self, id: FuncId, keep_shape: bool) -> Result<(), Error> {
        let mut function = self.module.functions[id].clone();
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
        if let Some(pure) = if reshapes && id != self.module.entry { self.collapse(id, &function)? } else { None } {
            let sleeps = function.insts().filter(|inst| matches!(inst.op, Op::SleepUntil(_))).count();
            let is_involved = |block: &Block| matches!(block.exit.kind, ExitKind::Turn(_) | ExitKind::Fork);
            let is_busy = sleeps > MAX_INLINE_SLEEPS || function.callees().next().is_some();
            if is_busy && self.inliner.is_repeated(id) || function.blocks.values().any(is_involved) {
                self.collapsed.insert(id);
            }
            let pure = self.module.functions.push(pure);
            self.pure.add(id, pure, &self.module.functions[pure]);
        }
        self.module.functions[id] = function;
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

    fn collapse(&mut self, id: FuncId, original: &Function) -> Result<Option<Function>, Error> {
        let Some(growth) = self.pure.assess(id, original) else { return Ok(None) };
        let mut function = original.clone();
        if growth > 0 {
            if !self.inliner.expand(&mut function, self.module, growth, |callee| self.pure.must_take_in(callee)) {
                return Ok(None);
            }
            self.simplify(&mut function, false)?;
            if uniform::mark_irregular(&mut function, &self.summaries, &mut Default::default()) {
                self.simplify(&mut function, false)?;
            }
        }
        let Some(mut function) = self.pure.compute_calls(function) else { return Ok(None) };
        if function.insts().any(|inst| inst.op.placement().is_some()) || has_fork(&function) {
            self.simplify(&mut function, true)?;
        }
        if collapse::remove_waiting(&mut function).is_none() {
            return Ok(None);
        }
        self.inliner.inline_calls(&mut function, id, self.module, &self.summaries, |_| false);
        self.simplify(&mut function, true)?;

        let mut closed = Vec::new();
        let mut peeled = false;
        for _ in 0..MAX_CLOSING_ROUNDS {
            let loops = closed_form::candidates(&function);
            let can_run_ahead = |inst: &Inst| self.pure.can_run_ahead(inst);
            if let Some(keywords) =
                loops.iter().find_map(|found| closed_form::close(&mut function, found, can_run_ahead))
            {
                closed.extend(keywords);
                peeled = false;
            } else if select::convert_branches(
                &mut function,
                |block| loops.iter().any(|found| found.contains(block)),
                |body| body.iter().all(can_run_ahead),
            ) {
                self.record.note(Pass::Select, true);
            } else if !loops.is_empty() && !std::mem::replace(&mut peeled, true) {
                let loops = closed_form::candidates(&function);
                closed_form::peel(&mut function, &loops);
            } else {
                break;
            }
            self.simplify(&mut function, true)?;
        }
        let usable = collapse::is_usable(&function);
        self.record.note(Pass::ClosedForm, usable && !closed.is_empty());
        self.record.closed.extend(closed.into_iter().filter(|_| usable));
        function.blocks.keys().for_each(|block| forget_uniform_turn(&mut function, block));
        tidy::tidy(&mut function);
        Ok(usable.then_some(function))
    }

    /// Makes the narrow forms and the shortcuts, and points the calls at them.
    fn add_shortcuts(&mut self, order: &[FuncId]) -> Result<(), Error> {
        // Changing units costs about as much as a brief function does, so only long ones start in words.
        let mut wanted = EntitySet::new();
        for (id, wide) in order.iter().rev().filter_map(|&id| Some((id, self.pure.of[id]?))) {
            if wanted.contains(wide) || self.collapsed.contains(id) && !self.pure.is_brief(wide) {
                wanted.extend(self.module.functions[wide].callees().chain([wide]));
            }
        }
        let mut narrow_forms = SecondaryMap::<FuncId, Option<FuncId>>::new();
        let mut shortcuts = SecondaryMap::<FuncId, Option<FuncId>>::new();
        for &original in order {
            for inst in self.module.functions[original].blocks.values_mut().flat_map(|block| &mut block.body) {
                if let Op::Call(callee, _) = &mut inst.op {
                    *callee = shortcuts[*callee].unwrap_or(*callee);
                }
            }
            let Some(wide) = self.pure.of[original] else { continue };
            if wanted.contains(wide) {
                let mut function = narrow::narrow(&self.module.functions[wide], |callee| narrow_forms[callee]);
                self.simplify(&mut function, true)?;
                if self.inliner.inline_calls(&mut function, original, self.module, &self.summaries, |_| false) {
                    self.simplify(&mut function, true)?;
                }
                narrow_forms[wide] = edit::can_return(&function).then(|| self.module.functions.push(function));
            }
            if self.collapsed.contains(original) {
                let brief = self.pure.is_brief(wide);
                let forms = Forms { narrow: narrow_forms[wide].filter(|_| !brief), wide, original, brief };
                self.record.note(Pass::Narrow, forms.narrow.is_some());
                let function = shortcut(self.module, &forms);
                let id = self.module.functions.push(function);
                self.summaries.alias(id, original);
                shortcuts[original] = Some(id);
            }
        }
        // Only now, since a narrow form that is inlined must still be free to be simplified.
        narrow_forms.values().flatten().for_each(|&id| narrow::check_ranges(&mut self.module.functions[id]));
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
