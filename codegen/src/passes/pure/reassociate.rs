//! Rebuilds the sums around a narrow form's selects, so that what both choices share is computed once.
//!
//! ```text
//! a = add t, x                        d = add x, x
//! b = add a, x                =>      e = select c, d, 0
//! r = select c, b, t                  r = add t, e
//! ```
//!
//! Words wrap round, so a sum has the same bits however it is put together, even if a part of it is below zero.
//! [`ranges`](super::ranges) could not bound such parts, so this comes after it, and keeps every value that it checks.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Cursor, Dominators, Function, Graph, Inst, Op, Type, Value};

use crate::analysis::linear::Linear;
use crate::edit::{Substitution, keep, rewrite};
use crate::passes::simplify::tidy::remove_dead_code;

/// How many of the latest sums are tried as parts of a new one.
const PARTS_TRIED: usize = 8;

pub(crate) fn reassociate(original: &mut Function) -> bool {
    if !original.pure || !original.insts().any(|inst| is_choice(original, inst)) {
        return false;
    }
    let mut function = original.clone();
    let graph = Graph::of(&function);
    let dominators = Dominators::of(&graph);
    let needed = needed_values(&function);
    let mut sums = Sums::default();
    let mut at_end = SecondaryMap::<BlockId, Vec<Value>>::new();
    for &id in &graph.order {
        sums.at_hand = at_end[dominators.parent[id]].clone();
        if graph.is_header(id) {
            // What is summed before a loop must not be summed again in it.
            sums.forms.retain(|_, form| form.terms.is_empty());
            sums.at_hand.clear();
        }
        let has_choice = function.blocks[id].body.iter().any(|inst| is_choice(&function, inst));
        rewrite(&mut function, id, |code, inst| {
            let Some(sum) = sums.form_of(code, &inst) else { return keep(code, inst) };
            let mut result = inst.result();
            sums.forms.insert(result, sum.clone());
            keep(code, inst);
            if needed.contains(result) {
                if has_choice {
                    result = sums.rebuild(code, result, sum);
                }
                sums.offer(result);
            }
        });
        at_end[id] = std::mem::take(&mut sums.at_hand);
    }
    sums.rebuilt.apply(&mut function);
    remove_dead_code(&mut function);
    let is_shorter = function.size() < original.size();
    if is_shorter {
        *original = function;
    }
    is_shorter
}

fn is_choice(function: &Function, inst: &Inst) -> bool {
    inst.op == Op::Select && function.types[inst.result()] == Type::Word
}

/// The values that are more than parts of other sums.
fn needed_values(function: &Function) -> EntitySet<Value> {
    let mut needed = EntitySet::new();
    for block in function.blocks.values() {
        for inst in block.body.iter().filter(|inst| !matches!(inst.op, Op::Add | Op::Sub | Op::Mul | Op::Select)) {
            needed.extend(inst.args.iter().copied());
        }
        needed.extend(block.exit.uses());
    }
    needed
}

#[derive(Default)]
struct Sums {
    /// Each sum, in terms of the values that are no sums.
    forms: FxHashMap<Value, Linear>,
    /// The latest sums that are computed anyway, and that dominate the place which is being rewritten.
    at_hand: Vec<Value>,
    rebuilt: Substitution,
}

impl Sums {
    fn form(&self, value: Value) -> Linear {
        self.forms.get(&value).cloned().unwrap_or_else(|| Linear::of(value))
    }

