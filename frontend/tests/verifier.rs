//! IR that the verifier must refuse, for each of its rules.

use cranelift_entity::PrimaryMap;
use stopwatch_frontend::ir::{
    BlockId, CheckpointId, Edge, Exit, ExitKind, FuncId, Function, FunctionKind, Module, Op, Routine, Site, Type, Value,
};
use stopwatch_frontend::source::{FileId, Span};

const ENTRY: BlockId = Function::ENTRY;
const SPAN: Span = Span { file: FileId::PRELUDE, start: 0, end: 0 };

/// Valid IR for a test to break: a function that takes a condition and a number, and returns the number.
struct Sample {
    module: Module,
    function: Function,
    condition: Value,
    number: Value,
    /// A function of the module that takes a number, and is not pure.
    callee: FuncId,
}

impl Sample {
    fn new() -> Self {
        let mut functions = PrimaryMap::new();
        let callee = functions.push(Function::new("callee".to_owned(), SPAN, &[Type::Number], Vec::new()));
        let mut function = Function::new("sample".to_owned(), SPAN, &[Type::Bool, Type::Number], vec![Type::Number]);
        let (condition, number) = (function.params()[0], function.params()[1]);
        function.at(ENTRY).exit(Exit::returning(&[number]));
        let module = Module {
            functions,
            entry: callee,
            globals: PrimaryMap::new(),
            faults: PrimaryMap::new(),
            characters: Vec::new(),
        };
        Self { module, function, condition, number, callee }.valid()
    }

    /// The entry forks into two tasks, which end at a join that returns. Also gives the tasks and the join.
    fn with_fork() -> (Self, [BlockId; 3]) {
        let mut sample = Self::new();
        let [first, second, join] = sample.blocks();
        let mut fork = Exit::along(ExitKind::Fork, Edge::new(first, &[]));
        fork.edges.push(Edge::new(second, &[]));
        sample.end(ENTRY, fork);
        sample.end(first, Exit::along(ExitKind::EndTask, Edge::new(join, &[])));
        sample.end(second, Exit::along(ExitKind::EndTask, Edge::new(join, &[])));
        (sample.valid(), [first, second, join])
    }

    /// A specialised function that passes a checkpoint and returns.
    fn specialised() -> Self {
        let mut sample = Self::new();
        sample.function.kind = FunctionKind::Specialised;
        sample.checkpoint(ENTRY, 0);
        sample.valid()
    }

    fn checkpoint(&mut self, block: BlockId, number: u32) {
        self.function.at(block).effect(Op::Checkpoint(CheckpointId::from_u32(number)), &[self.number]);
    }

    fn guard(&mut self, block: BlockId) {
        self.function.at(block).effect(Op::Guard(true), &[self.condition]);
    }

    /// New blocks, each of which returns.
    fn blocks<const N: usize>(&mut self) -> [BlockId; N] {
        [(); N].map(|()| {
            let block = self.function.add_block(&[]);
            self.end(block, Exit::returning(&[self.number]));
            block
        })
    }

    fn end(&mut self, block: BlockId, exit: Exit) {
        self.function.at(block).exit(exit);
    }

    #[track_caller]
    fn valid(self) -> Self {
        self.module.verify_function(&self.function).unwrap();
        self
    }

    #[track_caller]
    fn assert_refused(&self, reason: &str) {
        let error = self.module.verify_function(&self.function).expect_err("it was accepted");
        assert_eq!(error.to_string(), format!("invalid IR in sample, {reason}"));
    }
}

#[test]
fn a_value_is_defined_once() {
    let mut sample = Sample::new();
    sample.function.at(ENTRY).define(&[sample.number], Op::Now, &[]);
    sample.assert_refused("b0: v1 is defined twice");
}

#[test]
fn a_definition_comes_before_its_use() {
    let mut sample = Sample::new();
    let later = sample.function.types.push(Type::Number);
    sample.function.at(ENTRY).effect(Op::Sleep(Site::Caller), &[later]);
    sample.function.at(ENTRY).define(&[later], Op::Now, &[]);
    sample.assert_refused("b0: v2 is used where it may not be defined");
}

#[test]
fn a_definition_dominates_its_use() {
    let mut sample = Sample::new();
    let [side, merge] = sample.blocks();
    sample.end(ENTRY, Exit::branch(sample.condition, side, merge));
    sample.end(side, Exit::jump(merge, &[]));
    let now = sample.function.at(side).value(Type::Number, Op::Now, &[]);
    sample.end(merge, Exit::returning(&[now]));
    sample.assert_refused("b2: v2 is used where it may not be defined");
}

#[test]
fn operands_have_their_types() {
    let callee = Sample::new().callee;
    for (op, name) in [
        (Op::Start, "start"),
        (Op::SleepUntil(Site::Caller), "sleep_until"),
        (Op::Routine(Routine::Print, Site::Caller), "routine"),
        (Op::Call(callee, Site::Caller), "call"),
    ] {
        let mut sample = Sample::new();
        sample.function.at(ENTRY).effect(op, &[sample.condition]);
        sample.assert_refused(&format!("b0: wrong types for `{name}` of [v0]"));
    }
}

#[test]
fn results_have_their_types() {
    let mut sample = Sample::new();
    sample.function.at(ENTRY).value(Type::Word, Op::Add, &[sample.number, sample.number]);
    sample.assert_refused("b0: wrong types for `add` of [v1, v1]");
}

