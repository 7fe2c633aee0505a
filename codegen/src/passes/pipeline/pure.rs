//! The part of the pipeline that makes pure forms, and puts them to use.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{Block, ExitKind, FuncId, Function, Inst, Op};
use stopwatch_frontend::source::Span;

use super::Pipeline;
use crate::Error;
use crate::analysis::loops::{calculating_loops, forget_uniform_turn, turn_of};
use crate::edit;
use crate::edit::has_fork;
use crate::passes::Pass;
use crate::passes::calls::inline;
use crate::passes::pure::closed_form;
use crate::passes::pure::collapse;
use crate::passes::pure::narrow;
use crate::passes::pure::outline::Outline;
use crate::passes::pure::shortcut::{Forms, shortcut};
use crate::passes::simplify::select;
use crate::passes::simplify::tidy;
use crate::passes::skipping::uniform;

/// How often loops may be reshaped or closed in one function.
const MAX_CLOSING_ROUNDS: usize = 24;
/// How many of one function's loops are tried as functions of their own.
const MAX_OUTLINING_ROUNDS: usize = 16;
/// With more sleeps than this, one check of the horizon for all of them is worth a call.
const MAX_INLINE_SLEEPS: usize = 8;
/// Changing to words and back costs about as much as this many steps save.
const MIN_NARROWED_STEPS: usize = 60;

impl Pipeline<'_> {
    /// Returns whether the function has one.
    pub(super) fn add_pure_form(&mut self, id: FuncId, function: &Function) -> Result<bool, Error> {
        let Some(pure) = self.collapse(id, function)? else { return Ok(false) };
        let sleeps = function.insts().filter(|inst| matches!(inst.op, Op::SleepUntil(_))).count();
        let is_busy = sleeps > MAX_INLINE_SLEEPS || function.callees().next().is_some();
        let is_involved = |block: &Block| matches!(block.exit.kind, ExitKind::Turn(_) | ExitKind::Fork);
        if is_busy && self.inliner.is_repeated(id) || function.blocks.values().any(is_involved) {
            self.collapsed.insert(id);
        }
        let pure = self.module.functions.push(pure);
        self.pure.add(id, pure, &self.module.functions[pure]);
        Ok(true)
    }

    /// In a function with no pure form, gives one to each outermost loop that can have it.
    pub(super) fn outline_loops(&mut self, function: &mut Function) -> Result<(), Error> {
        let mut refused = FxHashSet::default();
        for _ in 0..MAX_OUTLINING_ROUNDS {
            if self.hot_budget.is_low() {
                break;
            }
            let next = calculating_loops(function).into_iter().find(|(keyword, _)| !refused.contains(keyword));
            let Some((keyword, found)) = next else { break };
            if let Some((outline, mut body)) = Outline::of(function, &found) {
                self.simplify(&mut body, false)?;
                let id = self.module.functions.push(body.clone());
                self.summaries.add(id, &body);
                let is_pure = self.add_pure_form(id, &body)?;
                if self.record.note(Pass::Outline, is_pure) {
                    self.done.push(id);
                    *function = outline.call(id);
                    self.simplify(function, false)?;
                    continue;
                }
            }
            refused.insert(keyword);
        }
        Ok(())
    }

    fn collapse(&mut self, id: FuncId, original: &Function) -> Result<Option<Function>, Error> {
        let Some(growth) = self.pure.assess(id, original) else { return Ok(None) };
        let is_hot = self.inliner.is_repeated(id)
            || original
                .blocks
                .keys()
                .any(|block| turn_of(original, block).is_some_and(|turn| turn.irregular.is_some()));
        let budget = if is_hot { &mut self.hot_budget } else { &mut self.cold_budget };
        if !budget.spend(original.size() + growth) {
            return Ok(None);
        }
        let mut function = original.clone();
        if growth > 0 {
            inline::expand(&mut function, self.module, |callee| self.pure.must_take_in(callee));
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

        let closed = self.close_loops(&mut function)?;
        let usable = collapse::is_usable(&function);
        self.record.note(Pass::ClosedForm, usable && !closed.is_empty());
        self.record.closed.extend(closed.into_iter().filter(|_| usable));
        function.blocks.keys().for_each(|block| forget_uniform_turn(&mut function, block));
        tidy::tidy(&mut function);
        Ok(usable.then_some(function))
    }

    /// Gives the keywords of the loops that got a closed form. Where none does, it reshapes them and tries again.
    fn close_loops(&mut self, function: &mut Function) -> Result<Vec<Span>, Error> {
        let mut closed = Vec::new();
        let mut peeled = false;
        for _ in 0..MAX_CLOSING_ROUNDS {
            let loops = closed_form::candidates(function);
            let can_run_ahead = |inst: &Inst| self.pure.can_run_ahead(inst);
            if let Some(keywords) = loops.iter().find_map(|found| closed_form::close(function, found, can_run_ahead)) {
                closed.extend(keywords);
                peeled = false;
            } else if select::convert_branches(
                function,
                |block| loops.iter().any(|found| found.contains(block)),
                |body| body.iter().all(can_run_ahead),
            ) {
                self.record.note(Pass::Select, true);
            } else if !loops.is_empty() && !std::mem::replace(&mut peeled, true) {
                let loops = closed_form::candidates(function);
                closed_form::peel(function, &loops);
            } else {
                break;
            }
            self.simplify(function, true)?;
        }
        Ok(closed)
    }

    fn starts_narrow(&self, original: FuncId, wide: FuncId) -> bool {
        self.pure.steps(wide).is_none_or(|steps| steps >= MIN_NARROWED_STEPS && self.inliner.is_repeated(original))
    }

    /// Makes the narrow forms and the shortcuts, and points the calls at them.
    pub(super) fn add_shortcuts(&mut self) -> Result<(), Error> {
        let order = std::mem::take(&mut self.done);
        let mut wanted = EntitySet::new();
        for (id, wide) in order.iter().rev().filter_map(|&id| Some((id, self.pure.of[id]?))) {
            if wanted.contains(wide) || self.collapsed.contains(id) && self.starts_narrow(id, wide) {
                wanted.extend(self.module.functions[wide].callees().chain([wide]));
            }
        }
        let mut narrow_forms = SecondaryMap::<FuncId, Option<FuncId>>::new();
        let mut shortcuts = SecondaryMap::<FuncId, Option<FuncId>>::new();
        for original in order {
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
                let narrow = narrow_forms[wide].filter(|_| self.starts_narrow(original, wide));
                let forms = Forms { narrow, wide, original, brief };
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
}
