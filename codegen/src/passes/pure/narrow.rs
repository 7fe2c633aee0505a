//! A second form of a pure function, for whole numbers of seconds that fit in a word.
//!
//! It is the same function in another unit. Its arithmetic is simplified as if words had no end, and
//! [`check_ranges`] then makes it give up wherever one could overflow, so that the wide form takes over.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{Edge, Exit, ExitKind, FuncId, Function, Graph, Inst, Op, Type, Value};

use crate::edit::{keep, prepend, rewrite};
use crate::passes::{SECOND, WORD_FITS_BITS, fits};

const FITTING: u128 = (1 << WORD_FITS_BITS) - 1;
const WORD_MAX: u128 = u64::MAX as u128;

fn narrow_type(ty: Type) -> Type {
    if matches!(ty, Type::Number | Type::Count) { Type::Word } else { ty }
}

/// The narrow form gives up wherever it would need a fraction, or a callee that has no narrow form.
pub(crate) fn narrow(wide: &Function, narrow_form: impl Fn(FuncId) -> Option<FuncId>) -> Function {
    let mut function = wide.clone();
    function.name = format!("{}.whole", wide.name);
    function.types.values_mut().chain(&mut function.results).for_each(|ty| *ty = narrow_type(*ty));
    let mut missing = EntitySet::new();
    for inst in function.blocks.values_mut().flat_map(|block| &mut block.body) {
        let word = |bits: u128| fits(Type::Word, bits).then_some(Op::Const(bits));
        let op = match (inst.op, inst.results.first().map(|&result| wide.types[result])) {
            (Op::Const(nanos), Some(Type::Number)) => word(nanos / SECOND).filter(|_| nanos % SECOND == 0),
            (Op::Const(count), Some(Type::Count)) => word(count),
            (Op::Tick, _) => word(1),
            (Op::Compute(callee), _) => narrow_form(callee).map(Op::Compute),
            (op, _) => Some(op),
        };
        inst.op = op.unwrap_or(inst.op);
        missing.extend(inst.results.iter().copied().filter(|_| op.is_none()));
    }
    give_up_without(&mut function, &missing);
    // Numbers in memory and in unions stay wide.
    for block in function.blocks.keys() {
        rewrite(&mut function, block, |code, mut inst| match inst.op {
            Op::Fits => {}
            Op::Capture(_) | Op::Load | Op::Unwrap(_) if wide.types[inst.result()] == Type::Number => {
                let number = code.value(Type::Number, inst.op, &inst.args);
                code.define(&inst.results, Op::ToWord, &[number]);
                code.effect(Op::Fits, &inst.results);
            }
            Op::Wrap(_) if wide.types[inst.args[0]] == Type::Number => {
                inst.args[0] = code.value(Type::Number, Op::ToNumber, &inst.args);
                keep(code, inst);
            }
            _ => keep(code, inst),
        });
    }
    function
}

/// Makes each way that needs one of the missing values give up.
fn give_up_without(function: &mut Function, missing: &EntitySet<Value>) {
    let any_missing = |values: &[Value]| values.iter().any(|&value| missing.contains(value));
    let dead_end = function.add_block(&[]);
    function.blocks[dead_end].exit = Exit::dead_end(ExitKind::GiveUp);
    for block in function.blocks.values_mut() {
        let fails = |inst: &Inst| any_missing(&inst.args) || inst.op.callee().is_some() && any_missing(&inst.results);
        if let Some(at) =
            block.body.iter().position(fails).or(any_missing(&block.exit.args).then_some(block.body.len()))
        {
            block.body.truncate(at);
            block.exit = Exit::dead_end(ExitKind::GiveUp);
        }
        block
            .exit
            .edges
            .iter_mut()
            .filter(|edge| any_missing(&edge.args))
            .for_each(|edge| *edge = Edge::new(dead_end, &[]));
    }
}

