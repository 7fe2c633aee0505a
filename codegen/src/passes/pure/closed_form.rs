//! Replaces a loop in a pure function by a division and some multiplications.
//!
//! ```text
//! b1(i, t): branch (i < n) -> b2, b3          k = quotient (n - i, rounded up), 1
//! b2: turn -> b1(i + 1, t + 3)        =>      jump -> b1(i + k * 1, t + k * 3)
//!                                             b1(i, t): jump -> b3
//! ```
//!
//! The loop must be one path, with each of its parameters growing by the same amount every turn. One turn,
//! computed ahead, gives those steps and the gap that each test has to close. The number of whole turns is
//! then a quotient. They are added all at once, and the last, partial turn runs as it stands.
//!
//! A pure turn has no effect but on those parameters, so nothing can tell. Where one would shrink or overflow, or the
//! loop would never end, the function gives up.

use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Cursor, Exit, ExitKind, Function, Graph, Inst, Op, Type, Value};
use stopwatch_frontend::source::Span;

use crate::analysis::linear::Linear;
use crate::analysis::loops::{Loop, natural_loops, turn_of};
use crate::edit::{forget_uniform_turn, redirect};

/// The loops with no other inside them that repeat only uniform source loops.
pub(crate) fn candidates(function: &Function) -> Vec<Loop> {
    let graph = Graph::of(function);
    let is_candidate = |found: &Loop| {
        found.blocks.iter().filter_map(|&block| turn_of(function, block)).all(|turn| turn.irregular.is_none())
            && !found.blocks[1..].iter().any(|&block| graph.is_header(block))
    };
    natural_loops(&graph).filter(is_candidate).collect()
}

/// A branch that can leave the loop.
struct Test {
    block: BlockId,
    condition: Value,
    /// The outcome that stays in the loop.
    stays: bool,
    /// Nothing if the outcome never turns to leaving, so that only the first turn can leave here.
    approach: Option<Approach>,
}

/// How a test comes to fail.
#[derive(Clone, Copy)]
struct Approach {
    growing: Value,
    /// What `growing` must not pass.
    limit: Value,
    /// The parameter whose step closes the gap.
    param: Value,
}

/// Closes a loop if it can, and gives the keywords of the source loops in it. `can_run_ahead` tells the
/// instructions that are sure to end, whatever their operands.
pub(crate) fn close(function: &mut Function, found: &Loop, can_run_ahead: impl Fn(&Inst) -> bool) -> Option<Vec<Span>> {
    if found.has_side_entry(function) {
        return None;
    }
    let outside: Vec<_> = function.blocks.keys().filter(|&block| !found.contains(block)).collect();
    let tests = analyse(function, found, can_run_ahead)?;
    let header = found.header;
    let params = function.blocks[header].params.clone();
    let before = function.add_block(&function.types_of(&params));
    for block in outside {
        redirect(function, block, header, before);
    }

    let mut first = FirstTurn(params.iter().copied().zip(function.blocks[before].params.clone()).collect());
    let next = first.compute(function, found, before);
    let mut code = function.at(before);
    let mut steps = FxHashMap::default();
    for (&param, next) in params.iter().zip(next) {
        let shrinks = code.below(next, first.of(param));
        code.effect(Op::Guard(false), &[shrinks]);
        steps.insert(param, code.arithmetic(Op::Sub, &[next, first.of(param)]));
    }
    let turns = whole_turns(&mut code, &tests, &first, &steps);
    let mut advanced = Vec::new();
    for &param in &params {
        let mut value = first.of(param);
        if let Some(turns) = turns {
            let distance = code.value(Type::Number, Op::Scale, &[steps[&param], turns]);
            value = code.arithmetic(Op::Add, &[value, distance]);
            code.effect(Op::Fits, &[value]);
        }
        advanced.push(value);
    }
    code.exit(Exit::jump(header, &advanced));

    let keywords = found.blocks.iter().filter_map(|&block| turn_of(function, block)).map(|turn| turn.keyword).collect();
    found.blocks.iter().for_each(|&block| forget_uniform_turn(function, block));
    match tests.last().filter(|_| turns.is_some()) {
        // Some test ends the turn that is left, so if it comes to the last, that one does.
        Some(last) => {
            let exit = &mut function.blocks[last.block].exit;
            *exit = Exit::along(ExitKind::Jump, exit.edges[usize::from(last.stays)].clone());
        }
        // A second turn would mean that there is no end to them.
        None => {
            let endless = function.add_block(&function.types_of(&params));
            function.blocks[endless].exit = Exit::dead_end(ExitKind::GiveUp);
            redirect(function, found.latch, header, endless);
        }
    }
    Some(keywords)
}

