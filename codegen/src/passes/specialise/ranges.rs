//! Bounds every word from above, drops the guards that the bounds decide, and adds those that keep all within 64 bits.
//!
//! ```text
//! b1(i, t): guard (i < n)             b1(i, t): guard (i < n)
//!     j = add i, 1                        j = add i, 1
//!     u = add t, i            =>          u = add t, i
//!     turn -> b1(j, u)                    guard (u < 2^63)
//!                                         turn -> b1(j, u)
//! ```
//!
//! A branch or a guard narrows the bounds of what it compares, in the code that it dominates. The bounds of a loop's
//! parameters are found by widening and then narrowing, and are never above a limit, which the back edges enforce.

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{
    BlockId, Cursor, Dominators, ExitKind, FastPath, Function, FunctionKind, Graph, Inst, Op, Type, Unit, Value, Values,
};
use stopwatch_rtlib::abi::MAX_TABLE_LENGTH;
use stopwatch_rtlib::host::END_OF_INPUT;

use super::side_exits::drop_unused_checkpoints;
use super::spends::split_sums;
use crate::analysis::defining_insts;
use crate::edit::{keep, rewrite};
use crate::passes::simplify::tidy::remove_dead_code;
use crate::runtime::{FITTING_WORDS, box_limit};

/// The largest word whose sum with another such cannot wrap. Testing for it is testing the sign.
const MAX_SIGNED: u64 = i64::MAX as u64;
/// The rounds in which a loop's bounds may grow by themselves, before they jump to the limit, and before all do.
const ROUNDS_BEFORE_WIDENING: usize = 2;
const ROUNDS_BEFORE_GIVING_UP: usize = 6;

/// For each `spend`, by its result, the most that it can take.
pub(crate) type Amounts = SecondaryMap<Value, u64>;

/// A change at one instruction, or at the exit of a block.
#[derive(Clone)]
enum Edit {
    /// Before it, give up unless all of these are at most the bound, which for several is a mask of low bits.
    Require(Values, u64),
    /// It is a guard that cannot fail, or a mark that has served.
    Drop,
    /// It is a product that may overflow.
    CheckProduct,
}

pub(crate) fn check_ranges(function: &mut Function, amounts: &mut Amounts) -> bool {
    match function.kind {
        FunctionKind::General => return false,
        FunctionKind::Pure => {}
        FunctionKind::Specialised => split_sums(function),
    }
    let graph = Graph::of(function);
    let (dominators, made_by) = (Dominators::of(&graph), defining_insts(function));
    let limit = if function.is_pure() { FITTING_WORDS - 1 } else { MAX_SIGNED };
    let (bounds, narrowed, assumed, arriving, edits) = Default::default();
    let mut ranges =
        Ranges { function, graph, dominators, made_by, limit, bounds, narrowed, assumed, arriving, edits, amounts };
    ranges.solve();
    let edits = ranges.edits;
    let changed = edits.values().any(|edits| !edits.is_empty());
    for (block, edits) in edits.iter().filter(|(_, edits)| !edits.is_empty()) {
        apply(function, block, edits);
    }
    let changed = changed | (function.kind == FunctionKind::Specialised && drop_unused_checkpoints(function));
    changed | remove_dead_code(function)
}

fn apply(function: &mut Function, block: BlockId, edits: &[(usize, Edit)]) {
    let (mut edits, mut index) = (edits.iter().peekable(), 0);
    rewrite(function, block, |code, inst| {
        let mut inst = Some(inst);
        while let Some((_, edit)) = edits.next_if(|(at, _)| *at == index) {
            match edit {
                Edit::Require(values, bound) => require(code, values, *bound),
                Edit::Drop => inst = None,
                Edit::CheckProduct => inst.take().into_iter().for_each(|product| check_product(code, &product)),
            }
        }
        inst.into_iter().for_each(|inst| keep(code, inst));
        index += 1;
    });
    for (_, edit) in edits {
        let Edit::Require(values, bound) = edit else { unreachable!("an exit is neither a guard nor a product") };
        require(&mut function.at(block), values, *bound);
    }
}