/// Bounds every word from above, and adds the fewest checks that keep all sums within 64 bits.
///
/// Arguments, results and the values that go round a loop always [fit](Op::Fits).
pub(crate) fn check_ranges(function: &mut Function) {
    let graph = Graph::of(function);
    let mut ranges = Ranges { bounds: SecondaryMap::with_default(FITTING), checked: EntitySet::new() };
    let mut divisions = SecondaryMap::<Value, Option<(Value, Value)>>::new();
    let mut arriving = SecondaryMap::<Value, u128>::new();
    for &id in &graph.order {
        for &param in function.blocks[id].params.iter().filter(|_| id != Function::ENTRY && !graph.is_header(id)) {
            ranges.bounds[param] = arriving[param];
        }
        for inst in &mut function.blocks[id].body {
            let bound = match (inst.op, &inst.args[..]) {
                (Op::Const(bits), _) if function.types[inst.result()] == Type::Word => {
                    // Folding can make a constant that no word holds. It becomes one that fails its check.
                    inst.op = Op::Const(bits.min(WORD_MAX));
                    ranges.checked.extend((bits > WORD_MAX).then_some(inst.result()));
                    bits.min(WORD_MAX)
                }
                (Op::Add, &[a, b]) => ranges.sum(a, b),
                (Op::Sub | Op::Monus, &[a, _]) => ranges.bounds[a],
                (Op::Select, &[_, a, b]) => ranges.bounds[a].max(ranges.bounds[b]),
                (Op::Quotient, &[a, b]) => {
                    divisions[inst.result()] = Some((a, b));
                    ranges.bounds[a]
                }
                (Op::Scale, &[a, b]) => {
                    let undoes_division = divisions[b].filter(|&(_, divisor)| divisor == a);
                    let most = undoes_division
                        .map_or(ranges.bounds[a].saturating_mul(ranges.bounds[b]), |(whole, _)| ranges.bounds[whole]);
                    inst.op = if most <= WORD_MAX { Op::Mul } else { Op::Scale };
                    if most <= WORD_MAX { most } else { FITTING }
                }
                (Op::Compute(_), args) => {
                    args.iter().for_each(|&arg| ranges.must_fit(arg));
                    continue;
                }
                _ => continue,
            };
            ranges.bounds[inst.result()] = bound;
        }
        let exit = &function.blocks[id].exit;
        exit.args.iter().for_each(|&result| ranges.must_fit(result));
        for edge in &exit.edges {
            for (&param, &arg) in function.blocks[edge.to].params.iter().zip(&edge.args) {
                if graph.is_header(edge.to) {
                    ranges.must_fit(arg);
                }
                arriving[param] = arriving[param].max(ranges.bounds[arg]);
            }
        }
    }
    for id in graph.order {
        let checked = |values: &[Value]| {
            values.iter().copied().filter(|&value| ranges.checked.contains(value)).collect::<Vec<_>>()
        };
        rewrite(function, id, |code, inst| {
            let results = checked(&inst.results);
            keep(code, inst);
            results.into_iter().for_each(|result| code.effect(Op::Fits, &[result]));
        });
        let params = checked(&function.blocks[id].params);
        prepend(function, id, |code| params.into_iter().for_each(|param| code.effect(Op::Fits, &[param])));
    }
}

struct Ranges {
    bounds: SecondaryMap<Value, u128>,
    /// The values that are checked where they are defined.
    checked: EntitySet<Value>,
}

impl Ranges {
    fn must_fit(&mut self, value: Value) {
        if self.bounds[value] > FITTING {
            self.bounds[value] = FITTING;
            self.checked.insert(value);
        }
    }

    fn sum(&mut self, a: Value, b: Value) -> u128 {
        while self.bounds[a] + self.bounds[b] > WORD_MAX {
            self.must_fit(if self.bounds[a] > self.bounds[b] { a } else { b });
        }
        self.bounds[a] + self.bounds[b]
    }
}