#[test]
fn a_return_has_the_functions_types() {
    let mut sample = Sample::new();
    sample.end(ENTRY, Exit::returning(&[sample.condition]));
    sample.assert_refused("b0: malformed `return`");
}

#[test]
fn an_edge_has_its_targets_types() {
    let mut sample = Sample::new();
    let target = sample.function.add_block(&[Type::Number]);
    sample.end(ENTRY, Exit::jump(target, &[sample.condition]));
    sample.assert_refused("b0: malformed `jump`");
}

#[test]
fn a_branch_has_two_edges() {
    let mut sample = Sample::new();
    let [yes, no] = sample.blocks();
    let mut branch = Exit::branch(sample.condition, yes, no);
    branch.edges.pop();
    sample.end(ENTRY, branch);
    sample.assert_refused("b0: malformed `branch`");
}

#[test]
fn no_edge_leads_to_the_entry() {
    let mut sample = Sample::new();
    sample.end(ENTRY, Exit::jump(ENTRY, &[sample.condition, sample.number]));
    sample.assert_refused("b0: malformed `jump`");
}

#[test]
fn a_subtask_does_not_return() {
    let (mut sample, [first, ..]) = Sample::with_fork();
    sample.end(first, Exit::returning(&[sample.number]));
    sample.assert_refused("b1: `return` does not suit its task");
}

#[test]
fn the_root_does_not_end_or_cancel() {
    for (kind, name) in [(ExitKind::EndTask, "end_task"), (ExitKind::Cancel, "cancel")] {
        let mut sample = Sample::new();
        let [next] = sample.blocks();
        sample.end(ENTRY, Exit::along(kind, Edge::new(next, &[])));
        sample.assert_refused(&format!("b0: `{name}` does not suit its task"));
    }
}

#[test]
fn a_block_runs_in_one_task() {
    let (mut sample, [first, second, _]) = Sample::with_fork();
    let shared = sample.function.add_block(&[]);
    sample.end(first, Exit::jump(shared, &[]));
    sample.end(second, Exit::jump(shared, &[]));
    sample.assert_refused("b1: `jump` does not suit its task");
}

#[test]
fn the_tasks_of_a_fork_share_a_join() {
    let (mut sample, [_, second, _]) = Sample::with_fork();
    let [other] = sample.blocks();
    sample.end(second, Exit::along(ExitKind::EndTask, Edge::new(other, &[])));
    sample.assert_refused("b2: `end_task` does not suit its task");
}

#[test]
fn a_pure_function_does_not_wait() {
    let mut sample = Sample::new();
    sample.function.kind = FunctionKind::Pure;
    sample.function.at(ENTRY).effect(Op::Sleep(Site::Caller), &[sample.number]);
    sample.assert_refused("b0: `sleep` does not suit this kind of function");

    let (mut sample, _) = Sample::with_fork();
    sample.function.kind = FunctionKind::Pure;
    sample.assert_refused("b0: malformed `fork`");
}

#[test]
fn only_a_pure_function_is_computed() {
    let mut sample = Sample::new();
    sample.function.kind = FunctionKind::Pure;
    sample.function.at(ENTRY).effect(Op::Compute(sample.callee), &[sample.number]);
    sample.assert_refused("b0: wrong types for `compute` of [v1]");
}

#[test]
fn only_a_pure_function_or_a_draft_of_one_gives_up() {
    let mut sample = Sample::new();
    sample.function.at(ENTRY).effect(Op::Guard(true), &[sample.condition]);
    sample.assert_refused("b0: `guard` does not suit this kind of function");
    sample.module.verify_draft(&sample.function).unwrap();

    let mut sample = Sample::new();
    sample.end(ENTRY, Exit::dead_end(ExitKind::GiveUp));
    sample.assert_refused("b0: malformed `give_up`");
}

#[test]
fn no_effect_comes_between_a_checkpoint_and_its_guard() {
    let mut sample = Sample::specialised();
    sample.guard(ENTRY);
    sample = sample.valid();
    sample.function.at(ENTRY).effect(Op::Sleep(Site::Caller), &[sample.number]);
    sample = sample.valid();
    sample.guard(ENTRY);
    sample.assert_refused("b0: `guard` has no checkpoint to resume");
}

#[test]
fn paths_that_meet_agree_on_their_checkpoint() {
    let mut sample = Sample::specialised();
    let [side, merge] = sample.blocks();
    sample.end(ENTRY, Exit::branch(sample.condition, side, merge));
    sample.end(side, Exit::jump(merge, &[]));
    sample.guard(merge);
    sample = sample.valid();
    sample.checkpoint(side, 1);
    sample.assert_refused("b2: `guard` has no checkpoint to resume");
}

#[test]
fn each_turn_of_a_loop_has_its_own_checkpoint() {
    let mut sample = Sample::specialised();
    let [head] = sample.blocks();
    sample.end(ENTRY, Exit::jump(head, &[]));
    sample.guard(head);
    sample.end(head, Exit::jump(head, &[]));
    sample.assert_refused("b1: the loop at b1 has a guard before its checkpoint");
}

#[test]
fn no_local_is_left() {
    let mut sample = Sample::new();
    let local = sample.function.locals.push(Type::Number);
    sample.function.at(ENTRY).get(local);
    sample.assert_refused("b0: wrong types for `get` of []");
}
