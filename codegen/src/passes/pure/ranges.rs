//! Bounds every word of a narrow form from above, and adds the fewest checks that keep all sums within 64 bits.
//!
//! ```text
//! b1(i): j = add i, 1         =>      b1(i): j = add i, 1
//!        turn -> b1(j)                       fits j
//!                                            turn -> b1(j)
//! ```
//!
//! Arguments, results and the values that go round a loop always [fit](Op::Fits), which leaves room for sixteen of them
//! in a word. A check that fails gives up, and the wide form takes over.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{Cursor, Function, Graph, Op, Type, Value};

use crate::edit::{keep, prepend, rewrite};
use crate::passes::WORD_FITS_BITS;

const FITTING: u128 = (1 << WORD_FITS_BITS) - 1;
const WORD_MAX: u128 = u64::MAX as u128;

pub(crate) fn check_ranges(function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let mut ranges = Ranges { bounds: SecondaryMap::with_default(FITTING), checked: EntitySet::new() };
    let mut divisions = SecondaryMap::<Value, Option<(Value, Value)>>::new();
    let mut multiplies = false;
    let mut arriving = SecondaryMap::<Value, u128>::new();
    for &id in &graph.order {
        if id != Function::ENTRY && !graph.is_header(id) {
            for &param in &function.blocks[id].params {
                ranges.bounds[param] = arriving[param];
            }
        }
        for inst in &mut function.blocks[id].body {
            let bound = match (inst.op, &inst.args[..]) {
                (Op::Const(bits), _) if function.types[inst.result()] == Type::Word => {
                    // Folding can make a constant that no word holds. It becomes one that fails its check.
                    inst.op = Op::Const(bits.min(WORD_MAX));
                    if bits > WORD_MAX {
                        ranges.checked.insert(inst.result());
                    }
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
                    let most = match divisions[b] {
                        // A quotient times its divisor is at most its dividend.
                        Some((dividend, divisor)) if divisor == a => ranges.bounds[dividend],
                        _ => ranges.bounds[a].saturating_mul(ranges.bounds[b]),
                    };
                    if most <= WORD_MAX {
                        inst.op = Op::Mul;
                        multiplies = true;
                        most
                    } else {
                        FITTING
                    }
                }
                (Op::BurnFuel, &[start, elapsed]) => {
                    ranges.sum(start, elapsed);
                    continue;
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
            check(code, &results);
        });
        let params = checked(&function.blocks[id].params);
        prepend(function, id, |code| check(code, &params));
    }
    multiplies || !ranges.checked.is_empty()
}

fn check(code: &mut Cursor<'_>, values: &[Value]) {
    for &value in values {
        code.effect(Op::Fits, &[value]);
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
