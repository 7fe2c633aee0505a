//! Removes a block's parameter that always lies a fixed distance above another.
//!
//! ```text
//!     jump -> b1(t, t + 1)                jump -> b1(t)
//! b1(a, b): ...               =>      b1(a): b = add a, 1
//!     turn -> b1(u, u + 1)                turn -> b1(u)
//! ```
//!
//! Every edge to the block passes values that are that far apart, or as far as the parameters were. So by induction
//! they always are. A loop often carries both the clock and a deadline, and once the deadline is written in terms of
//! the clock, the clock cancels out of what the turn does to its watches.

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{BlockId, Dominators, Edge, Function, Graph, Op, Type, Value};

use crate::analysis::linear::Linear;
use crate::edit::prepend;

/// Every pair of parameters is tried, so only this many are.
const MAX_PARAMS: usize = 16;
/// How many additions may replace a parameter.
const MAX_ADDITIONS: i128 = 4;

/// Rewrites at most one parameter of each loop's header.
pub(crate) fn merge_params(function: &mut Function) -> bool {
    if function.blocks.values().skip(1).all(|block| block.params.len() < 2) {
        return false;
    }
    let graph = Graph::of(function);
    let is_candidate = |&block: &BlockId| function.blocks[block].params.len() > 1 && graph.is_header(block);
    let headers: Vec<_> = graph.order.iter().copied().filter(is_candidate).collect();
    if headers.is_empty() {
        return false;
    }
    let sums = Sums::of(function, &graph);
    let found: Vec<_> = headers.into_iter().filter_map(|header| sums.find(function, &graph, header)).collect();
    for Offset { header, upper, lower, distance } in &found {
        let ty = function.types[*lower];
        let unused = function.types.push(ty);
        let merged = std::mem::replace(&mut function.blocks[*header].params[*upper], unused);
        prepend(function, *header, |code| {
            let mut total = code.constant(ty, distance.constant.unsigned_abs());
            for &(value, multiple) in &distance.terms {
                for _ in 0..multiple {
                    total = code.arithmetic(Op::Add, &[total, value]);
                }
            }
            code.define(&[merged], Op::Add, &[*lower, total]);
        });
    }
    !found.is_empty()
}

/// The parameter at the index `upper` is always `lower + distance`.
struct Offset {
    header: BlockId,
    upper: usize,
    lower: Value,
    distance: Linear,
}

/// Each value as a sum of values that are no sums themselves.
struct Sums {
    of_value: SecondaryMap<Value, Option<Linear>>,
    defined_in: SecondaryMap<Value, BlockId>,
    dominators: Dominators,
}

impl Sums {
    fn of(function: &Function, graph: &Graph) -> Self {
        let mut sums =
            Self { of_value: SecondaryMap::new(), defined_in: SecondaryMap::new(), dominators: Dominators::of(graph) };
        for &id in &graph.order {
            function.blocks[id].definitions().for_each(|value| sums.defined_in[value] = id);
            for inst in &function.blocks[id].body {
                let sum = match (inst.op, &inst.args[..]) {
                    (Op::Const(bits), _) => i128::try_from(bits).ok().map(Linear::constant),
                    (Op::Add, &[a, b]) => sums.sum(a).plus(1, &sums.sum(b)),
                    (Op::Sub, &[a, b]) => sums.sum(a).minus(&sums.sum(b)),
                    _ => continue,
                };
                sums.of_value[inst.result()] = sum;
            }
        }
        sums
    }

    fn sum(&self, value: Value) -> Linear {
        self.of_value[value].clone().unwrap_or_else(|| Linear::of(value))
    }

    fn find(&self, function: &Function, graph: &Graph, header: BlockId) -> Option<Offset> {
        let params = &function.blocks[header].params;
        let sources = graph.predecessors[header].iter().flat_map(|&from| &function.blocks[from].exit.edges);
        let edges: Vec<&Edge> = sources.filter(|edge| edge.to == header).collect();
        let numbers = || (0..params.len()).filter(|&at| function.types[params[at]] == Type::Number).take(MAX_PARAMS);
        let is_at_hand = |&(value, _): &(Value, i128)| {
            let block = self.defined_in[value];
            function.types[value] == Type::Number && block != header && self.dominators.dominates(block, header)
        };
        let distance_between = |upper: usize, lower: usize| {
            let gap = |edge: &Edge| self.sum(edge.args[upper]).minus(&self.sum(edge.args[lower]));
            let distance = gap(edges[0]).filter(Linear::is_plain_sum)?;
            let additions = distance.terms.iter().fold(0_i128, |sum, term| sum.saturating_add(term.1));
            if additions > MAX_ADDITIONS || !distance.terms.iter().all(is_at_hand) {
                return None;
            }
            // By induction, a turn may hand on the gap that it was given.
            let given = Linear::of(params[upper]).minus(&Linear::of(params[lower]))?;
            let keeps = |edge: &&Edge| gap(edge).is_some_and(|gap| gap == distance || gap == given);
            edges.iter().all(keeps).then_some(distance)
        };
        for upper in numbers() {
            for lower in numbers().filter(|&lower| lower != upper) {
                if let Some(distance) = distance_between(upper, lower) {
                    return Some(Offset { header, upper, lower: params[lower], distance });
                }
            }
        }
        None
    }
}