fn require(code: &mut Cursor<'_>, values: &[Value], bound: u64) {
    if let Some(bits) = values.iter().copied().reduce(|bits, value| code.arithmetic(Op::Or, &[bits, value])) {
        code.guard_below(bits, u128::from(bound) + 1);
    }
}

fn check_product(code: &mut Cursor<'_>, product: &Inst) {
    let overflows = code.function.types.push(Type::Bool);
    code.define(&[product.result(), overflows], Op::CheckedMul, &product.args);
    code.effect(Op::Guard(false), &[overflows]);
}

struct Ranges<'a> {
    function: &'a Function,
    graph: Graph,
    dominators: Dominators,
    made_by: SecondaryMap<Value, Option<&'a Inst>>,
    /// The most that goes round a loop, or into or out of a pure function.
    limit: u64,
    bounds: SecondaryMap<Value, u64>,
    /// The bounds that have been narrowed: where, and what they were before.
    narrowed: Vec<(BlockId, Value, u64)>,
    /// The most that the back edges are taken to pass to each parameter.
    assumed: SecondaryMap<Value, u64>,
    /// The most that the edges forward and the edges back do pass.
    arriving: SecondaryMap<Value, [u64; 2]>,
    edits: SecondaryMap<BlockId, Vec<(usize, Edit)>>,
    amounts: &'a mut Amounts,
}

