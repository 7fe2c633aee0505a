//! The part of the pipeline that makes pure functions, and puts them to use.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{Block, ExitKind, FuncId, Function, Op};

use super::Pipeline;
use crate::Error;
use crate::analysis::can_return;
use crate::analysis::loops::{calculating_loops, turn_of};
use crate::edit::forget_uniform_turn;
use crate::passes::order::{CLOSE_LOOPS, COLLAPSE, PURE_IN_WORDS, TAKE_IN};
use crate::passes::pure::outline::Outline;
use crate::passes::pure::shortcut::{Versions, shortcut};
use crate::passes::pure::{closed_form, collapse};
use crate::passes::{Frequency, Goal, Pass};

/// How often loops may be reshaped or closed in one function.
const MAX_CLOSING_ROUNDS: usize = 24;
/// How many of one function's loops are tried as functions of their own.
const MAX_OUTLINING_ROUNDS: usize = 16;
/// With more sleeps than this, one check of the horizon for all of them is worth a call.
const MAX_INLINE_SLEEPS: usize = 8;
/// Changing to words and back costs about as much as this many steps save.
const MIN_STEPS_IN_WORDS: usize = 60;

impl Pipeline<'_> {
    /// Returns whether the function has one.
    pub(super) fn add_pure_version(&mut self, id: FuncId, function: &Function) -> Result<bool, Error> {
        let Some(pure) = self.collapse(id, function)? else { return Ok(false) };
        let sleeps = function.insts().filter(|inst| matches!(inst.op, Op::SleepUntil(_))).count();
        let is_busy = sleeps > MAX_INLINE_SLEEPS || function.callees().next().is_some();
        let is_involved = |block: &Block| matches!(block.exit.kind, ExitKind::Turn(_) | ExitKind::Fork);
        if is_busy && self.known.inliner.frequency(id) == Frequency::Repeated
            || function.blocks.values().any(is_involved)
        {
            self.known.collapsed.insert(id);
        }
        let pure = self.module.functions.push(pure);
        self.known.pure.add(id, pure, &self.module.functions[pure]);
        Ok(true)
    }

    /// In a function with no pure version, gives one to each outermost loop that can have it.
    pub(super) fn outline_loops(&mut self, host: FuncId, function: &mut Function) -> Result<(), Error> {
        if !self.runner.is_enabled(Pass::Outline) {
            return Ok(());
        }
        let mut refused = FxHashSet::default();
        for _ in 0..MAX_OUTLINING_ROUNDS {
            if !self.known.pure.may_outline(host, function) {
                break;
            }
            let next = calculating_loops(function).into_iter().find(|(keyword, _)| !refused.contains(keyword));
            let Some((keyword, found)) = next else { break };
            if let Some((outline, mut body)) = Outline::of(function, &found) {
                self.simplify(host, &mut body, Goal::Run)?;
                let id = self.module.functions.push(body.clone());
                self.known.summaries.add(id, &body);
                if self.add_pure_version(id, &body)? {
                    self.known.done.push(id);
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
        let Some(growth) = self.known.pure.assess(id, original) else { return Ok(None) };
        let is_irregular = |block| turn_of(original, block).is_some_and(|turn| turn.irregular.is_some());
        let frequency = if original.blocks.keys().any(is_irregular) {
            Frequency::Repeated
        } else {
            self.known.inliner.frequency(id)
        };
        if !self.known.pure.afford(original.size() + growth, frequency) {
            return Ok(None);
        }
        let mut function = original.clone();
        if growth > 0 {
            self.run_stage(TAKE_IN, id, &mut function, Goal::Run)?;
        }
        if !self.run_stage(COLLAPSE, id, &mut function, Goal::Close)? {
            return Ok(None);
        }
        self.close_loops(id, &mut function)?;
        let closed = std::mem::take(&mut self.known.closed);
        if !collapse::is_usable(&function) {
            return Ok(None);
        }
        self.known.record.closed.extend(closed);
        function.blocks.keys().for_each(|block| forget_uniform_turn(&mut function, block));
        self.apply(Pass::Tidy, id, &mut function, Goal::Close)?;
        Ok(Some(function))
    }

    fn close_loops(&mut self, id: FuncId, function: &mut Function) -> Result<(), Error> {
        let mut has_peeled = false;
        'rounds: for _ in 0..MAX_CLOSING_ROUNDS {
            if closed_form::candidates(function).is_empty() {
                break;
            }
            for &pass in CLOSE_LOOPS {
                if !(pass == Pass::Peel && has_peeled) && self.apply(pass, id, function, Goal::Close)? {
                    has_peeled = pass == Pass::Peel || has_peeled && pass != Pass::ClosedForm;
                    self.simplify(id, function, Goal::Close)?;
                    continue 'rounds;
                }
            }
            break;
        }
        Ok(())
    }

    fn starts_in_words(&self, original: FuncId, wide: FuncId) -> bool {
        let is_repeated = self.known.inliner.frequency(original) == Frequency::Repeated;
        self.known.pure.steps(wide).is_none_or(|steps| steps >= MIN_STEPS_IN_WORDS && is_repeated)
    }

    /// Makes the versions in words and the shortcuts, and points the calls at them.
    pub(super) fn add_shortcuts(&mut self) -> Result<(), Error> {
        let order = std::mem::take(&mut self.known.done);
        let mut wanted = EntitySet::new();
        for (id, wide) in order.iter().rev().filter_map(|&id| Some((id, self.known.pure.of[id]?))) {
            if wanted.contains(wide) || self.known.collapsed.contains(id) && self.starts_in_words(id, wide) {
                wanted.extend(self.module.functions[wide].callees().chain([wide]));
            }
        }
        let mut shortcuts = SecondaryMap::<FuncId, Option<FuncId>>::new();
        for original in order {
            for inst in self.module.functions[original].blocks.values_mut().flat_map(|block| &mut block.body) {
                if let Op::Call(callee, _) = &mut inst.op {
                    *callee = shortcuts[*callee].unwrap_or(*callee);
                }
            }
            let Some(wide) = self.known.pure.of[original] else { continue };
            if wanted.contains(wide) {
                self.known.in_words[wide] = self.add_version_in_words(original, wide)?;
            }
            if self.known.collapsed.contains(original) {
                let in_words = self.known.in_words[wide].filter(|_| self.starts_in_words(original, wide));
                let new = shortcut(
                    self.module,
                    &Versions { in_words, wide, original, is_bounded: self.known.pure.is_bounded(wide) },
                );
                let mut function = self.module.functions[original].clone();
                if self.replace(Pass::Shortcut, &mut function, new)? {
                    let id = self.module.functions.push(function);
                    self.known.summaries.alias(id, original);
                    shortcuts[original] = Some(id);
                }
            }
        }
        Ok(())
    }

    fn add_version_in_words(&mut self, original: FuncId, wide: FuncId) -> Result<Option<FuncId>, Error> {
        let mut function = self.module.functions[wide].clone();
        function.name.push_str(".words");
        let is_usable = self.run_stage(PURE_IN_WORDS, original, &mut function, Goal::Run)? && can_return(&function);
        Ok(is_usable.then(|| self.module.functions.push(function)))
    }
}
