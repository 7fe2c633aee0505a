//! What a call can do, as far as its caller cares.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{self, Block, ExitKind, FuncId, Function, Op, Routine, Type};

use crate::analysis::definitions;

#[derive(Clone, Copy, Default)]
pub(crate) struct Effects {
    pub(crate) writes: bool,
    pub(crate) takes_keys: bool,
    pub(crate) takes_time: bool,
    pub(crate) assigns_globals: bool,
    /// Whether it may assign a variable, or change a box or a cell, that it reaches through its arguments.
    pub(crate) assigns_others: bool,
    /// Whether it may take the reading of a watch that is older than the call.
    pub(crate) reads_watches: bool,
    /// Whether it may read any box or cell.
    pub(crate) reads_boxes: bool,
}

impl Effects {
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            writes: self.writes || other.writes,
            takes_keys: self.takes_keys || other.takes_keys,
            takes_time: self.takes_time || other.takes_time,
            assigns_globals: self.assigns_globals || other.assigns_globals,
            assigns_others: self.assigns_others || other.assigns_others,
            reads_watches: self.reads_watches || other.reads_watches,
            reads_boxes: self.reads_boxes || other.reads_boxes,
        }
    }
}

/// The effects of the functions that have been through the passes.
#[derive(Default)]
pub(crate) struct Summaries {
    effects: SecondaryMap<FuncId, Effects>,
    ignored_params: SecondaryMap<FuncId, Vec<usize>>,
    /// The functions that may get a reference from a global.
    reach_globals: EntitySet<FuncId>,
}

/// Whether values of a type can lead to a watch or a variable.
pub(crate) fn is_reference(ty: Type) -> bool {
    matches!(ty, Type::Watch | Type::Variable | Type::Closure | Type::Any)
}

/// Whether an operation changes the variable, box or cell that is its first operand.
pub(crate) fn assigns(op: Op) -> bool {
    matches!(op, Op::Store | Op::Write | Op::Routine(Routine::SetCell, _))
}

impl Summaries {
    /// The effects of an operation, but for those that depend on which object it works on.
    pub(crate) fn of_op(&self, op: Op) -> Effects {
        use Op::*;
        let waiting = Effects { takes_time: true, ..Effects::default() };
        // With no arm for the rest, a new operation cannot pass for one that has no effect.
        match op {
            Call(callee, _) => self.effects[callee],
            Out => Effects { writes: true, ..Effects::default() },
            Routine(ir::Routine::Print, _) => Effects { writes: true, ..waiting },
            Key(_) | Routine(ir::Routine::ReadNumber | ir::Routine::ReadWord, _) => {
                Effects { takes_keys: true, ..waiting }
            }
            Read => Effects { reads_boxes: true, ..Effects::default() },
            Routine(ir::Routine::GetCell, _) => Effects { reads_boxes: true, ..waiting },
            SleepUntil(_) | Sleep(_) | Await(_) | Routine(..) => waiting,
            Const(_) | Tick | Add | Sub | Monus | Scale | Mul | Quotient | Below | Equal | Select | ToWord
            | ToNumber | Ceiling | Wrap(_) | Is(_) | Unwrap(_) | NewClosure(_) | Capture(_) | NewVariable(_)
            | Global(_) | IsSet | Load | Store | NewBox(_) | Write | Length | Element | NewCell(_) | NewWatch(_)
            | Start | Stop | Split | Time | FewerSplits | Now | Try(_) | Compute(_) | Guard(_) | Fits | BurnFuel
            | ResetFuel | Skip(_) | FinalTime(_) | LeaveLoop(_) | EnterWords(_) | LeaveWords | Poll | Line | Get(_)
            | Set(_) => Effects::default(),
            AdaptFuel { .. } => Effects::default(),
        }
    }

    pub(crate) fn add(&mut self, id: FuncId, function: &Function) {
        let definitions = definitions(function);
        let takes_time =
            function.blocks.values().any(|block| matches!(block.exit.kind, ExitKind::Fork | ExitKind::Idle(_)));
        let mut effects = Effects { takes_time, ..Effects::default() };
        for inst in function.insts() {
            effects = effects.or(self.of_op(inst.op));
            match (inst.op, inst.args.first().and_then(|&object| definitions[object])) {
                (_, Some((Op::NewVariable(_) | Op::NewWatch(_) | Op::NewBox(_) | Op::NewCell(_), _))) => {}
                (Op::Store, Some((Op::Global(_), _))) => effects.assigns_globals = true,
                (op, _) if assigns(op) => effects.assigns_others = true,
                (Op::Time, _) => effects.reads_watches = true,
                _ => {}
            }
        }
        // With only numbers to start from, it can reach older objects only through the globals.
        if !self.reaches_globals(id, function)
            && !function.params().iter().any(|&param| is_reference(function.types[param]))
        {
            (effects.assigns_others, effects.reads_watches) = (false, false);
        }
        self.effects[id] = effects;
        let used: FxHashSet<_> = function.blocks.values().flat_map(Block::uses).collect();
        self.ignored_params[id] =
            (0..function.params().len()).filter(|&at| !used.contains(&function.params()[at])).collect();
    }

    /// Lets a new function stand for another.
    pub(crate) fn alias(&mut self, id: FuncId, original: FuncId) {
        self.effects[id] = self.effects[original];
    }

    fn reaches_globals(&mut self, id: FuncId, function: &Function) -> bool {
        let loads_reference = function.insts().any(|inst| matches!(inst.op, Op::Global(_)))
            && function.insts().any(|inst| inst.op == Op::Load && is_reference(function.types[inst.result()]));
        let reaches = loads_reference || function.callees().any(|callee| self.reach_globals.contains(callee));
        if reaches {
            self.reach_globals.insert(id);
        }
        reaches
    }

    /// The indexes of the parameters that a function never uses.
    pub(crate) fn ignored_params(&self, id: FuncId) -> &[usize] {
        &self.ignored_params[id]
    }
}
