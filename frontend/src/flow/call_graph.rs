//! Recursion and the limits on depth, tasks and variables, read off the calls between copies.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::solve::{Exhausted, MAX_COPIES};
use super::{Call, CopyId, Flow, Step};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{FunctionId, Tree};

pub(super) const MAX_CALL_DEPTH: usize = 10_000;
pub(super) const MAX_SELF_DEPTH: usize = 1_000;
const MAX_TASKS: u64 = 1 << 20;
/// 1 GiB, at the 16 bytes that a number takes.
const MAX_VARIABLES: u64 = (1 << 30) / 16;
/// How many calls of a cycle a message shows.
const SHOWN_CALLS: usize = 6;

const USE_A_LOOP: &str = "Stopwatch has no recursion; repeat the work with `repeat` or `forsplits` instead";

/// What a call needs at its peak, in its frames. Objects that outlive their call are counted as they are made, at run
/// time, since a call that could make many often makes few.
#[derive(Clone, Copy, Default)]
struct Needs {
    tasks: u64,
    variables: u64,
}

pub(super) struct CallGraph<'a> {
    pub(super) flow: &'a Flow,
    pub(super) tree: &'a Tree,
}

impl<'a> CallGraph<'a> {
    pub(super) fn check(&self) -> Result<(), Box<Diagnostic>> {
        let order = self.callees_first()?;
        let mut copies_of = FxHashMap::<_, usize>::default();
        order
            .iter()
            .filter_map(|&copy| self.function(copy))
            .for_each(|function| *copies_of.entry(function).or_default() += 1);
        for (function, _) in copies_of.into_iter().filter(|&(_, copies)| copies > MAX_SELF_DEPTH) {
            if let Some(copy) = self.deeper_than(&order, MAX_SELF_DEPTH, |copy| self.function(copy) == Some(function)) {
                return Err(self.too_deep_in_itself(copy).into());
            }
        }
        if let Some(copy) = self.deeper_than(&order, MAX_CALL_DEPTH, |copy| copy != CopyId::TOP) {
            return Err(self.too_deep(copy).into());
        }
        let mut needs = SecondaryMap::new();
        for copy in order {
            needs[copy] = self.needs_of(copy, &needs)?;
        }
        Ok(())
    }

    /// The error for an analysis that did not finish. Recursion, if there is any, is the likely cause.
    pub(super) fn explain(&self, reason: Exhausted) -> Diagnostic {
        let copies = |copy, message: String| {
            self.error(Code::Limit, copy, message).label("the limit is reached here").help(
                "each mix of kinds and functions among a call's arguments needs a copy; pass fewer different ones",
            )
        };
        self.callees_first().err().map(|cycle| *cycle).unwrap_or_else(|| match reason {
            Exhausted::SelfDepth(copy) => self.too_deep_in_itself(copy),
            Exhausted::CallDepth(copy) => self.too_deep(copy),
            Exhausted::Copies(copy) => {
                copies(copy, format!("the program needs more than {MAX_COPIES} differently typed copies of functions"))
            }
            Exhausted::Steps(copy) => {
                copies(copy, "the differently typed copies of functions are too large in all".to_owned())
            }
        })
    }

    fn function(&self, copy: CopyId) -> Option<FunctionId> {
        self.flow.copies[copy].closure.map(|closure| closure.function)
    }

    fn name(&self, copy: CopyId) -> String {
        let name = self.function(copy).and_then(|function| self.tree.functions[function].name);
        name.map_or("a function with no name".to_owned(), |name| format!("`{}`", self.tree.names[name].text))
    }

