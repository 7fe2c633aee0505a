//! Constant folding, [algebra](super::algebra) and value numbering, in one walk down the dominator tree.
//!
//! ```text
//! t = add now, n                      t = add now, n
//! sleep_until t               =>      sleep_until t
//! r = sub t, now                      out (to_word n)
//! out (to_word r)
//! ```
//!
//! Only an operation whose equal operands give equal results is replaced, and only by a value that dominates it. What
//! a branch shows is used only in the blocks that its edge dominates.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::smallvec;
use stopwatch_frontend::ir::{
    BlockId, Dominators, Exit, ExitKind, Function, Graph, Inst, Op, Routine, Type, Value, Values,
};
use stopwatch_frontend::source::Span;
use stopwatch_rtlib::time::Time;

use crate::analysis::linear::Linear;
use crate::edit::Substitution;
use crate::native::in_runtime;
use crate::passes::{SECOND, fits};

/// Returns whether a branch was decided or an instruction replaced.
pub(crate) fn fold(function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let span = function.span;
    let mut folder = Folder {
        function,
        dominators: Dominators::of(&graph),
        block: Function::ENTRY,
        span,
        constants: FxHashMap::default(),
        hoisted: Vec::new(),
        made_by: SecondaryMap::new(),
        forms: SecondaryMap::new(),
        available: FxHashMap::default(),
        facts: Vec::new(),
        substitution: Substitution::default(),
        changed: false,
    };
    for index in 0..graph.order.len() {
        folder.visit(folder.dominators.preorder[index], &graph);
    }
    folder.function.blocks[Function::ENTRY].body.splice(0..0, folder.hoisted);
    folder.changed
}

/// Something whose value may be at hand already.
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Operation(Op, Values),
    Sum(Type, Linear),
    /// The outcome of a condition.
    Outcome(Value),
}

pub(crate) struct Folder<'a> {
    pub(crate) function: &'a mut Function,
    dominators: Dominators,
    block: BlockId,
    span: Span,
    constants: FxHashMap<(Type, u128), Value>,
    /// Constants go to the entry, so that equal ones are one value everywhere.
    hoisted: Vec<Inst>,
    pub(crate) made_by: SecondaryMap<Value, Option<(Op, Values)>>,
    pub(crate) forms: SecondaryMap<Value, Option<Linear>>,
    available: FxHashMap<Key, (BlockId, Values)>,
    /// Sums that are known not to be negative, each in the blocks that one block dominates.
    pub(crate) facts: Vec<(BlockId, Linear)>,
    substitution: Substitution,
    changed: bool,
}

