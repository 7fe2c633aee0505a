//! The part of the pipeline that makes pure forms, and puts them to use.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{Block, ExitKind, FuncId, Function, Inst, Op};
use stopwatch_frontend::source::Span;

use super::Pipeline;
use crate::Error;
use crate::analysis::loops::{calculating_loops, turn_of};
use crate::analysis::{can_return, has_fork};
use crate::edit::forget_uniform_turn;
use crate::passes::calls::inline;
use crate::passes::pure::outline::Outline;
use crate::passes::pure::shortcut::{Forms, shortcut};
use crate::passes::pure::{closed_form, collapse, narrow, peel, ranges};
use crate::passes::simplify::select;
use crate::passes::skipping::uniform;
use crate::passes::{Frequency, Goal, Pass};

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
        if is_busy && self.inliner.frequency(id) == Frequency::Repeated || function.blocks.values().any(is_involved) {
            self.collapsed.insert(id);
        }
        let pure = self.module.functions.push(pure);
        self.pure.add(id, pure, &self.module.functions[pure]);
        Ok(true)
    }

    /// In a function with no pure form, gives one to each outermost loop that can have it.
    pub(super) fn outline_loops(&mut self, host: FuncId, function: &mut Function) -> Result<(), Error> {
        if !self.runner.is_enabled(Pass::Outline) {
            return Ok(());
        }
        let mut refused = FxHashSet::default();
        for _ in 0..MAX_OUTLINING_ROUNDS {
            if !self.pure.may_outline(host) {
                break;
            }
            let next = calculating_loops(function).into_iter().find(|(keyword, _)| !refused.contains(keyword));
            let Some((keyword, found)) = next else { break };
            if let Some((outline, mut body)) = Outline::of(function, &found) {
                self.simplify(host, &mut body, Goal::Run)?;
                let id = self.module.functions.push(body.clone());
                self.summaries.add(id, &body);
                if self.add_pure_form(id, &body)? {
                    self.done.push(id);
                    self.replace(Pass::Outline, function, outline.call(id))?;
                    self.simplify(host, function, Goal::Run)?;
                    continue;
                }
            }
            refused.insert(keyword);
        }
        Ok(())
    }

    /// Has the runner see a function that a pass has made from another. Returns whether the pass is on.
    fn replace(&mut self, pass: Pass, function: &mut Function, new: Function) -> Result<bool, Error> {
        self.runner.on_function(pass, Goal::Run, self.module, function, |function| {
            *function = new;
            true
        })
    }

    fn collapse(&mut self, id: FuncId, original: &Function) -> Result<Option<Function>, Error> {
        let Some(growth) = self.pure.assess(id, original) else { return Ok(None) };
        let is_irregular = |block| turn_of(original, block).is_some_and(|turn| turn.irregular.is_some());
        let frequency =
            if original.blocks.keys().any(is_irregular) { Frequency::Repeated } else { self.inliner.frequency(id) };
        if !self.pure.afford(original.size() + growth, frequency) {
            return Ok(None);
        }
        let mut function = original.clone();
        if growth > 0 {
            self.take_in_callees(id, &mut function)?;
        }
        let compute_calls = |function: &mut Function| self.pure.compute_calls(function);
        if !self.runner.on_function(Pass::Collapse, Goal::Close, self.module, &mut function, compute_calls)? {
            return Ok(None);
        }
        if function.insts().any(|inst| inst.op.placement().is_some()) || has_fork(&function) {
            self.simplify(id, &mut function, Goal::Close)?;
        }
        if !self.runner.on_function(
            Pass::Collapse,
            Goal::Close,
            self.module,
            &mut function,
            collapse::remove_waiting,
        )? {
            return Ok(None);
        }
        self.apply(Pass::Inline, id, &mut function, Goal::Close)?;
        self.simplify(id, &mut function, Goal::Close)?;

        let closed = self.close_loops(id, &mut function)?;
        if !collapse::is_usable(&function) {
            return Ok(None);
        }
        self.record.closed.extend(closed);
        function.blocks.keys().for_each(|block| forget_uniform_turn(&mut function, block));
        self.apply(Pass::Tidy, id, &mut function, Goal::Close)?;
        Ok(Some(function))
    }

    /// Inlines the callees that can only be pure as part of their caller.
    fn take_in_callees(&mut self, id: FuncId, function: &mut Function) -> Result<(), Error> {
        let expand = |function: &mut Function| inline::expand(function, self.module, |id| self.pure.must_take_in(id));
        self.runner.on_function(Pass::Inline, Goal::Run, self.module, function, expand)?;
        self.simplify(id, function, Goal::Run)?;
        let mark =
            |function: &mut Function| uniform::mark_irregular(function, &self.summaries, &mut Default::default());
        if self.runner.on_function(Pass::Uniform, Goal::Run, self.module, function, mark)? {
            self.simplify(id, function, Goal::Run)?;
        }
        Ok(())
    }

    /// Gives the keywords of the loops that got a closed form. Where none does, it reshapes them and tries again.
    fn close_loops(&mut self, id: FuncId, function: &mut Function) -> Result<Vec<Span>, Error> {
        let mut closed = Vec::new();
        let mut peeled = false;
        for _ in 0..MAX_CLOSING_ROUNDS {
            let loops = closed_form::candidates(function);
            if loops.is_empty() {
                break;
            }
            let can_run_ahead = |inst: &Inst| self.pure.can_run_ahead(inst);
            let mut run = |pass, apply: &mut dyn FnMut(&mut Function) -> bool| {
                self.runner.on_function(pass, Goal::Close, self.module, function, apply)
            };
            let mut close = |function: &mut Function| {
                let keywords = loops.iter().find_map(|found| closed_form::close(function, found, can_run_ahead));
                keywords.map(|keywords| closed.extend(keywords)).is_some()
            };
            let mut straighten = |function: &mut Function| {
                let is_in_loop = |block| loops.iter().any(|found| found.contains(block));
                select::convert_branches(function, is_in_loop, |body| body.iter().all(can_run_ahead))
            };
            let mut peel = |function: &mut Function| peel::peel(function, &closed_form::candidates(function));
            if run(Pass::ClosedForm, &mut close)? {
                peeled = false;
            } else if !run(Pass::Select, &mut straighten)? {
                if peeled || !run(Pass::Peel, &mut peel)? {
                    break;
                }
                peeled = true;
            }
            self.simplify(id, function, Goal::Close)?;
        }
        Ok(closed)
    }

    fn starts_narrow(&self, original: FuncId, wide: FuncId) -> bool {
        let is_repeated = self.inliner.frequency(original) == Frequency::Repeated;
        self.pure.steps(wide).is_none_or(|steps| steps >= MIN_NARROWED_STEPS && is_repeated)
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
                narrow_forms[wide] = self.add_narrow_form(original, wide, &narrow_forms)?;
            }
            if self.collapsed.contains(original) {
                let narrow = narrow_forms[wide].filter(|_| self.starts_narrow(original, wide));
                let new = shortcut(self.module, &Forms { narrow, wide, original, brief: self.pure.is_brief(wide) });
                let mut function = self.module.functions[original].clone();
                if self.replace(Pass::Shortcut, &mut function, new)? {
                    let id = self.module.functions.push(function);
                    self.summaries.alias(id, original);
                    shortcuts[original] = Some(id);
                }
            }
        }
        // Only now, since a narrow form that is inlined must still be free to be simplified.
        for &id in narrow_forms.values().flatten() {
            self.editing(id, |this, function| {
                this.runner
                    .on_function(Pass::Ranges, Goal::Close, this.module, function, ranges::check_ranges)
                    .map(drop)
            })?;
        }
        Ok(())
    }

    fn add_narrow_form(
        &mut self,
        original: FuncId,
        wide: FuncId,
        narrow_forms: &SecondaryMap<FuncId, Option<FuncId>>,
    ) -> Result<Option<FuncId>, Error> {
        let mut function = self.module.functions[wide].clone();
        let narrow = |function: &mut Function| {
            *function = narrow::narrow(function, |callee| narrow_forms[callee]);
            true
        };
        if !self.runner.on_function(Pass::Narrow, Goal::Close, self.module, &mut function, narrow)? {
            return Ok(None);
        }
        self.simplify(original, &mut function, Goal::Close)?;
        if self.apply(Pass::Inline, original, &mut function, Goal::Close)? {
            self.simplify(original, &mut function, Goal::Close)?;
        }
        Ok(can_return(&function).then(|| self.module.functions.push(function)))
    }
}
