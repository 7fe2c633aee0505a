//! Moves what gives the same value on every turn out of a loop.
//!
//! ```text
//! b1: t = capture #0 f                    t = capture #0 f
//!     n = length t            =>          n = length t
//!     ...                             b1: ...
//!     turn -> b1                          turn -> b1
//! ```
//!
//! In general code that is to be specialised it moves loads. Captures, lengths and assigned globals never change, and
//! each is loaded early only from a reference that is known to be good before the loop, so the load cannot fail even if
//! no turn would have made it. In specialised code it moves arithmetic, which at worst gives up where it need not have.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::ir::{BlockId, Dominators, Function, FunctionKind, GlobalId, Graph, Inst, Op, Value};

use crate::analysis::definitions;
use crate::analysis::loops::natural_loops;
use crate::passes::specialise::regions::work_in;

pub(crate) fn hoist(function: &mut Function) -> bool {
    let graph = Graph::of(function);
    if function.is_pure() || !graph.order.iter().any(|&block| graph.is_header(block)) {
        return false;
    }
    let (dominators, is_general) = (Dominators::of(&graph), function.kind == FunctionKind::General);
    let mut facts = Facts::of(function, &graph);
    let mut changed = false;
    for found in natural_loops(&graph) {
        if is_general && work_in(function, &found.blocks) == 0 || found.has_side_entry(&graph) {
            continue;
        }
        let before = dominators.parent[found.header];
        for &block in &found.blocks {
            if function.blocks[block].cold {
                continue;
            }
            for inst in std::mem::take(&mut function.blocks[block].body) {
                let is_invariant = inst.args.iter().all(|&arg| !found.contains(facts.defined_in[arg]));
                let moves = is_invariant
                    && if is_general { facts.is_safe_load(&inst) } else { facts.is_safe_arithmetic(&inst) };
                if moves {
                    facts.defined_in[inst.result()] = before;
                    changed |= !matches!(inst.op, Op::Global(_) | Op::Cast);
                }
                function.blocks[if moves { before } else { block }].body.push(inst);
            }
        }
    }
    changed
}

struct Facts {
    made_by: SecondaryMap<Value, Option<(Op, BlockId)>>,
    defined_in: SecondaryMap<Value, BlockId>,
    /// The globals that the function checks or assigns. Any other had its value before the call.
    changing: EntitySet<GlobalId>,
    /// The references that may be a zero, which stands for no value yet.
    doubtful: EntitySet<Value>,
}

impl Facts {
    fn of(function: &Function, graph: &Graph) -> Self {
        let (defined_in, changing, doubtful) = Default::default();
        let mut facts = Self { made_by: definitions(function), defined_in, changing, doubtful };
        for &id in &graph.order {
            let block = &function.blocks[id];
            block.definitions().for_each(|value| facts.defined_in[value] = id);
            facts.doubtful.extend(block.params.iter().copied().filter(|_| id != Function::ENTRY));
            for inst in &block.body {
                match (inst.op, inst.args.first().and_then(|&arg| facts.made_by[arg])) {
                    (Op::IsSet | Op::Store, Some((Op::Global(global), _))) => _ = facts.changing.insert(global),
                    (Op::Const(_) | Op::Select, _) => _ = facts.doubtful.insert(inst.result()),
                    (Op::Cast, _) if facts.doubtful.contains(inst.args[0]) => _ = facts.doubtful.insert(inst.result()),
                    _ => {}
                }
            }
        }
        facts
    }

    fn is_safe_load(&self, inst: &Inst) -> bool {
        match inst.op {
            Op::Global(_) | Op::Cast => true,
            Op::Load => {
                matches!(self.made_by[inst.args[0]], Some((Op::Global(global), _)) if !self.changing.contains(global))
            }
            Op::Capture(_) | Op::Length => !self.doubtful.contains(inst.args[0]),
            _ => false,
        }
    }

    /// A difference is left where it is, since it may be right only after some test.
    fn is_safe_arithmetic(&self, inst: &Inst) -> bool {
        match inst.op {
            Op::Quotient | Op::Remainder => matches!(self.made_by[inst.args[1]], Some((Op::Const(1..), _))),
            op => matches!(op, Op::Add | Op::Monus | Op::Mul | Op::ToWord(_) | Op::Calculate(_)),
        }
    }
}