impl Folder<'_> {
    fn visit(&mut self, id: BlockId, graph: &Graph) {
        self.block = id;
        while self.facts.pop_if(|(block, _)| !self.dominators.dominates(*block, id)).is_some() {}
        if let [from] = graph.predecessors[id][..]
            && let exit @ Exit { kind: ExitKind::Branch, .. } = &self.function.blocks[from].exit
        {
            let (condition, outcome) = (exit.args[0], exit.edges[0].to == id);
            self.assume(condition, outcome);
            self.learn_order(condition, outcome);
        }
        for mut inst in std::mem::take(&mut self.function.blocks[id].body) {
            inst.args.iter_mut().for_each(|arg| *arg = self.substitution.resolve(*arg));
            self.span = inst.span;
            self.inst(inst);
        }
        let mut exit = self.function.blocks[id].exit.clone();
        exit.uses_mut().for_each(|value| *value = self.substitution.resolve(*value));
        while exit.kind == ExitKind::Branch
            && let Some(opposite) = self.negated_by(exit.args[0])
        {
            exit.args[0] = opposite;
            exit.edges.swap(0, 1);
            self.changed = true;
        }
        if exit.kind == ExitKind::Branch
            && let Some(outcome) = self.outcome(exit.args[0])
        {
            exit = Exit::along(ExitKind::Jump, exit.edges.swap_remove(usize::from(!outcome)));
            self.changed = true;
        }
        self.function.blocks[id].exit = exit;
    }

    fn inst(&mut self, inst: Inst) {
        let key = Key::Operation(inst.op, inst.args.clone());
        if inst.op.is_arithmetic() {
            let value = self.value(self.function.types[inst.result()], inst.op, &inst.args);
            let same = self.made_by[value].as_ref().is_some_and(|(op, args)| *op == inst.op && *args == inst.args);
            self.changed |= !same;
            return self.substitution.insert(inst.result(), value);
        }
        if let Some(results) = self.find(&key) {
            self.changed = true;
            for (&old, new) in inst.results.iter().zip(results) {
                self.substitution.insert(old, new);
            }
            return;
        }
        match (inst.op, &inst.args[..]) {
            (Op::Guard(expected), &[condition]) if self.outcome(condition) == Some(expected) => return,
            (Op::Guard(expected), &[condition]) => self.assume(condition, expected),
            (Op::Fits, &[value]) if self.bits(value).is_some_and(|bits| fits(self.function.types[value], bits)) => {
                return;
            }
            (Op::Fits | Op::Load | Op::Compute(_), _) => self.remember(key, &inst.results),
            (Op::Sleep(_), &[duration]) if self.bits(duration) == Some(0) => {
                self.changed = true;
                return;
            }
            (Op::Routine(routine, site), _) => {
                if let Some((result, duration)) = self.evaluate(routine, &inst.args) {
                    let [result, duration] = [result, duration].map(|Time(bits)| self.constant(Type::Number, bits));
                    self.substitution.insert(inst.result(), result);
                    self.changed = true;
                    let sleep = Inst { op: Op::Sleep(site), args: smallvec![duration], results: Values::new(), ..inst };
                    return self.function.blocks[self.block].body.push(sleep);
                }
            }
            (Op::Store, &[variable, value]) => {
                self.remember(Key::Operation(Op::Load, smallvec![variable]), &[value]);
                self.note_assigned(variable);
            }
            _ => {}
        }
        if let [result] = inst.results[..] {
            self.made_by[result] = Some((inst.op, inst.args.clone()));
        }
        self.function.blocks[self.block].body.push(inst);
    }

    /// The result and the duration of a routine that only calculates, if its operands are constants.
    fn evaluate(&self, routine: Routine, args: &[Value]) -> Option<(Time, Time)> {
        let (first, last) = (self.bits(*args.first()?)?, self.bits(*args.last()?)?);
        // Only code that an overflow cuts off can have a larger operand.
        if first.max(last) >= Time::END.0 {
            return None;
        }
        in_runtime(routine).evaluate(Time(first), Time(last))
    }

    /// The value of an arithmetic operation, in the simplest form that can be found.
    pub(crate) fn value(&mut self, ty: Type, op: Op, args: &[Value]) -> Value {
        let made_by = args.first().and_then(|&arg| self.made_by[arg].as_ref());
        let simpler = match (op, made_by) {
            (Op::Const(bits), _) => Some(self.constant(ty, bits)),
            (Op::Add | Op::Sub | Op::Scale, _) => self.sum_op(ty, op, args),
            (Op::Monus, _) => self.monus(ty, args[0], args[1]),
            (Op::Quotient, _) => self.quotient(ty, args[0], args[1]),
            (Op::Below, _) => self.below(args[0], args[1]),
            (Op::Equal, _) => self.equal(args[0], args[1]),
            (Op::Select, _) => self.select(ty, args[0], args[1], args[2]),
            (Op::Capture(index), Some((Op::NewClosure(_), captures))) => Some(captures[index as usize]),
            (Op::ToWord | Op::Ceiling, Some((Op::ToNumber, inner))) => Some(inner[0]),
            // In a branch that is about to go, the member may be another than the code expects.
            (Op::Unwrap(tag), Some((Op::Wrap(actual), inner))) if tag == *actual => Some(inner[0]),
            (Op::Is(tag), Some(&(Op::Wrap(actual), _))) => Some(self.truth(tag == actual)),
            (Op::ToWord, Some(&(Op::Const(nanos), _))) => {
                let whole = u64::try_from(nanos / SECOND).ok().filter(|_| nanos % SECOND == 0);
                Some(self.constant(ty, whole.unwrap_or(u64::MAX).into()))
            }
            (Op::Ceiling, Some(&(Op::Const(nanos), _))) => {
                Some(self.constant(ty, nanos.div_ceil(SECOND).min(u64::MAX.into())))
            }
            (Op::ToNumber, Some(&(Op::Const(seconds), _))) => {
                seconds.checked_mul(SECOND).map(|nanos| self.constant(ty, nanos))
            }
            _ => None,
        };
        simpler.unwrap_or_else(|| self.emit(ty, op, args))
    }

    /// An operation as it stands, unless its value is at hand.
    pub(crate) fn emit(&mut self, ty: Type, op: Op, args: &[Value]) -> Value {
        let key = Key::Operation(op, args.into());
        if let Some(found) = self.find(&key) {
            return found[0];
        }
        let inst = self.instruction(ty, op, args);
        let result = inst.result();
        self.function.blocks[self.block].body.push(inst);
        self.remember(key, &[result]);
        result
    }

    pub(crate) fn constant(&mut self, ty: Type, bits: u128) -> Value {
        if let Some(&known) = self.constants.get(&(ty, bits)) {
            return known;
        }
        let inst = self.instruction(ty, Op::Const(bits), &[]);
        let result = inst.result();
        self.hoisted.push(inst);
        self.constants.insert((ty, bits), result);
        self.forms[result] = i128::try_from(bits).ok().map(Linear::constant);
        result
    }

    fn instruction(&mut self, ty: Type, op: Op, args: &[Value]) -> Inst {
        let result = self.function.types.push(ty);
        self.made_by[result] = Some((op, args.into()));
        Inst { op, args: args.into(), results: smallvec![result], span: self.span }
    }

    pub(crate) fn truth(&mut self, truth: bool) -> Value {
        self.constant(Type::Bool, truth.into())
    }

    pub(crate) fn bits(&self, value: Value) -> Option<u128> {
        if let Some((Op::Const(bits), _)) = self.made_by[value] { Some(bits) } else { None }
    }

    pub(crate) fn outcome(&self, condition: Value) -> Option<bool> {
        let known = self.find(&Key::Outcome(condition)).map_or(condition, |found| found[0]);
        self.bits(known).map(|bits| bits != 0)
    }

    fn assume(&mut self, condition: Value, outcome: bool) {
        let truth = self.truth(outcome);
        self.remember(Key::Outcome(condition), &[truth]);
        if let (true, Some((Op::IsSet, variable))) = (outcome, &self.made_by[condition]) {
            self.note_assigned(variable[0]);
        }
    }

    /// A variable that has its value keeps it.
    fn note_assigned(&mut self, variable: Value) {
        let yes = self.truth(true);
        self.remember(Key::Operation(Op::IsSet, smallvec![variable]), &[yes]);
    }

    pub(crate) fn learn(&mut self, not_negative: Option<Linear>) {
        if let Some(fact) = not_negative {
            self.facts.push((self.block, fact));
        }
    }

    pub(crate) fn find(&self, key: &Key) -> Option<Values> {
        let (home, values) = self.available.get(key)?;
        self.dominators.dominates(*home, self.block).then(|| values.clone())
    }

    pub(crate) fn remember(&mut self, key: Key, values: &[Value]) {
        if self.find(&key).is_none() {
            self.available.insert(key, (self.block, values.into()));
        }
    }
}
