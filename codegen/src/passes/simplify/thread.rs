//! Jump threading. A race that gives 0 or 1, followed by a test of that, becomes a single branch.
//!
//! ```text
//! b1: jump -> b3(1)                       b1: jump -> b4(1)
//! b2: jump -> b3(y)               =>      b2: jump -> b3(y)
//! b3(x): branch (0 < x) -> b5, b6         b3(x): branch (0 < x) -> b5, b6
//!                                         b4(x): jump -> b5
//! ```
//!
//! An edge decides a later branch by a constant that it passes, or by a test that led to it. So of a row of tests of one
//! value against constants, the one that succeeds jumps over the rest. A copy of a block does what the block does. A
//! loop's header is never copied, since the loop would get a second entry.

use cranelift_entity::SecondaryMap;
use stopwatch_frontend::ir::{BlockId, Edge, Exit, ExitKind, Function, Graph, Inst, Op, Value};

use crate::analysis::defining_insts;
use crate::edit::ssa::promote_locals;
use crate::edit::{copy_block, demote};

const MAX_COPIED_SIZE: usize = 14;
/// The most that is copied for one edge.
const MAX_PATH_SIZE: usize = 120;
/// How many of the branches before an edge are looked at.
const MAX_TESTS: usize = 4;

pub(crate) fn thread_jumps(function: &mut Function) -> bool {
    if !function.blocks.values().any(|block| block.exit.kind == ExitKind::Branch) {
        return false;
    }
    if split_conditions(function) {
        return true;
    }
    let threader = Threader { function, graph: Graph::of(function), made_by: defining_insts(function) };
    let mut paths = Vec::new();
    // The tasks of a fork must go on sharing their join.
    for &from in threader.graph.order.iter().filter(|&&from| function.blocks[from].exit.kind != ExitKind::EndTask) {
        paths.extend(
            (0..function.blocks[from].exit.edges.len()).map(|index| (from, index, threader.decided_path(from, index))),
        );
    }
    paths.retain(|(.., path)| !path.is_empty());
    let mut copied: Vec<_> = paths.iter().flat_map(|(.., path)| path).map(|&(block, _)| block).collect();
    copied.sort();
    copied.dedup();
    if copied.is_empty() {
        return false;
    }
    demote(function, &copied);
    let mut redirections = Vec::new();
    for (from, index, path) in paths {
        let copies: Vec<_> = path.iter().map(|&(block, _)| copy_block(function, block)).collect();
        for (at, &(_, taken)) in path.iter().enumerate() {
            let mut edge = function.blocks[copies[at]].exit.edges[taken].clone();
            edge.to = copies.get(at + 1).copied().unwrap_or(edge.to);
            function.blocks[copies[at]].exit = Exit::along(ExitKind::Jump, edge);
        }
        redirections.push((from, index, copies[0]));
    }
    redirections.into_iter().for_each(|(from, index, copy)| function.blocks[from].exit.edges[index].to = copy);
    promote_locals(function);
    true
}

/// Makes two branches of one on an `and` or an `or`, so that each teaches something and may be decided.
fn split_conditions(function: &mut Function) -> bool {
    let made_by = defining_insts(function);
    let truth = |value: Value| {
        made_by[value].and_then(|inst| if let Op::Const(bits) = inst.op { Some(bits != 0) } else { None })
    };
    let mut splits = Vec::new();
    for (id, block) in function.blocks.iter().filter(|(_, block)| block.exit.kind == ExitKind::Branch) {
        let Some(Inst { op: Op::Select, args, .. }) = made_by[block.exit.args[0]] else { continue };
        match (truth(args[1]), truth(args[2])) {
            (None, Some(otherwise)) => splits.push((id, args[0], true, args[1], otherwise)),
            (Some(otherwise), None) => splits.push((id, args[0], false, args[2], otherwise)),
            _ => {}
        }
    }
    for &(id, first, goes_on_if, second, otherwise) in &splits {
        let rest = function.add_block(&[]);
        let exit = &mut function.blocks[id].exit;
        let whole = Exit { args: [second].into_iter().collect(), ..exit.clone() };
        let (decided, undecided) = (exit.edges[usize::from(!otherwise)].clone(), Edge::new(rest, &[]));
        (exit.args[0], exit.edges) =
            (first, if goes_on_if { [undecided, decided] } else { [decided, undecided] }.into());
        function.blocks[rest].exit = whole;
    }
    !splits.is_empty()
}

struct Threader<'a> {
    function: &'a Function,
    graph: Graph,
    made_by: SecondaryMap<Value, Option<&'a Inst>>,
}

impl Threader<'_> {
    /// The blocks that an edge leads through for as long as it decides their branches, each with the edge that is taken.
    fn decided_path(&self, from: BlockId, index: usize) -> Vec<(BlockId, usize)> {
        let mut edge = &self.function.blocks[from].exit.edges[index];
        if self.graph.predecessors[edge.to].len() == 1 {
            return Vec::new();
        }
        let mut known = self.facts_before(from, index);
        let (mut path, mut size) = (Vec::new(), 0);
        while let block = &self.function.blocks[edge.to]
            && block.exit.kind == ExitKind::Branch
            && !self.graph.is_header(edge.to)
            && block.size() <= MAX_COPIED_SIZE.min(MAX_PATH_SIZE - size)
        {
            let passed = block.params.iter().zip(&edge.args);
            known.extend(
                passed.filter_map(|(&param, &arg)| Some((param, self.constant(arg, &known)?))).collect::<Vec<_>>(),
            );
            let Some(outcome) = self.constant(block.exit.args[0], &known) else { break };
            let taken = usize::from(outcome == 0);
            path.push((edge.to, taken));
            (edge, size) = (&block.exit.edges[taken], size + block.size());
        }
        path
    }

    /// The values that are known on an edge, from the branches that must be taken to come to it.
    fn facts_before(&self, mut from: BlockId, mut index: usize) -> Vec<(Value, u128)> {
        let mut known = Vec::new();
        for _ in 0..MAX_TESTS {
            let exit = &self.function.blocks[from].exit;
            if exit.kind == ExitKind::Branch {
                known.push((exit.args[0], (index == 0).into()));
                if let (0, Some(Inst { op: Op::Equal, args, .. })) = (index, self.made_by[exit.args[0]]) {
                    known.extend(self.constant(args[1], &[]).map(|bits| (args[0], bits)));
                }
            }
            let [earlier] = self.graph.predecessors[from][..] else { break };
            (from, index) = (earlier, usize::from(self.function.blocks[earlier].exit.edges[0].to != from));
        }
        known
    }

    fn constant(&self, value: Value, known: &[(Value, u128)]) -> Option<u128> {
        if let Some(&(_, bits)) = known.iter().rfind(|&&(other, _)| other == value) {
            return Some(bits);
        }
        let inst = self.made_by[value]?;
        let operand = |at: usize| self.constant(inst.args[at], known);
        match inst.op {
            Op::Const(bits) => Some(bits),
            Op::Below if operand(1)? == 0 => Some(0),
            Op::Below => Some((operand(0)? < operand(1)?).into()),
            Op::Equal => Some((operand(0)? == operand(1)?).into()),
            _ => None,
        }
    }
}
