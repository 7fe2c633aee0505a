//! Removes a block's parameter that always lies a fixed distance above another.
//!
//! A loop often carries both the clock and a deadline. Once the deadline is written in terms of the clock,
//! the clock cancels out of what the turn does to its watches.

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
            let constant = code.constant(ty, distance.constant.unsigned_abs());
            let addends = distance.terms.iter().flat_map(|&(value, multiple)| (0..multiple).map(move |_| value));
            let total = addends.fold(constant, |total, addend| code.arithmetic(Op::Add, &[total, addend]));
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
    forms: SecondaryMap<Value, Option<Linear>>,
    homes: SecondaryMap<Value, BlockId>,
    dominators: Dominators,
}

impl Sums {
    fn of(function: &Function, graph: &Graph) -> Self {
        let mut sums =
            Self { forms: SecondaryMap::new(), homes: SecondaryMap::new(), dominators: Dominators::of(graph) };
        for &id in &graph.order {
            function.blocks[id].definitions().for_each(|value| sums.homes[value] = id);
            for inst in &function.blocks[id].body {
                let form = match (inst.op, &inst.args[..]) {
                    (Op::Const(bits), _) => i128::try_from(bits).ok().map(Linear::constant),
                    (Op::Add, &[a, b]) => sums.form(a).plus(1, &sums.form(b)),
                    (Op::Sub, &[a, b]) => sums.form(a).minus(&sums.form(b)),
                    _ => continue,
                };
                sums.forms[inst.result()] = form;
            }
        }
        sums
    }

    fn form(&self, value: Value) -> Linear {
        self.forms[value].clone().unwrap_or_else(|| Linear::of(value))
    }

    fn find(&self, function: &Function, graph: &Graph, header: BlockId) -> Option<Offset> {
        let params = &function.blocks[header].params;
        let sources = graph.predecessors[header].iter().flat_map(|&from| &function.blocks[from].exit.edges);
        let edges: Vec<&Edge> = sources.filter(|edge| edge.to == header).collect();
        let numbers = || (0..params.len()).filter(|&at| function.types[params[at]] == Type::Number).take(MAX_PARAMS);
        let is_at_hand = |&(value, _): &(Value, i128)| {
            let home = self.homes[value];
            function.types[value] == Type::Number && home != header && self.dominators.dominates(home, header)
        };
        let mut pairs = numbers().flat_map(|upper| numbers().map(move |lower| (upper, lower)));
        pairs.find_map(|(upper, lower)| {
            let gap = |edge: &Edge| self.form(edge.args[upper]).minus(&self.form(edge.args[lower]));
            let distance = gap(edges[0]).filter(|gap| upper != lower && gap.is_plain_sum())?;
            let additions = distance.terms.iter().fold(0_i128, |sum, term| sum.saturating_add(term.1));
            // By induction, a turn may hand on the gap that it was given.
            let given = Linear::of(params[upper]).minus(&Linear::of(params[lower]))?;
            let keeps = |edge: &&Edge| gap(edge).is_some_and(|gap| gap == distance || gap == given);
            (additions <= MAX_ADDITIONS && distance.terms.iter().all(is_at_hand) && edges.iter().all(keeps))
                .then(|| Offset { header, upper, lower: params[lower], distance })
        })
    }
}
