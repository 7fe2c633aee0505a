//! Checks the rules that every pass and the code generator rely on:
//!
//! 1. Each value is defined once, and its definition dominates its uses.
//! 2. Operands, results, edges and returns have the types that their operation, callee or target states.
//! 3. An exit has as many edges as its kind needs, and none leads to the entry.
//! 4. Each block runs in one task. Only the root returns, only subtasks end or cancel, and the tasks of
//!    a fork share one join.
//! 5. A pure function has only pure operations, and a general one cannot give up.
//! 6. Wherever a specialised function can give up or leave, one checkpoint is the latest on every path, with no effect
//!    since.
//! 7. No local is left.

use std::fmt;

use cranelift_entity::SecondaryMap;

use super::print::mnemonic;
use super::{
    BlockId, CheckpointId, Dominators, Effects, Exit, ExitKind, FastPath, FuncId, Function, FunctionKind, Graph, Inst,
    Module, Op, Placement, Tasks, Type, Value,
};

/// A broken rule, which is always the compiler's fault.
#[derive(Debug)]
pub struct VerifyError {
    function: String,
    block: BlockId,
    problem: String,
}

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid IR in {}, {}: {}", self.function, self.block, self.problem)
    }
}

impl std::error::Error for VerifyError {}

impl Module {
    /// Checks every reachable function.
    pub fn verify(&self) -> Result<(), VerifyError> {
        self.callees_first().into_iter().try_for_each(|id| self.verify_function(&self.functions[id]))
    }

    /// Checks a function whose calls refer to this module.
    pub fn verify_function(&self, function: &Function) -> Result<(), VerifyError> {
        self.verify_draft(function)?;
        for (block, body) in Graph::of(function).order.into_iter().map(|id| (id, &function.blocks[id].body)) {
            let suits = |inst: &&Inst| match function.kind {
                FunctionKind::General => !inst.op.may_give_up(),
                FunctionKind::Pure => inst.op.is_pure(),
                FunctionKind::Specialised => !inst.op.may_give_up() || matches!(inst.op, Op::Guard(_) | Op::Fits),
            };
            if let Some(inst) = body.iter().find(|inst| !suits(inst)) {
                let problem = format!("`{}` does not suit this kind of function", mnemonic(inst.op));
                return Err(VerifyError { function: function.name.clone(), block, problem });
            }
        }
        Ok(())
    }

    /// Checks a function that is on its way to being pure, and so may both wait and give up.
    pub fn verify_draft(&self, function: &Function) -> Result<(), VerifyError> {
        let graph = Graph::of(function);
        let mut verifier = Verifier {
            module: self,
            function,
            dominators: Dominators::of(&graph),
            tasks: Tasks::of(function, &graph),
            defined_in: SecondaryMap::new(),
            joins: SecondaryMap::new(),
            resumable: SecondaryMap::new(),
        };
        graph.order.iter().try_for_each(|&block| {
            verifier.block(block).map_err(|problem| VerifyError { function: function.name.clone(), block, problem })
        })
    }
}

struct Verifier<'a> {
    module: &'a Module,
    function: &'a Function,
    dominators: Dominators,
    tasks: Tasks,
    defined_in: SecondaryMap<Value, Option<BlockId>>,
    joins: SecondaryMap<BlockId, Option<BlockId>>,
    /// The checkpoint that may be resumed from the start of each block, once an edge to it has been seen.
    resumable: SecondaryMap<BlockId, Option<Option<CheckpointId>>>,
}

type Verdict = Result<(), String>;

fn require(holds: bool, problem: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(problem()) }
}

/// The results that a `return` gives.
fn returned(function: &Function) -> &[Type] {
    if function.kind == FunctionKind::Specialised { &function.results[..1] } else { &function.results }
}