    /// An instruction's result as a sum. For a select, it adds a select of what the choices do not share.
    fn form_of(&mut self, code: &mut Cursor<'_>, inst: &Inst) -> Option<Linear> {
        let &result = inst.results.first().filter(|&&result| code.function.types[result] == Type::Word)?;
        match (inst.op, &inst.args[..]) {
            (Op::Const(bits), _) => {
                self.forms.insert(result, Linear::constant(bits.try_into().ok()?));
                None
            }
            (Op::Add, &[a, b]) => self.form(a).plus(1, &self.form(b)),
            (Op::Sub, &[a, b]) => self.form(a).minus(&self.form(b)),
            (Op::Mul, &[a, b]) => match (self.form(a).as_constant(), self.form(b).as_constant()) {
                (Some(factor), _) => self.form(b).times(factor),
                (None, factor) => self.form(a).times(factor?),
            },
            (Op::Select, &[condition, yes, no]) => {
                let (yes, no) = (self.form(yes), self.form(no));
                let shared = shared_part(&yes, &no);
                let [yes, no] = [yes.minus(&shared)?, no.minus(&shared)?].map(|rest| self.build(code, rest));
                shared.plus(1, &Linear::of(code.arithmetic(Op::Select, &[condition, yes, no])))
            }
            _ => None,
        }
    }

    fn rebuild(&mut self, code: &mut Cursor<'_>, old: Value, sum: Linear) -> Value {
        let new = self.build(code, sum.clone());
        self.forms.insert(new, sum);
        self.rebuilt.insert(old, new);
        new
    }

    fn offer(&mut self, value: Value) {
        if self.at_hand.len() == PARTS_TRIED {
            self.at_hand.remove(0);
        }
        self.at_hand.push(value);
    }

    fn build(&self, code: &mut Cursor<'_>, mut sum: Linear) -> Value {
        while let ways = self.at_hand.iter().flat_map(|&part| ways_to_use(&sum, part, &self.form(part)))
            && let Some(shorter) = ways.min_by_key(cost).filter(|best| cost(best) < cost(&sum))
        {
            sum = shorter;
        }
        let mut total = None;
        for (op, side) in [Op::Add, Op::Sub].into_iter().zip(sum.sides()) {
            let mut parts = Vec::new();
            for &(value, multiple) in &side.terms {
                parts.push(match multiple {
                    1 => value,
                    // Unlike a shift, this can be one instruction with the constant that follows.
                    2 => code.arithmetic(Op::Add, &[value, value]),
                    _ => {
                        let factor = word(code, multiple);
                        code.arithmetic(Op::Mul, &[factor, value])
                    }
                });
            }
            if side.constant != 0 || op == Op::Add && parts.is_empty() {
                parts.push(word(code, side.constant));
            }
            for part in parts {
                total = Some(total.map_or(part, |total| code.arithmetic(op, &[total, part])));
            }
        }
        total.unwrap_or_else(|| word(code, 0))
    }
}

fn word(code: &mut Cursor<'_>, number: i128) -> Value {
    code.constant(Type::Word, u128::from(number as u64))
}

/// As much of each term as both sums have.
fn shared_part(a: &Linear, b: &Linear) -> Linear {
    let nearer_zero = |a: i128, b: i128| a.clamp(b.min(0), b.max(0));
    let mut shared = Linear::constant(nearer_zero(a.constant, b.constant));
    for &(value, multiple) in &a.terms {
        shared.terms.push((value, nearer_zero(multiple, b.multiple_of(value))));
    }
    shared.terms.retain(|term| term.1 != 0);
    shared
}

/// The same sum with a multiple of `part` in it, in each way that cancels a term and brings in no new one.
fn ways_to_use(sum: &Linear, part: Value, form: &Linear) -> Vec<Linear> {
    if form.terms.iter().any(|&(value, _)| sum.multiple_of(value) == 0) {
        return Vec::new();
    }
    let factors = form.terms.iter().map(|&(value, multiple)| sum.multiple_of(value) / multiple);
    factors.filter_map(|factor| sum.plus(-factor, form)?.plus(factor, &Linear::of(part))).collect()
}

/// About how many instructions a sum takes. A term that is only added often shares one with another.
fn cost(sum: &Linear) -> usize {
    sum.len() + sum.terms.iter().map(|term| usize::from(term.1.abs() != 1) + usize::from(term.1 < 0)).sum::<usize>()
}