    fn calls(&self, copy: CopyId) -> impl Iterator<Item = (&'a Call, CopyId)> + use<'a> {
        let flow = self.flow;
        let calls = flow.copies[copy].outline.iter().filter_map(move |step| match step {
            Step::Call(call) => Some(&flow.calls[*call]),
            _ => None,
        });
        calls.flat_map(|call| call.targets.iter().map(move |&target| (call, target)))
    }

    fn callees_first(&self) -> Result<Vec<CopyId>, Box<Diagnostic>> {
        let mut order = Vec::new();
        let (mut entered, mut left) = (EntitySet::new(), EntitySet::new());
        let mut path = vec![(CopyId::TOP, self.calls(CopyId::TOP))];
        let mut taken = Vec::new();
        while let Some((copy, pending)) = path.last_mut() {
            match pending.next() {
                Some((_, target)) if left.contains(target) => {}
                Some((call, target)) => {
                    taken.push((call, target));
                    if !entered.insert(target) {
                        let start = taken.iter().position(|(call, _)| call.caller == target).unwrap_or(0);
                        return Err(self.cycle(&taken[start..]).into());
                    }
                    path.push((target, self.calls(target)));
                }
                None => {
                    left.insert(*copy);
                    order.push(*copy);
                    path.pop();
                    taken.pop();
                }
            }
        }
        Ok(order)
    }

    fn cycle(&self, calls: &[(&Call, CopyId)]) -> Diagnostic {
        let last = calls.iter().rposition(|(call, _)| !call.span.in_prelude()).unwrap_or(calls.len() - 1);
        let (closing, again) = calls[last];
        let message = format!("{} can be called while it is already running", self.name(again));
        let mut diagnostic =
            Diagnostic::error(Code::Recursion, self.flow.users_place(closing.caller, closing.span), message)
                .label(format!("this calls {} again", self.name(again)))
                .help(USE_A_LOOP);
        let chain = calls[last + 1..].iter().chain(&calls[..last]).filter(|(call, _)| !call.span.in_prelude());
        for (call, target) in chain.take(SHOWN_CALLS) {
            diagnostic =
                diagnostic.related(call.span, format!("{} calls {}", self.name(call.caller), self.name(*target)));
        }
        diagnostic
    }

    /// A copy that some chain of calls reaches with more than `limit` counted copies running.
    fn deeper_than(&self, order: &[CopyId], limit: usize, counts: impl Fn(CopyId) -> bool) -> Option<CopyId> {
        let mut above = SecondaryMap::<_, usize>::new();
        order.iter().rev().copied().find(|&copy| {
            let depth = above[copy] + usize::from(counts(copy));
            self.calls(copy).for_each(|(_, target)| above[target] = above[target].max(depth));
            depth > limit
        })
    }

    /// The most over steps in sequence, and the sum over the tasks of a `parallel`.
    fn needs_of(&self, id: CopyId, known: &SecondaryMap<CopyId, Needs>) -> Result<Needs, Box<Diagnostic>> {
        let copy = &self.flow.copies[id];
        let one_task = Needs { tasks: 1, ..Needs::default() };
        let mut task = one_task;
        // For each open fork: the task around it, and the sum of its tasks so far.
        let mut forks: Vec<(Needs, Needs)> = Vec::new();
        for &step in &copy.outline {
            let (inner, place) = match step {
                Step::Call(call) => {
                    let call = &self.flow.calls[call];
                    let most = call.targets.iter().fold(Needs::default(), |most, &target| most.or(known[target]));
                    (most, call.span)
                }
                Step::BeginFork => {
                    forks.push((std::mem::replace(&mut task, one_task), Needs::default()));
                    continue;
                }
                Step::EndTask => {
                    let ended = std::mem::replace(&mut task, one_task);
                    if let Some((_, sum)) = forks.last_mut() {
                        *sum = sum.beside(ended);
                    }
                    continue;
                }
                Step::EndFork(keyword) => {
                    let (around, sum) = forks.pop().unwrap_or_default();
                    task = around;
                    (sum, keyword)
                }
            };
            task = task.or(inner);
            self.within_limits(id, place, task.tasks, task.variables + copy.variable_count)?;
        }
        Ok(Needs { tasks: task.tasks, variables: task.variables + copy.variable_count })
    }

    fn within_limits(&self, copy: CopyId, place: Span, tasks: u64, variables: u64) -> Result<(), Box<Diagnostic>> {
        let what = match (tasks > MAX_TASKS, variables > MAX_VARIABLES) {
            (true, _) => "2^20 tasks",
            (_, true) => "1 GiB of variables",
            _ => return Ok(()),
        };
        let message = format!("more than {what} could be alive at once");
        Err(Diagnostic::error(Code::Limit, self.flow.users_place(copy, place), message)
            .label("the limit is passed here")
            .help("do less at the same time: a loop needs only the room of one turn")
            .into())
    }

    fn too_deep(&self, copy: CopyId) -> Diagnostic {
        self.error(Code::Limit, copy, format!("calls are nested more than {MAX_CALL_DEPTH} deep"))
            .label("the limit is passed here")
            .help("call the functions one after another, rather than each from the one before")
    }

    fn too_deep_in_itself(&self, copy: CopyId) -> Diagnostic {
        let message = format!("{} is entered more than {MAX_SELF_DEPTH} deep in itself", self.name(copy));
        self.error(Code::Recursion, copy, message).label("each call leads to another here").help(USE_A_LOOP)
    }

    /// An error at the call that first led to a copy.
    fn error(&self, code: Code, copy: CopyId, message: String) -> Diagnostic {
        let call = self.flow.calls_leading_to(copy).next().or_else(|| self.flow.calls.values().last());
        let place = call.map(|call| self.flow.users_place(call.caller, call.span));
        let file = self.tree.files.last().map_or(crate::source::FileId::PRELUDE, |file| file.id);
        Diagnostic::error(code, place.unwrap_or(Span { file, start: 0, end: 0 }), message)
    }
}

impl Needs {
    fn or(self, other: Self) -> Self {
        Self { tasks: self.tasks.max(other.tasks), variables: self.variables.max(other.variables) }
    }

    fn beside(self, other: Self) -> Self {
        Self { tasks: self.tasks + other.tasks, variables: self.variables + other.variables }
    }
}
