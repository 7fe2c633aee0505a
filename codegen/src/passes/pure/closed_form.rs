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

use super::collapse::PureFunctions;
use crate::analysis::linear::Linear;
use crate::analysis::loops::{Loop, natural_loops, turn_of};
use crate::edit::{forget_uniform_turn, redirect};
use crate::passes::simplify::select::convert_branches;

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

/// Closes the first loop that it can, and adds the keywords of the source loops in it to `closed`.
pub(crate) fn close_one(function: &mut Function, pure: &PureFunctions, closed: &mut Vec<Span>) -> bool {
    let keywords =
        candidates(function).iter().find_map(|found| close(function, found, |inst| pure.can_run_ahead(inst)));
    keywords.map(|keywords| closed.extend(keywords)).is_some()
}

/// Turns the branches inside the loops that could be closed into selects, whatever that costs.
pub(crate) fn straighten(function: &mut Function, pure: &PureFunctions) -> bool {
    let loops = candidates(function);
    let is_in_loop = |block| loops.iter().any(|found| found.contains(block));
    convert_branches(function, is_in_loop, |body| body.iter().all(|inst| pure.can_run_ahead(inst)))
}

/// `can_run_ahead` tells the instructions that are sure to end, whatever their operands.
fn close(function: &mut Function, found: &Loop, can_run_ahead: impl Fn(&Inst) -> bool) -> Option<Vec<Span>> {
    if found.has_side_entry(&Graph::of(function)) {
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

/// How a value changes from turn to turn.
#[derive(Clone, PartialEq)]
enum Drift {
    /// By a sum of the parameters' steps, which is empty for a value that never changes.
    Steady(Linear),
    /// It is `a < b`, where `a - b` changes by such a sum.
    Comparison {
        a: Value,
        b: Value,
        gap: Linear,
    },
    Erratic,
}

/// The drifts of the values that change.
struct Drifts(FxHashMap<Value, Drift>);

impl Drifts {
    fn changes(&self, value: Value) -> bool {
        self.0.contains_key(&value)
    }

    fn steady(&self, value: Value) -> Option<Linear> {
        match self.0.get(&value) {
            None => Some(Linear::default()),
            Some(Drift::Steady(step)) => Some(step.clone()),
            Some(Drift::Comparison { .. } | Drift::Erratic) => None,
        }
    }

    /// Notes how an instruction's result changes. Gives nothing if it could fail in a later turn and not in the first.
    fn follow(&mut self, inst: &Inst) -> Option<()> {
        let combined = |sign| self.steady(inst.args[0])?.plus(sign, &self.steady(inst.args[1])?);
        let drift = match inst.op {
            _ if !inst.args.iter().any(|&arg| self.changes(arg)) => return Some(()),
            Op::Fits | Op::BurnFuel => return Some(()),
            Op::Guard(_) | Op::Compute(_) => return None,
            Op::Add => combined(1).map(Drift::Steady),
            Op::Sub => combined(-1).map(Drift::Steady),
            Op::Below => combined(-1).map(|gap| Drift::Comparison { a: inst.args[0], b: inst.args[1], gap }),
            _ => None,
        };
        match drift.unwrap_or(Drift::Erratic) {
            Drift::Steady(step) | Drift::Comparison { gap: step, .. } if step == Linear::default() => {}
            drift => _ = self.0.insert(inst.result(), drift),
        }
        Some(())
    }

    /// The test at the end of a block, unless its outcome changes in a way that no division can tell.
    fn test(&self, function: &Function, block: BlockId, condition: Value, stays: bool) -> Option<Test> {
        let approach = match self.0.get(&condition) {
            None => None,
            Some(&Drift::Comparison { a, b, ref gap }) => {
                let (growing, limit, closing) = if stays { (a, b, gap.clone()) } else { (b, a, gap.times(-1)?) };
                if closing.times(-1)?.is_plain_sum() {
                    None
                } else {
                    Some(Approach {
                        growing,
                        limit,
                        param: closing.as_value().filter(|_| function.types[a] == Type::Number)?,
                    })
                }
            }
            Some(Drift::Steady(_) | Drift::Erratic) => return None,
        };
        Some(Test { block, condition, stays, approach })
    }
}

/// The tests of a loop that is one path, and whose parameters all grow steadily.
fn analyse(function: &Function, found: &Loop, can_run_ahead: impl Fn(&Inst) -> bool) -> Option<Vec<Test>> {
    let params = &function.blocks[found.header].params;
    let mut drifts = Drifts(params.iter().map(|&param| (param, Drift::Steady(Linear::of(param)))).collect());
    let mut tests = Vec::new();
    for &id in &found.blocks {
        let block = &function.blocks[id];
        block.body.iter().try_for_each(|inst| drifts.follow(inst).filter(|()| can_run_ahead(inst)))?;
        let mut inside = block.exit.edges.iter().filter(|edge| found.contains(edge.to));
        let (onward, None) = (inside.next()?, inside.next()) else { return None };
        let repeats = |(&param, &arg): (&Value, &Value)| {
            function.types[param] == Type::Number && drifts.steady(arg) == Some(Linear::of(param))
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
            tests.push(drifts.test(function, id, block.exit.args[0], found.contains(block.exit.edges[0].to))?);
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