impl Verifier<'_> {
    fn block(&mut self, id: BlockId) -> Verdict {
        let block = &self.function.blocks[id];
        self.define(id, &block.params)?;
        for inst in &block.body {
            inst.args.iter().try_for_each(|&value| self.available(id, value))?;
            require(self.well_typed(inst), || format!("wrong types for `{}` of {:?}", mnemonic(inst.op), inst.args))?;
            self.define(id, &inst.results)?;
        }
        block.exit.uses().try_for_each(|value| self.available(id, value))?;
        require(self.well_formed(&block.exit), || format!("malformed `{}`", mnemonic(block.exit.kind)))?;
        if self.function.kind == FunctionKind::Specialised {
            self.follow_checkpoints(id)?;
        }
        let suits_task = self.keeps_tasks_apart(id, &block.exit);
        require(suits_task, || format!("`{}` does not suit its task", mnemonic(block.exit.kind)))
    }

    fn follow_checkpoints(&mut self, id: BlockId) -> Verdict {
        let block = &self.function.blocks[id];
        let mut latest = self.resumable[id].flatten();
        for inst in &block.body {
            match inst.op {
                Op::Checkpoint(point) => latest = Some(point),
                Op::Guard(_) => require(latest.is_some(), || "`guard` has no checkpoint to resume".to_owned())?,
                op if op.effects().intersects(Effects::IRREVERSIBLE) => latest = None,
                _ => {}
            }
        }
        let resumes = matches!(block.exit.kind, ExitKind::GiveUp | ExitKind::Leave);
        require(latest.is_some() || !resumes, || {
            format!("`{}` has no checkpoint to resume", mnemonic(block.exit.kind))
        })?;
        for target in block.exit.targets() {
            let goes_back = self.dominators.dominates(target, id);
            let body = &self.function.blocks[target].body;
            let first = body.iter().find(|inst| matches!(inst.op, Op::Checkpoint(_) | Op::Guard(_)));
            let relies_on_entry = first.is_some_and(|inst| matches!(inst.op, Op::Guard(_)));
            require(!(goes_back && relies_on_entry), || {
                format!("the loop at {target} has a guard before its checkpoint")
            })?;
            let known = self.resumable[target].unwrap_or(latest);
            self.resumable[target] = Some(latest.filter(|_| known == latest));
        }
        Ok(())
    }

    fn define(&mut self, block: BlockId, values: &[Value]) -> Verdict {
        values.iter().try_for_each(|&value| {
            require(self.defined_in[value].replace(block).is_none(), || format!("{value} is defined twice"))
        })
    }

    fn available(&self, block: BlockId, value: Value) -> Verdict {
        let dominated = self.defined_in[value].is_some_and(|from| self.dominators.dominates(from, block));
        require(dominated, || format!("{value} is used where it may not be defined"))
    }

    fn well_typed(&self, inst: &Inst) -> bool {
        use Type::*;
        let (mut args, results) = (self.function.types_of(&inst.args), self.function.types_of(&inst.results));
        if inst.op.placement() == Some(Placement::Reserved) && args.pop() != results.first().copied() {
            return false;
        }
        let is_pure = |callee: FuncId| self.module.functions[callee].is_pure();
        match (inst.op, &args[..], &results[..]) {
            (Op::Add | Op::Sub | Op::Monus, [a, b], [c @ (Number | Count | Word)]) => a == c && b == c,
            (Op::Below | Op::Equal, [a @ (Number | Count | Word), b], [Bool]) => a == b,
            (Op::Select, [Bool, a, b], [c]) => a == c && b == c,
            (Op::Scale, [a @ (Number | Count), Count], [c]) => a == c,
            (Op::Call(callee, _), ..) => !is_pure(callee) && self.matches(callee, &args, &results),
            (Op::Routine(routine, _), ..) => routine.signature() == (&args, &results),
            (Op::Try(callee), _, [Bool, results @ ..]) => is_pure(callee) && self.matches(callee, &args, results),
            (Op::Compute(callee), ..) => is_pure(callee) && self.matches(callee, &args, &results),
            (Op::Spill(slot), [ty], []) | (Op::Reload(slot), [], [ty]) => self.function.slots[slot] == *ty,
            (Op::SetResult(index), [ty], []) => self.function.results.get(index as usize) == Some(ty),
            (Op::Spend, [left @ Budget(_), Word | Number], [rest]) => left == rest,
            (Op::Const(_) | Op::Result(_), [], [_])
            | (Op::Tick | Op::Now, [], [Number])
            | (Op::Mul | Op::Quotient | Op::Remainder | Op::Or, [Word, Word], [Word])
            | (Op::CheckedMul | Op::CheckedMulNanos, [Word, Word], [Word, Bool])
            | (Op::Quotient, [Number, Number], [Count])
            | (Op::ToWord(_) | Op::Ceiling, [Number], [Word])
            | (Op::ToNumber(_), [Word], [Number])
            | (Op::Calculate(_) | Op::Duration(_), [Number, Number], [Number])
            | (Op::Wrap(_), [Number | Watch | Closure], [Any])
            | (Op::Is(_), [Any], [Bool])
            | (Op::Unwrap(_), [Any], [Number | Watch | Closure])
            | (Op::Cast, [Box | Table | Cell], [Closure])
            | (Op::Cast, [Closure], [Box | Table | Cell])
            | (Op::Reserve(_), [], [Watch | Variable | Closure | Box | Cell])
            | (Op::NewClosure(_), _, [Closure])
            | (Op::Capture(_), [Closure], [_])
            | (Op::NewVariable(_) | Op::Global(_), [], [Variable])
            | (Op::IsSet, [Variable], [Bool])
            | (Op::Load, [Variable], [_])
            | (Op::Store, [Variable, _], [])
            | (Op::NewBox(_), [], [Box])
            | (Op::Read, [Box], [Number])
            | (Op::Write, [Box, Number], [])
            | (Op::ReadWord(_), [Box], [Word])
            | (Op::WriteWord(_), [Box, Word], [])
            | (Op::Length, [Table], [Word])
            | (Op::Character, [Word], [Word])
            | (Op::Element, [Table, Word], [Box])
            | (Op::NewCell(_), [Number], [Cell])
            | (Op::Field(_), [Cell], [Box])
            | (Op::NewWatch(_), [], [Watch])
            | (Op::Start | Op::Stop | Op::Split | Op::Acquire(_) | Op::Release, [Watch], [])
            | (Op::Time | Op::FinalTime(_), [Watch], [Number])
            | (Op::FewerSplits, [Watch, Number], [Bool])
            | (Op::Await(_) | Op::Advance, [Watch, Number], [])
            | (Op::SleepUntil(_) | Op::Sleep(_) | Op::SetClock, [Number], [])
            | (Op::Fits, [Number | Word], [])
            | (Op::Key(_), [], [Word])
            | (Op::Out, [Word], [])
            | (Op::Attempt(FastPath::Out), [Word], [Bool])
            | (Op::Attempt(FastPath::Key), [], [Bool, Word])
            | (Op::Attempt(FastPath::Split | FastPath::Acquire | FastPath::Release), [Watch], [Bool])
            | (Op::Attempt(FastPath::Skip) | Op::TakeFuel, [], [Bool])
            | (Op::StartBudget, [], [Budget(_)])
            | (Op::Allowance, [], [Number | Word])
            | (Op::Overdrawn, [Budget(_)], [Bool])
            | (Op::BudgetClock, [Budget(_)], [Number])
            | (Op::Check(..) | Op::Guard(_) | Op::BurnFuel | Op::Skip(_), [Bool], [])
            | (Op::Checkpoint(_), _, [])
            | (Op::Refuel | Op::AdaptFuel { .. } | Op::LeaveLoop(_) | Op::Poll | Op::Line, [], []) => true,
            _ => false,
        }
    }

    fn matches(&self, callee: FuncId, args: &[Type], results: &[Type]) -> bool {
        let callee = &self.module.functions[callee];
        callee.types_of(callee.params()) == args && returned(callee) == results
    }

    fn well_formed(&self, exit: &Exit) -> bool {
        let function = self.function;
        let args = function.types_of(&exit.args);
        let params = |block: BlockId| function.types_of(&function.blocks[block].params);
        let is_general = function.kind == FunctionKind::General;
        let shape = match (exit.kind, &args[..], &exit.edges[..]) {
            (ExitKind::Jump | ExitKind::Turn(_), [], [_]) | (ExitKind::Branch, [Type::Bool], [_, _]) => true,
            (ExitKind::Switch, [Type::Word], [_, ..]) => true,
            (ExitKind::Fork, [], [_, _, ..]) => is_general && exit.edges.iter().all(|edge| edge.args.is_empty()),
            (ExitKind::EndTask | ExitKind::Cancel, [], [_]) | (ExitKind::Unreachable, [], []) => true,
            (ExitKind::Fault(..) | ExitKind::Idle(_), [], []) => is_general,
            (ExitKind::GiveUp, [], []) => !is_general,
            (ExitKind::Leave, [], []) => function.kind == FunctionKind::Specialised,
            (ExitKind::Return, _, []) => args == returned(function),
            _ => false,
        };
        shape
            && exit
                .edges
                .iter()
                .all(|edge| edge.to != Function::ENTRY && function.types_of(&edge.args) == params(edge.to))
    }

    fn keeps_tasks_apart(&mut self, block: BlockId, exit: &Exit) -> bool {
        let tasks = &self.tasks;
        let task = tasks.of_block[block];
        let leads_to = |task| exit.targets().all(|target| tasks.of_block[target] == task);
        match (exit.kind, tasks.all[task].fork) {
            (ExitKind::Return, fork) => fork.is_none(),
            (ExitKind::Fork, _) => exit.targets().all(|entry| tasks.all[tasks.of_block[entry]].fork == Some(block)),
            (ExitKind::EndTask | ExitKind::Cancel, None) => false,
            (ExitKind::Cancel, Some(_)) => leads_to(tasks.parent(task)),
            (ExitKind::EndTask, Some(fork)) => {
                let join = exit.edges[0].to;
                leads_to(tasks.parent(task)) && *self.joins[fork].get_or_insert(join) == join
            }
            _ => leads_to(task),
        }
    }
}