impl Ranges<'_> {
    fn solve(&mut self) {
        let headers = self.graph.order.iter().filter(|&&block| self.graph.is_header(block));
        let carried: Vec<_> = headers.flat_map(|&block| self.function.blocks[block].params.clone()).collect();
        for round in 0.. {
            self.walk();
            let has_grown = |&param: &Value| self.arriving[param][1] > self.assumed[param];
            let grown: Vec<_> = carried.iter().copied().filter(has_grown).collect();
            if grown.is_empty() {
                break;
            }
            for &param in if round < ROUNDS_BEFORE_GIVING_UP { &grown } else { &carried } {
                self.assumed[param] = if round < ROUNDS_BEFORE_WIDENING { self.arriving[param][1] } else { self.limit };
            }
        }
        if carried.iter().any(|&param| self.arriving[param][1] < self.assumed[param]) {
            carried.iter().for_each(|&param| self.assumed[param] = self.arriving[param][1]);
            self.walk();
        }
    }

    fn walk(&mut self) {
        self.arriving.clear();
        self.edits.clear();
        self.narrowed.clear();
        for at in 0..self.dominators.preorder.len() {
            let id = self.dominators.preorder[at];
            let block = &self.function.blocks[id];
            while let Some((_, value, old)) = self.narrowed.pop_if(|(from, ..)| !self.dominators.dominates(*from, id)) {
                self.bounds[value] = old;
            }
            if let [from] = self.graph.predecessors[id][..] {
                self.follow_edge(id, from, self.function.blocks[from].exit.edges[0].to == id);
            }
            let from_caller = if self.function.is_pure() { self.limit } else { u64::MAX };
            for &param in &block.params {
                self.bounds[param] = if id == Function::ENTRY { from_caller } else { self.bound_on_entry(param) };
            }
            for (index, inst) in block.body.iter().enumerate() {
                let bound = self.inst(id, index, inst);
                inst.results.iter().for_each(|&result| self.bounds[result] = bound);
            }
            self.exit(id);
        }
    }

    fn bound_on_entry(&self, param: Value) -> u64 {
        self.arriving[param][0].max(self.assumed[param])
    }

    /// The bound of an instruction's words.
    fn inst(&mut self, block: BlockId, index: usize, inst: &Inst) -> u64 {
        let gives_word = inst.results.first().is_some_and(|&result| self.function.types[result] == Type::Word);
        let require = |this: &mut Self, value, bound| this.require(block, index, &[value], bound);
        match (inst.op, &inst.args[..]) {
            (Op::Guard(expected), &[condition]) if self.outcome(condition) == Some(expected) => {
                self.edits[block].push((index, Edit::Drop));
            }
            (Op::Guard(expected), &[condition]) => self.assume(block, condition, expected),
            (Op::Fits, &[word]) if self.function.types[word] == Type::Word => {
                self.edits[block].push((index, Edit::Drop))
            }
            (Op::WriteWord(_), &[place, _])
                if self.made_by[place].is_some_and(|inst| matches!(inst.op, Op::Field(_))) => {}
            (Op::WriteWord(unit), &[_, word]) => require(self, word, box_limit(unit) - 1),
            (Op::Spend, &[_, amount]) => self.amounts[inst.result()] = self.bounds[amount],
            (Op::Compute(_), args) => {
                self.require(block, index, args, self.limit);
                return self.limit;
            }
            (Op::Attempt(FastPath::Key) | Op::Key(_), _) => return END_OF_INPUT.into(),
            _ if !gives_word => {}
            (Op::Const(bits), _) => return u64::try_from(bits).unwrap_or_else(|_| unreachable!("{bits} is no word")),
            (Op::CheckedMulNanos, _) => return box_limit(Unit::Nanos) - 1,
            (Op::Length, _) => return MAX_TABLE_LENGTH,
            (Op::Character, _) => return char::MAX.into(),
            (Op::Sub | Op::Monus, &[a, _]) => return self.bounds[a],
            (Op::Quotient, &[a, b]) => return self.bounds[a] / self.constant(b).unwrap_or(1).max(1),
            (Op::Remainder, &[a, b]) => return self.bounds[a].min(self.bounds[b].saturating_sub(1)),
            (Op::Select, &[condition, yes, no]) => {
                return self.bound_if(block, condition, true, yes).max(self.bound_if(block, condition, false, no));
            }
            (Op::Add, &[a, b]) => loop {
                match self.bounds[a].checked_add(self.bounds[b]) {
                    Some(sum) => return sum,
                    None => require(self, if self.bounds[a] > self.bounds[b] { a } else { b }, self.limit),
                }
            },
            (Op::Mul, &[a, b]) => return self.product(block, index, a, b),
            _ => {}
        }
        u64::MAX
    }

    fn product(&mut self, block: BlockId, index: usize, a: Value, b: Value) -> u64 {
        for (factor, other) in [(a, b), (b, a)] {
            // A quotient times its divisor is at most its dividend.
            if let Some(Inst { op: Op::Quotient, args, .. }) = self.made_by[other]
                && args[1] == factor
            {
                return self.bounds[args[0]];
            }
            if let Some(factor) =
                self.constant(factor).filter(|factor| factor.checked_mul(self.bounds[other]).is_none())
            {
                self.require(block, index, &[other], MAX_SIGNED / factor);
            }
        }
        self.bounds[a].checked_mul(self.bounds[b]).unwrap_or_else(|| {
            self.require(block, index, &[a, b], MAX_SIGNED);
            self.edits[block].push((index, Edit::CheckProduct));
            MAX_SIGNED
        })
    }

    fn exit(&mut self, id: BlockId) {
        let (function, body) = (self.function, &self.function.blocks[id].body);
        // Cranelift computes each value at its first use, so this puts a turn's own work ahead of its clock's.
        let end = body.len() - usize::from(body.last().is_some_and(|inst| inst.op == Op::BurnFuel));
        let exit = &function.blocks[id].exit;
        if exit.kind == ExitKind::Return {
            self.require(id, end, &exit.args, self.limit);
        }
        for (at, edge) in exit.edges.iter().enumerate() {
            let (goes_back, is_header) = (self.graph.goes_back(id, edge.to), self.graph.is_header(edge.to));
            let mut too_large = Values::new();
            for (&param, &arg) in function.blocks[edge.to].params.iter().zip(&edge.args) {
                let bound = match exit.kind {
                    _ if function.types[param] != Type::Word => continue,
                    ExitKind::Branch => self.bound_if(id, exit.args[0], at == 0, arg),
                    _ => self.bounds[arg],
                };
                let limited = if is_header { bound.min(self.limit) } else { bound };
                let arriving = &mut self.arriving[param][usize::from(goes_back)];
                *arriving = limited.max(*arriving);
                let most = if goes_back { self.bound_on_entry(param) } else { limited };
                if bound > most && most == self.limit {
                    too_large.push(arg);
                } else if bound > most {
                    // Only in a round that has not settled, or if narrowing has gone too far. It is never narrowed, so
                    // that the next round sees all that it could be.
                    self.edits[id].push((end, Edit::Require([arg].into_iter().collect(), most)));
                }
            }
            self.require(id, end, &too_large, self.limit);
        }
    }

    /// Has the code give up unless some words are at most `bound`.
    fn require(&mut self, block: BlockId, index: usize, values: &[Value], bound: u64) {
        let is_too_large = |&value: &Value| self.function.types[value] == Type::Word && self.bounds[value] > bound;
        let values: Values = values.iter().copied().filter(is_too_large).collect();
        values.iter().for_each(|&value| self.narrow(block, value, bound));
        if !values.is_empty() {
            self.edits[block].push((index, Edit::Require(values, bound)));
        }
    }

    fn narrow(&mut self, block: BlockId, value: Value, bound: u64) {
        if bound < self.bounds[value] {
            self.narrowed.push((block, value, std::mem::replace(&mut self.bounds[value], bound)));
        }
    }

    fn follow_edge(&mut self, block: BlockId, from: BlockId, is_first: bool) {
        let exit = &self.function.blocks[from].exit;
        if exit.kind == ExitKind::Branch {
            self.assume(block, exit.args[0], is_first);
        }
    }

    fn assume(&mut self, block: BlockId, condition: Value, outcome: bool) {
        let Some((op, a, b)) = self.comparison(condition) else { return };
        match (op, outcome) {
            (Op::Below, true) => self.narrow(block, a, self.bounds[b].saturating_sub(1)),
            (Op::Below, false) => self.narrow(block, b, self.bounds[a]),
            (_, true) => {
                [(a, b), (b, a)].into_iter().for_each(|(own, other)| self.narrow(block, own, self.bounds[other]))
            }
            (_, false) => {}
        }
    }

    /// The bound that a value has if a condition comes out one way.
    fn bound_if(&mut self, block: BlockId, condition: Value, outcome: bool, value: Value) -> u64 {
        let before = self.narrowed.len();
        self.assume(block, condition, outcome);
        let bound = self.bounds[value];
        self.narrowed.drain(before..).rev().for_each(|(_, value, old)| self.bounds[value] = old);
        bound
    }

    fn outcome(&self, condition: Value) -> Option<bool> {
        let (Op::Below, a, b) = self.comparison(condition)? else { return None };
        match (self.constant(a), self.constant(b)) {
            (_, Some(limit)) if self.bounds[a] < limit => Some(true),
            (Some(least), _) if self.bounds[b] <= least => Some(false),
            _ => None,
        }
    }

    fn comparison(&self, condition: Value) -> Option<(Op, Value, Value)> {
        let test = self.made_by[condition].filter(|test| matches!(test.op, Op::Below | Op::Equal))?;
        (self.function.types[test.args[0]] == Type::Word).then_some((test.op, test.args[0], test.args[1]))
    }

    fn constant(&self, value: Value) -> Option<u64> {
        if let Op::Const(bits) = self.made_by[value]?.op { bits.try_into().ok() } else { None }
    }
}
