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
    BlockId, Dominators, Effects, Exit, ExitKind, Function, FunctionKind, Graph, Inst, Op, Routine, Type, Unit, Value,
    Values,
};
use stopwatch_frontend::source::Span;
use stopwatch_rtlib::time::Time;

use crate::analysis::linear::Linear;
use crate::edit::Substitution;
use crate::runtime::{self, FITTING_NUMBERS, SECOND};

/// How many of the latest reads and writes of boxes are remembered.
const MAX_KNOWN_BOXES: usize = 16;

/// Returns whether a branch was decided or an instruction replaced.
pub(crate) fn fold(function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let (span, values) = (function.span, function.types.len());
    let mut folder = Folder {
        function,
        dominators: Dominators::of(&graph),
        block: Function::ENTRY,
        span,
        original: None,
        constants: FxHashMap::default(),
        hoisted: Vec::new(),
        made_by: SecondaryMap::with_capacity(values),
        sums: SecondaryMap::with_capacity(values),
        available: FxHashMap::with_capacity_and_hasher(values, Default::default()),
        facts: Vec::new(),
        equalities: Vec::new(),
        boxes: SecondaryMap::new(),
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

/// A way of reading a box, that box, and the result.
type KnownBox = (Op, Value, Value);

pub(crate) struct Folder<'a> {
    pub(crate) function: &'a mut Function,
    dominators: Dominators,
    block: BlockId,
    span: Span,
    /// The instruction that is being folded, which keeps its result if it stays as it is.
    original: Option<(Op, Values, Value)>,
    constants: FxHashMap<(Type, u128), Value>,
    /// Constants go to the entry, so that equal ones are one value everywhere.
    hoisted: Vec<Inst>,
    pub(crate) made_by: SecondaryMap<Value, Option<(Op, Values)>>,
    pub(crate) sums: SecondaryMap<Value, Option<Linear>>,
    available: FxHashMap<Key, (BlockId, Values)>,
    /// Sums that are known not to be negative, each in the blocks that one block dominates.
    pub(crate) facts: Vec<(BlockId, Linear)>,
    /// Values that are known to equal constants, in the same way.
    equalities: Vec<(BlockId, Value, Value)>,
    /// For each block, as far as it has been visited: the reads of boxes whose results are known.
    boxes: SecondaryMap<BlockId, Vec<KnownBox>>,
    substitution: Substitution,
    changed: bool,
}

impl Folder<'_> {
    fn visit(&mut self, id: BlockId, graph: &Graph) {
        self.block = id;
        while self.facts.pop_if(|(block, _)| !self.dominators.dominates(*block, id)).is_some() {}
        while self.equalities.pop_if(|(block, ..)| !self.dominators.dominates(*block, id)).is_some() {}
        if let [from] = graph.predecessors[id][..] {
            let exit = &self.function.blocks[from].exit;
            if matches!(exit.kind, ExitKind::Jump | ExitKind::Branch) {
                self.boxes[id] = self.boxes[from].clone();
            }
            if exit.kind == ExitKind::Branch {
                self.assume(exit.args[0], exit.edges[0].to == id);
            }
        }
        let mut ending = None;
        let room = Vec::with_capacity(self.function.blocks[id].body.len());
        for mut inst in std::mem::replace(&mut self.function.blocks[id].body, room) {
            inst.args.iter_mut().for_each(|arg| *arg = self.resolve(*arg));
            self.span = inst.span;
            ending = ending.or_else(|| Some((self.certain_failure(&inst)?, self.function.blocks[id].body.len())));
            self.inst(inst);
        }
        let mut exit = std::mem::replace(&mut self.function.blocks[id].exit, Exit::dead_end(ExitKind::Unreachable));
        if let Some((failure, length)) = ending {
            self.function.blocks[id].body.truncate(length);
            (exit, self.changed) = (Exit::dead_end(failure), true);
        }
        exit.args.iter_mut().for_each(|value| *value = self.resolve(*value));
        // A constant in place of what a loop hands on unchanged would hide that it does.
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

    fn resolve(&self, value: Value) -> Value {
        let value = self.substitution.resolve(value);
        self.equalities
            .iter()
            .rev()
            .take(4)
            .find(|&&(_, known, _)| known == value)
            .map_or(value, |&(.., constant)| constant)
    }

    /// The exit that an instruction is sure to take.
    fn certain_failure(&self, inst: &Inst) -> Option<ExitKind> {
        let (expected, failure) = match inst.op {
            Op::Guard(expected) => (expected, ExitKind::GiveUp),
            Op::Check(expected, fault, site) => (expected, ExitKind::Fault(fault, site)),
            _ => return None,
        };
        // A draft of a pure function cannot give up by an exit yet.
        let can_end = failure != ExitKind::GiveUp || self.function.kind != FunctionKind::General;
        (can_end && self.outcome(inst.args[0]) == Some(!expected)).then_some(failure)
    }

    fn inst(&mut self, inst: Inst) {
        if inst.op.is_arithmetic() {
            self.original = Some((inst.op, inst.args.clone(), inst.result()));
            let value = self.value(self.function.types[inst.result()], inst.op, &inst.args);
            self.original = None;
            let same = self.made_by[value].as_ref().is_some_and(|(op, args)| *op == inst.op && *args == inst.args);
            self.changed |= !same;
            if value != inst.result() {
                self.substitution.insert(inst.result(), value);
            }
            return;
        }
        if let Some(results) = self.known_results(&inst) {
            self.changed |= !matches!(inst.op, Op::Guard(_) | Op::Check(..) | Op::Fits);
            return inst.results.iter().zip(results).for_each(|(&old, new)| self.substitution.insert(old, new));
        }
        if inst.op.effects().intersects(Effects::WRITES_BOX | Effects::SUSPENDS) {
            self.boxes[self.block].clear();
        }
        match (inst.op, &inst.args[..]) {
            (Op::Guard(expected) | Op::Check(expected, ..), &[condition]) => self.assume(condition, expected),
            (Op::Fits | Op::Load | Op::Compute(_), _) => {
                self.remember(Key::Operation(inst.op, inst.args.clone()), &inst.results)
            }
            (Op::Store, &[variable, value]) => {
                self.remember(Key::Operation(Op::Load, smallvec![variable]), &[value]);
                self.note_assigned(variable);
            }
            (Op::Read | Op::ReadWord(_), &[place]) => self.note_box((inst.op, place, inst.result())),
            (Op::Write, &[place, value]) => self.note_box((Op::Read, place, value)),
            (Op::WriteWord(unit), &[place, word]) => self.note_box((Op::ReadWord(unit), place, word)),
            _ => {}
        }
        if let [result] = inst.results[..] {
            self.made_by[result] = Some((inst.op, inst.args.clone()));
        }
        self.function.blocks[self.block].body.push(inst);
    }

    /// The results of an instruction that need not run, since it would find nothing new and do nothing.
    fn known_results(&self, inst: &Inst) -> Option<Values> {
        let is_needless = match (inst.op, &inst.args[..]) {
            (Op::Guard(expected) | Op::Check(expected, ..), &[condition]) => self.outcome(condition) == Some(expected),
            (Op::Fits, &[number]) if self.bits(number).is_some_and(|nanos| nanos < FITTING_NUMBERS) => true,
            (Op::Sleep(_), &[duration]) => self.bits(duration) == Some(0),
            (Op::Fits | Op::Load | Op::IsSet | Op::Compute(_), _) => {
                return self.find(&Key::Operation(inst.op, inst.args.clone()));
            }
            (Op::Read | Op::ReadWord(_), &[place]) => {
                let known = self.boxes[self.block].iter().find(|known| (known.0, known.1) == (inst.op, place));
                return known.map(|&(.., result)| smallvec![result]);
            }
            _ => false,
        };
        is_needless.then(Values::new)
    }

    fn note_box(&mut self, known: KnownBox) {
        let boxes = &mut self.boxes[self.block];
        if boxes.len() == MAX_KNOWN_BOXES {
            boxes.remove(0);
        }
        boxes.push(known);
    }

    /// An operation of the prelude's arithmetic, if its operands are constants.
    fn evaluate(&mut self, op: Op, args: &[Value]) -> Option<Value> {
        let (a, b) = (Time(self.bits(args[0])?), Time(self.bits(args[1])?));
        let Time(nanos) = match op {
            Op::Calculate(calculation) => runtime::calculation(calculation).result(a, b),
            Op::Duration(calculation) => runtime::calculation(calculation).duration(a, b),
            _ => return None,
        };
        Some(self.constant(Type::Number, nanos))
    }

    /// The value of an arithmetic operation, in the simplest form that can be found.
    pub(crate) fn value(&mut self, ty: Type, op: Op, args: &[Value]) -> Value {
        let made_by = args.first().and_then(|&arg| self.made_by[arg].as_ref());
        let simpler = match (op, made_by) {
            (Op::Const(bits), _) => Some(self.constant(ty, bits)),
            (Op::Add | Op::Sub | Op::Scale | Op::Mul, _) => self.sum_op(ty, op, args),
            (Op::Monus, _) => self.monus(ty, args[0], args[1]),
            (Op::Quotient, _) => self.quotient(ty, args[0], args[1]),
            (Op::Remainder, _) => self.remainder(args[0], args[1]),
            (Op::Calculate(_) | Op::Duration(_), _) => self.evaluate(op, args),
            (Op::Spend, _) if self.bits(args[1]) == Some(0) => Some(args[0]),
            (Op::Below, _) => self.below(args[0], args[1]),
            (Op::Equal, _) => self.equal(args[0], args[1]),
            (Op::Select, _) => self.select(ty, args[0], args[1], args[2]),
            (Op::Capture(index), Some((Op::NewClosure(_), captures))) => Some(captures[index as usize]),
            (Op::Cast, Some((Op::Cast, inner))) if self.function.types[inner[0]] == ty => Some(inner[0]),
            (Op::Length, Some((Op::Routine(Routine::NewTable, _), length))) if self.bits(length[0]).is_some() => {
                Some(length[0])
            }
            (Op::ToWord(unit), Some((Op::ToNumber(own), inner))) if unit == *own => Some(inner[0]),
            (Op::Ceiling, Some((Op::ToNumber(Unit::Seconds), inner))) => Some(inner[0]),
            // In a branch that is about to go, the member may be another than the code expects.
            (Op::Unwrap(tag), Some((Op::Wrap(actual), inner))) if tag == *actual => Some(inner[0]),
            (Op::Is(tag), Some(&(Op::Wrap(actual), _))) => Some(self.truth(tag == actual)),
            (Op::ToWord(unit), Some(&(Op::Const(nanos), _))) => {
                let whole = u64::try_from(nanos / unit.nanos()).ok().filter(|_| nanos.is_multiple_of(unit.nanos()));
                Some(self.constant(ty, whole.unwrap_or(u64::MAX).into()))
            }
            (Op::Ceiling, Some(&(Op::Const(nanos), _))) => {
                Some(self.constant(ty, nanos.div_ceil(SECOND).min(u64::MAX.into())))
            }
            (Op::ToNumber(unit), Some(&(Op::Const(word), _))) => Some(self.constant(ty, word * unit.nanos())),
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
        self.sums[result] = i128::try_from(bits).ok().map(Linear::constant);
        result
    }

    fn instruction(&mut self, ty: Type, op: Op, args: &[Value]) -> Inst {
        let is_original = |(own, operands, result): &mut (Op, Values, Value)| {
            *own == op && operands[..] == *args && self.function.types[*result] == ty
        };
        let result =
            self.original.take_if(is_original).map_or_else(|| self.function.types.push(ty), |(.., result)| result);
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
        self.learn_order(condition, outcome);
        match (outcome, &self.made_by[condition]) {
            (true, Some((Op::IsSet, variable))) => self.note_assigned(variable[0]),
            (true, Some((Op::Equal, sides))) if self.bits(sides[1]).is_some() => {
                self.equalities.push((self.block, sides[0], sides[1]))
            }
            _ => {}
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
        let (block, values) = self.available.get(key)?;
        self.dominators.dominates(*block, self.block).then(|| values.clone())
    }

    pub(crate) fn remember(&mut self, key: Key, values: &[Value]) {
        if self.find(&key).is_none() {
            self.available.insert(key, (self.block, values.into()));
        }
    }
}
