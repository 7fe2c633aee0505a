//! Turns a branch whose two sides meet again into selects, so that both sides run.

use stopwatch_frontend::ir::{BlockId, Edge, Exit, ExitKind, Function, Graph, Inst, Op};

/// Converts the branches at the `eligible` blocks whose sides have instructions that `affordable` accepts.
pub(crate) fn convert_branches(
    function: &mut Function,
    eligible: impl Fn(BlockId) -> bool,
    affordable: impl Fn(&[Inst]) -> bool,
) -> bool {
    let graph = Graph::of(function);
    let mut changed = false;
    for &id in graph.order.iter().rev().filter(|&&id| eligible(id)) {
        let exit = function.blocks[id].exit.clone();
        let (ExitKind::Branch, [yes, no]) = (exit.kind, &exit.edges[..]) else { continue };
        // A side is an edge, or a block that only this branch leads to, and that block's edge.
        let side = |edge: &Edge| {
            let block = &function.blocks[edge.to];
            let is_private = graph.predecessors[edge.to].len() == 1 && block.params.is_empty();
            let passes = is_private && block.exit.kind == ExitKind::Jump;
            if passes { (block.body.clone(), block.exit.edges[0].clone()) } else { (Vec::new(), edge.clone()) }
        };
        let ((mut body, yes), (more, no)) = (side(yes), side(no));
        body.extend(more);
        if yes.to != no.to || !affordable(&body) {
            continue;
        }
        function.blocks[id].body.extend(body);
        let mut code = function.at(id);
        let chosen = yes.args.iter().zip(&no.args).map(|(&a, &b)| code.arithmetic(Op::Select, &[exit.args[0], a, b]));
        let chosen: Vec<_> = chosen.collect();
        code.exit(Exit::jump(yes.to, &chosen));
        changed = true;
    }
    crate::edit::compact(function);
    changed
}