fn analyse(function: &Function, found: &Loop, can_run_ahead: impl Fn(&Inst) -> bool) -> Option<Vec<Test>> {
    let params = &function.blocks[found.header].params;
    // How a value changes from turn to turn, as a sum of the parameters' steps. It is missing for a value
    // that never changes, and nothing for one that changes in some other way.
    let mut drifts: FxHashMap<Value, Option<Linear>> =
        params.iter().map(|&param| (param, Some(Linear::of(param)))).collect();
    let drift =
        |drifts: &FxHashMap<_, Option<Linear>>, value| drifts.get(&value).cloned().unwrap_or(Some(Linear::default()));
    let mut comparisons = FxHashMap::default();
    let mut tests = Vec::new();
    for &id in &found.blocks {
        let block = &function.blocks[id];
        for inst in &block.body {
            let operand = |index: usize| drift(&drifts, inst.args[index]);
            let change = match inst.op {
                _ if !can_run_ahead(inst) => return None,
                _ if inst.args.iter().all(|arg| !drifts.contains_key(arg)) => continue,
                Op::Fits | Op::BurnFuel => continue,
                Op::Guard(_) | Op::Compute(_) => return None,
                Op::Add => operand(0).zip(operand(1)).and_then(|(a, b)| a.plus(1, &b)),
                Op::Sub | Op::Below => operand(0).zip(operand(1)).and_then(|(a, b)| a.minus(&b)),
                _ => None,
            };
            if change == Some(Linear::default()) {
                continue;
            }
            if inst.op == Op::Below {
                comparisons.insert(inst.result(), (inst.args[0], inst.args[1], change));
                drifts.insert(inst.result(), None);
            } else {
                drifts.insert(inst.result(), change);
            }
        }
        let mut inside = block.exit.edges.iter().filter(|edge| found.contains(edge.to));
        let (onward, None) = (inside.next()?, inside.next()) else { return None };
        let repeats = |(&param, &arg): (&Value, &Value)| {
            function.types[param] == Type::Number && drift(&drifts, arg) == Some(Linear::of(param))
        };
        let is_steady = if onward.to == found.header {
            params.iter().zip(&onward.args).all(repeats)
        } else {
            onward.args.is_empty()
        };
        if !is_steady {
            return None;
        }
        if block.exit.kind == ExitKind::Branch {
            let (condition, stays) = (block.exit.args[0], found.contains(block.exit.edges[0].to));
            let mut approach = None;
            if drifts.contains_key(&condition) {
                let (a, b, change) = comparisons.get(&condition)?.clone();
                let (growing, limit, closing) = if stays { (a, b, change?) } else { (b, a, change?.times(-1)?) };
                if !closing.times(-1)?.is_plain_sum() {
                    if function.types[a] != Type::Number {
                        return None;
                    }
                    approach = Some(Approach { growing, limit, param: closing.as_value()? });
                }
            }
            tests.push(Test { block: id, condition, stays, approach });
        }
    }
    Some(tests)
}

/// The values of the loop as they are in its first turn.
struct FirstTurn(FxHashMap<Value, Value>);

impl FirstTurn {
    fn of(&self, value: Value) -> Value {
        self.0.get(&value).copied().unwrap_or(value)
    }

    /// Adds the whole turn to a block, ignoring its tests, and gives the parameters for the second turn.
    fn compute(&mut self, function: &mut Function, found: &Loop, into: BlockId) -> Vec<Value> {
        for &block in &found.blocks {
            for mut inst in function.blocks[block].body.clone().into_iter().filter(|inst| inst.op != Op::BurnFuel) {
                inst.args.iter_mut().for_each(|arg| *arg = self.of(*arg));
                for result in &mut inst.results {
                    let fresh = function.types.push(function.types[*result]);
                    self.0.insert(std::mem::replace(result, fresh), fresh);
                }
                function.blocks[into].body.push(inst);
            }
        }
        let back = function.blocks[found.latch].exit.edges.iter().filter(|edge| edge.to == found.header);
        back.flat_map(|edge| &edge.args).map(|&arg| self.of(arg)).collect()
    }
}

/// How many turns pass every test; nothing if no test ever changes its outcome.
fn whole_turns(
    code: &mut Cursor<'_>,
    tests: &[Test],
    first: &FirstTurn,
    steps: &FxHashMap<Value, Value>,
) -> Option<Value> {
    let least = |code: &mut Cursor<'_>, a, b| {
        let b_is_less = code.below(b, a);
        code.arithmetic(Op::Select, &[b_is_less, b, a])
    };
    // Tests that the same step closes share one division.
    let mut gaps: Vec<(Value, Value)> = Vec::new();
    for test in tests {
        let Some(Approach { growing, limit, param }) = test.approach else { continue };
        // Rounding up: the turn that starts short of the limit passes, and on `>=` so does one that starts on it.
        let mut reach = code.arithmetic(Op::Add, &[first.of(limit), steps[&param]]);
        if test.stays {
            let tick = code.value(Type::Number, Op::Tick, &[]);
            reach = code.arithmetic(Op::Sub, &[reach, tick]);
        }
        let gap = code.arithmetic(Op::Monus, &[reach, first.of(growing)]);
        match gaps.iter_mut().find(|(other, _)| *other == param) {
            Some((_, earlier)) => *earlier = least(code, *earlier, gap),
            None => gaps.push((param, gap)),
        }
    }
    let mut turns = None;
    for (param, gap) in gaps {
        let zero = code.constant(Type::Number, 0);
        let moves = code.below(zero, steps[&param]);
        code.effect(Op::Guard(true), &[moves]);
        let count = code.value(Type::Count, Op::Quotient, &[gap, steps[&param]]);
        turns = Some(turns.map_or(count, |earlier| least(code, earlier, count)));
    }
    let none = code.constant(Type::Count, 0);
    let mut turns = turns?;
    for test in tests.iter().filter(|test| test.approach.is_none()) {
        let (yes, no) = if test.stays { (turns, none) } else { (none, turns) };
        turns = code.arithmetic(Op::Select, &[first.of(test.condition), yes, no]);
    }
    Some(turns)
}
