//! Regroups what a budget is charged, since each `spend` is arithmetic in 128 bits.
//!
//! ```text
//! a = spend left, i                   t = add i, 3
//! b = spend a, 1              =>      c = spend left, t
//! c = spend b, 2
//! ```
//!
//! Amounts are only added where their bounds show that the sum fits in a word, so no guard is needed. A `spend` is put
//! off until its result is used, which may be after a branch that decides which of two amounts it takes.

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{Block, BlockId, Cursor, Dominators, ExitKind, Function, Graph, Inst, Op, Type, Value};

use super::ranges::Amounts;
use crate::analysis::defining_insts;
use crate::edit::{keep, rewrite};
use crate::passes::simplify::tidy::remove_dead_code;

/// With more amounts than this put off, they would crowd the registers.
const MAX_PENDING: usize = 6;

/// Before the ranges are checked: takes apart the sums that are only spent, so that they need no guards.
pub(super) fn split_sums(function: &mut Function) {
    let mut uses = SecondaryMap::<Value, usize>::new();
    function.blocks.values().flat_map(Block::uses).for_each(|value| uses[value] += 1);
    let mut sums = SecondaryMap::new();
    for inst in function.insts().filter(|inst| inst.op == Op::Add && function.types[inst.result()] == Type::Word) {
        sums[inst.result()] = (uses[inst.result()] == 1).then_some([inst.args[0], inst.args[1]]);
    }
    for block in function.blocks.keys() {
        rewrite(function, block, |code, mut inst| {
            let mut terms = if inst.op == Op::Spend { vec![inst.args[1]] } else { Vec::new() };
            while let Some(term) = terms.pop() {
                match sums[term] {
                    Some(parts) => terms.extend(parts),
                    None if terms.is_empty() => inst.args[1] = term,
                    None => inst.args[0] = spend(code, inst.args[0], term),
                }
            }
            keep(code, inst);
        });
    }
    remove_dead_code(function);
}

fn spend(code: &mut Cursor<'_>, left: Value, amount: Value) -> Value {
    code.value(code.function.types[left], Op::Spend, &[left, amount])
}

/// A `spend` of a word that has been put off.
#[derive(Clone, Copy)]
struct Pending {
    left: Value,
    amount: Value,
    bound: u64,
    /// If the amount is a `select`, its operands.
    choice: Option<[Value; 3]>,
}

pub(crate) fn merge_spends(function: &mut Function, amounts: &Amounts) -> bool {
    let (graph, made_by) = (Graph::of(function), defining_insts(function));
    let mut pending = SecondaryMap::new();
    for inst in function.insts().filter(|inst| inst.op == Op::Spend && function.types[inst.args[1]] == Type::Word) {
        let (left, amount) = (inst.args[0], inst.args[1]);
        let choice =
            made_by[amount].filter(|choice| choice.op == Op::Select).and_then(|choice| choice.args[..].try_into().ok());
        pending[inst.result()] = Some(Pending { left, amount, bound: amounts[inst.result()], choice });
    }
    if pending.is_empty() {
        return false;
    }
    let mut merger =
        Merger { dominators: Dominators::of(&graph), pending, paid: SecondaryMap::new(), outcomes: Vec::new() };
    for id in merger.dominators.preorder.clone() {
        while merger.outcomes.pop_if(|(block, ..)| !merger.dominators.dominates(*block, id)).is_some() {}
        if let [from] = graph.predecessors[id][..]
            && let exit = &function.blocks[from].exit
            && exit.kind == ExitKind::Branch
        {
            merger.outcomes.push((id, exit.args[0], exit.edges[0].to == id));
        }
        rewrite(function, id, |code, inst| merger.inst(code, inst));
        let mut exit = function.blocks[id].exit.clone();
        exit.uses_mut().for_each(|value| *value = merger.pay(&mut function.at(id), *value));
        function.blocks[id].exit = exit;
    }
    remove_dead_code(function);
    true
}

struct Merger {
    dominators: Dominators,
    pending: SecondaryMap<Value, Option<Pending>>,
    /// Where each of those was last paid, and with what result.
    paid: SecondaryMap<Value, Option<(BlockId, Value)>>,
    /// The conditions that are known, each in the blocks that one block dominates.
    outcomes: Vec<(BlockId, Value, bool)>,
}

impl Merger {
    fn inst(&mut self, code: &mut Cursor<'_>, mut inst: Inst) {
        if inst.op == Op::Spend && self.pending[inst.result()].is_some() {
            if self.unpaid(code.block, inst.result()).1.len() > MAX_PENDING {
                self.pay(code, inst.result());
            }
            return;
        }
        inst.args.iter_mut().for_each(|arg| *arg = self.pay(code, *arg));
        keep(code, inst);
    }

    /// The latest budget before `left` that is at hand, and what has been put off since.
    fn unpaid(&self, block: BlockId, mut left: Value) -> (Value, Vec<Pending>) {
        let mut unpaid = Vec::new();
        while let Some(pending) = self.pending[left] {
            if let Some((_, paid)) = self.paid[left].filter(|&(at, _)| self.dominators.dominates(at, block)) {
                return (paid, unpaid);
            }
            unpaid.push(pending);
            left = pending.left;
        }
        (left, unpaid)
    }

    /// A value that stands for `value`, and is defined here.
    fn pay(&mut self, code: &mut Cursor<'_>, value: Value) -> Value {
        let (mut left, mut unpaid) = self.unpaid(code.block, value);
        if unpaid.is_empty() {
            return left;
        }
        unpaid.sort_by_key(|pending| std::cmp::Reverse(pending.bound));
        while let Some(first) = unpaid.pop() {
            let (mut sum, mut bound) = (self.amount(first), first.bound);
            while let Some(next) = unpaid.pop_if(|next| next.bound.checked_add(bound).is_some()) {
                (sum, bound) = (code.arithmetic(Op::Add, &[sum, self.amount(next)]), bound + next.bound);
            }
            left = spend(code, left, sum);
        }
        self.paid[value] = Some((code.block, left));
        left
    }

    fn amount(&self, pending: Pending) -> Value {
        let decided = pending.choice.and_then(|[condition, yes, no]| {
            let &(.., outcome) = self.outcomes.iter().rfind(|&&(_, known, _)| known == condition)?;
            Some(if outcome { yes } else { no })
        });
        decided.unwrap_or(pending.amount)
    }
}
