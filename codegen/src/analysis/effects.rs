//! What a call can do, as far as its caller cares.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{Block, Effects, ExitKind, FuncId, Function, Op};

use crate::analysis::definitions;

/// The effects that change a variable, a box or a cell.
pub(crate) const ASSIGNMENTS: Effects = Effects::ASSIGNS.union(Effects::WRITES_BOX);

#[derive(Clone)]
pub(crate) struct Summary {
    effects: Effects,
    /// Whether it may change a variable, a box or a cell that is older than the call.
    pub(crate) assigns_older: bool,
    /// Whether it may take the reading of a watch that is older than the call.
    pub(crate) reads_older_watches: bool,
    /// Whether it may get a reference from a global.
    reaches_globals: bool,
    /// The indexes of the parameters that it never uses.
    pub(crate) ignored_params: Vec<usize>,
}

/// The summaries of the functions that have been through the passes.
#[derive(Default)]
pub(crate) struct Summaries(FxHashMap<FuncId, Summary>);

impl Summaries {
    pub(crate) fn of(&self, id: FuncId) -> &Summary {
        self.0.get(&id).unwrap_or_else(|| unreachable!("{id} is called before it has a summary"))
    }

    /// The effects of an operation, which for a call are those of its callee.
    pub(crate) fn effects(&self, op: Op) -> Effects {
        if let Op::Call(callee, _) = op { self.of(callee).effects } else { op.effects() }
    }

    pub(crate) fn add(&mut self, id: FuncId, function: &Function) {
        let definitions = definitions(function);
        let mut effects = function.blocks.values().map(|block| exit_effects(block.exit.kind)).collect::<Effects>();
        let (mut assigns_globals, mut assigns_older, mut reads_older_watches) = (false, false, false);
        let mut reaches_globals = function.insts().any(|inst| matches!(inst.op, Op::Global(_)))
            && function.insts().any(|inst| inst.op == Op::Load && function.types[inst.result()].is_reference());
        for inst in function.insts() {
            effects |= self.effects(inst.op);
            match (inst.op, inst.args.first().and_then(|&object| definitions[object])) {
                (Op::Call(callee, _), _) => {
                    let callee = self.of(callee);
                    assigns_older |= callee.assigns_older;
                    assigns_globals |= callee.assigns_older && callee.reaches_globals;
                    reads_older_watches |= callee.reads_older_watches;
                    reaches_globals |= callee.reaches_globals;
                }
                (_, Some((maker, _))) if maker.placement().is_some() => {}
                (Op::Store, Some((Op::Global(_), _))) => assigns_globals = true,
                (Op::Time, _) => reads_older_watches = true,
                (op, _) => assigns_older |= op.effects().intersects(ASSIGNMENTS),
            }
        }
        reaches_globals |= assigns_globals;
        // With only numbers to start from, it can reach older objects only through the globals.
        let reaches_older =
            reaches_globals || function.params().iter().any(|&param| function.types[param].is_reference());
        let mut used = EntitySet::with_capacity(function.types.len());
        used.extend(function.blocks.values().flat_map(Block::uses));
        let summary = Summary {
            effects,
            assigns_older: assigns_globals || assigns_older && reaches_older,
            reads_older_watches: reads_older_watches && reaches_older,
            reaches_globals,
            ignored_params: (0..function.params().len()).filter(|&at| !used.contains(function.params()[at])).collect(),
        };
        self.0.insert(id, summary);
    }

    /// Lets a new function stand for another. It may use every parameter.
    pub(crate) fn alias(&mut self, id: FuncId, original: FuncId) {
        self.0.insert(id, Summary { ignored_params: Vec::new(), ..self.of(original).clone() });
    }
}

fn exit_effects(kind: ExitKind) -> Effects {
    use ExitKind::*;
    match kind {
        Fork | Idle(_) => Effects::WAITS,
        Fault(..) => Effects::FAULTS,
        Jump | Turn(_) | Branch | Switch | EndTask | Cancel | Return | GiveUp | Leave | Unreachable => Effects::empty(),
    }
}
