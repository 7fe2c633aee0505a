//! Checks the rules that every pass and the code generator rely on:
//!
//! 1. Each value is defined once, and its definition dominates its uses.
//! 2. Operands, results, edges and returns have the types that their operation, callee or target states.
//! 3. An exit has as many edges as its kind needs, and none leads to the entry.
//! 4. Each block runs in one task. Only the root returns, only subtasks end or cancel, and the tasks of
//!    a fork share one join.
//! 5. A pure function has only pure operations, and no other function can give up.
//! 6. No local is left.

use std::fmt;

use cranelift_entity::SecondaryMap;

use super::print::mnemonic;
use super::{BlockId, Dominators, Exit, ExitKind, FuncId, Function, Graph, Inst, Module, Op, Tasks, Type, Value};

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
            let suits = |inst: &&Inst| if function.pure { inst.op.is_pure() } else { !inst.op.may_give_up() };
            if let Some(inst) = body.iter().find(|inst| !suits(inst)) {
                let problem = format!("`{}` does not suit the function's purity", mnemonic(inst.op));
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
}

type Verdict = Result<(), String>;

fn require(holds: bool, problem: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(problem()) }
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
        let suits_task = self.keeps_tasks_apart(id, &block.exit);
        require(suits_task, || format!("`{}` does not suit its task", mnemonic(block.exit.kind)))
    }

    fn define(&mut self, block: BlockId, values: &[Value]) -> Verdict {
        values.iter().try_for_each(|&value| {
            require(self.defined_in[value].replace(block).is_none(), || format!("{value} is defined twice"))
        })
    }

    fn available(&self, block: BlockId, value: Value) -> Verdict {
        let dominated = self.defined_in[value].is_some_and(|home| self.dominators.dominates(home, block));
        require(dominated, || format!("{value} is used where it may not be defined"))
    }

    fn well_typed(&self, inst: &Inst) -> bool {
        use Type::*;
        let (args, results) = (self.function.types_of(&inst.args), self.function.types_of(&inst.results));
        let is_pure = |callee: FuncId| self.module.functions[callee].pure;
        match (inst.op, &args[..], &results[..]) {
            (Op::Add | Op::Sub | Op::Monus, [a, b], [c @ (Number | Count | Word)]) => a == c && b == c,
            (Op::Below | Op::Equal, [a @ (Number | Count | Word), b], [Bool]) => a == b,
            (Op::Select, [Bool, a, b], [c]) => a == c && b == c,
            (Op::Scale, [a @ (Number | Count), Count], [c]) => a == c,
            (Op::Call(callee, _), ..) => !is_pure(callee) && self.matches(callee, &args, &results),
            (Op::Routine(routine, _), ..) => routine.signature() == (&args, &results),
            (Op::Try(callee), _, [Bool, results @ ..]) => is_pure(callee) && self.matches(callee, &args, results),
            (Op::Compute(callee), ..) => is_pure(callee) && self.matches(callee, &args, &results),
            (Op::Const(_), [], [_])
            | (Op::Tick | Op::Now, [], [Number])
            | (Op::Scale | Op::Mul | Op::Quotient, [Word, Word], [Word])
            | (Op::Quotient, [Number, Number], [Count])
            | (Op::ToWord | Op::Ceiling, [Number], [Word])
            | (Op::ToNumber, [Word], [Number])
            | (Op::Wrap(_), [Number | Watch | Closure], [Any])
            | (Op::Is(_), [Any], [Bool])
            | (Op::Unwrap(_), [Any], [Number | Watch | Closure])
            | (Op::NewClosure(_), _, [Closure])
            | (Op::Capture(_), [Closure], [_])
            | (Op::NewVariable(_) | Op::Global(_), [], [Variable])
            | (Op::IsSet, [Variable], [Bool])
            | (Op::Load, [Variable], [_])
            | (Op::Store, [Variable, _], [])
            | (Op::NewBox(_) | Op::NewCell(_), [Number], [Closure])
            | (Op::Read, [Closure], [Number])
            | (Op::Write, [Closure, Number], [])
            | (Op::Length, [Closure], [Word])
            | (Op::Element, [Closure, Word], [Closure])
            | (Op::EnterWords(_) | Op::LeaveWords, [], [])
            | (Op::NewWatch(_), [], [Watch])
            | (Op::Start | Op::Stop | Op::Split, [Watch], [])
            | (Op::Time | Op::FinalTime(_), [Watch], [Number])
            | (Op::FewerSplits, [Watch, Number], [Bool])
            | (Op::Await(_), [Watch, Number], [])
            | (Op::SleepUntil(_) | Op::Sleep(_), [Number], [])
            | (Op::Key(_), [], [Word])
            | (Op::Out, [Word], [])
            | (Op::Guard(_) | Op::Skip(_), [Bool], [])
            | (Op::Fits, [Number | Word], [])
            | (Op::BurnFuel, [Number, Number] | [Word, Word], [])
            | (Op::ResetFuel | Op::AdaptFuel { .. } | Op::LeaveLoop(_) | Op::Poll | Op::Line, [], []) => true,
            _ => false,
        }
    }

    fn matches(&self, callee: FuncId, args: &[Type], results: &[Type]) -> bool {
        let callee = &self.module.functions[callee];
        callee.types_of(callee.params()) == args && callee.results == results
    }

    fn well_formed(&self, exit: &Exit) -> bool {
        let function = self.function;
        let args = function.types_of(&exit.args);
        let params = |block: BlockId| function.types_of(&function.blocks[block].params);
        let shape = match (exit.kind, &args[..], &exit.edges[..]) {
            (ExitKind::Jump | ExitKind::Turn(_), [], [_]) | (ExitKind::Branch, [Type::Bool], [_, _]) => true,
            (ExitKind::Fork, [], [_, _, ..]) => !function.pure && exit.edges.iter().all(|edge| edge.args.is_empty()),
            (ExitKind::EndTask | ExitKind::Cancel, [], [_]) | (ExitKind::Unreachable, [], []) => true,
            (ExitKind::Fault(..) | ExitKind::Idle(_), [], []) => !function.pure,
            (ExitKind::GiveUp, [], []) => function.pure,
            (ExitKind::Return, _, []) => args == function.results,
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
