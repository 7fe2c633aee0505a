//! Turns a specialised function's guards into side exits, and has its host call it.
//!
//! ```text
//! checkpoint point2 i                     branch (i < n) -> b2, b9
//! guard (i < n)               =>      b9: set_result #1 i
//!                                         return 2
//!
//! b1(i): ...                          b0(i): exit = call f.words(n, i)
//!                             =>             switch exit -> ..., b8
//!                                     b8:    spill slot0 (to_number (result #1))
//!                                            switch exit -> ...the rest of the turn...
//! ```
//!
//! The host keeps its own copy of the region, which now runs only from a side exit to the start of the next turn. The
//! values that an exit hands over go through slots of the frame, so that all side exits can share one landing block.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{
    BlockId, CheckpointId, Cursor, Edge, Effects, Exit, ExitKind, FuncId, Function, Graph, Inst, Op, Site, SpillSlot,
    Type, Unit, Value,
};

use super::extract::Link;
use crate::analysis::defining_insts;
use crate::edit::{compact, keep, prepend, redirect, rewrite, split_block};
use crate::passes::simplify::tidy::remove_dead_code;

/// What a result of a specialised function stands for: one of the host's values, or else the budget.
type Meaning = Option<Value>;

/// How a specialised function hands over to its host.
pub(crate) struct Handover {
    link: Link,
    /// The checkpoints that it can return, by their numbers: its entry, then where the region ends, then the side exits.
    exits: Vec<CheckpointId>,
    first_side_exit: usize,
    /// The index of each result, its type, and its unit if it is a word that stands for a number.
    results: FxHashMap<Meaning, (u32, Type, Option<Unit>)>,
}

/// Drops the checkpoints that nothing can go back to.
pub(super) fn drop_unused_checkpoints(function: &mut Function) -> bool {
    let mut used = EntitySet::new();
    visit_exits(function, |checkpoint, _| _ = used.insert(checkpoint));
    let size = function.size();
    for block in function.blocks.values_mut() {
        block.body.retain(|inst| !matches!(inst.op, Op::Checkpoint(point) if !used.contains(point)));
    }
    function.size() < size
}

/// Calls `visit` with the latest checkpoint and the block, for each guard and each exit that needs one, in order.
fn visit_exits(function: &Function, mut visit: impl FnMut(CheckpointId, BlockId)) {
    let mut at_start = SecondaryMap::<BlockId, Option<CheckpointId>>::new();
    for id in Graph::of(function).order {
        let (block, mut latest) = (&function.blocks[id], at_start[id]);
        let mut resume =
            |latest: Option<_>| visit(latest.unwrap_or_else(|| unreachable!("{id} has no checkpoint")), id);
        for inst in &block.body {
            match inst.op {
                Op::Checkpoint(point) => latest = Some(point),
                Op::Guard(_) => resume(latest),
                op if op.effects().intersects(Effects::IRREVERSIBLE) => latest = None,
                _ => {}
            }
        }
        if matches!(block.exit.kind, ExitKind::GiveUp | ExitKind::Leave) {
            resume(latest);
        }
        block.exit.targets().for_each(|target| at_start[target] = at_start[target].or(latest));
    }
}

pub(crate) fn add_side_exits(function: &mut Function, link: Link) -> Handover {
    let mut resumed = SecondaryMap::<BlockId, Vec<CheckpointId>>::new();
    visit_exits(function, |checkpoint, block| resumed[block].push(checkpoint));
    let is_side_exit = |point: &CheckpointId| link.region.contains(&link.points[*point].block);
    let checkpoints: Vec<_> =
        function.insts().filter_map(as_checkpoint).filter(|&(point, _)| point.as_u32() > 0).collect();
    let (side, ends): (Vec<_>, Vec<_>) = checkpoints.iter().map(|&(point, _)| point).partition(is_side_exit);
    let exits = [&[CheckpointId::from_u32(0)], &ends[..], &side].concat();

    // A number goes back as a word if it is one, in the same unit, at every checkpoint.
    let made_by = defining_insts(function);
    let mut occurrences = FxHashMap::<Meaning, Vec<Value>>::default();
    for &(point, operands) in &checkpoints {
        link.meanings(point)
            .zip(operands)
            .for_each(|(meaning, &operand)| occurrences.entry(meaning).or_default().push(operand));
    }
    let mut meanings: Vec<_> = occurrences.keys().copied().collect();
    meanings.sort();
    let mut results = FxHashMap::default();
    for (index, meaning) in (1..).zip(meanings) {
        let is_word = |unit: &Unit| occurrences[&meaning].iter().all(|&operand| is_word_of(made_by[operand], *unit));
        let ty = function.types[occurrences[&meaning][0]];
        let unit = [Unit::Seconds, Unit::Nanos].into_iter().find(is_word).filter(|_| ty == Type::Number);
        results.insert(meaning, (index, if unit.is_some() { Type::Word } else { ty }, unit));
    }
    let with_maker = |&operand: &Value| (operand, made_by[operand].cloned());
    let mut operands: FxHashMap<_, Vec<_>> =
        checkpoints.into_iter().map(|(point, operands)| (point, operands.iter().map(with_maker).collect())).collect();
    function.results.resize(1 + results.len(), Type::Word);
    results.values().for_each(|&(index, ty, _)| function.results[index as usize] = ty);

    let mut exit_blocks = SecondaryMap::<CheckpointId, BlockId>::new();
    for (number, &point) in exits.iter().enumerate() {
        exit_blocks[point] = function.add_block(&[]);
        function.blocks[exit_blocks[point]].cold = number == 0 || number > ends.len();
        let mut code = function.at(exit_blocks[point]);
        for (meaning, (operand, maker)) in link.meanings(point).zip(operands.remove(&point).unwrap_or_default()) {
            let (index, _, unit) = results[&meaning];
            let result = match unit.zip(maker) {
                Some((unit, Inst { op: Op::Const(nanos), .. })) => code.constant(Type::Word, nanos / unit.nanos()),
                Some((_, to_number)) => to_number.args[0],
                None => operand,
            };
            code.effect(Op::SetResult(index), &[result]);
        }
        let number = code.constant(Type::Word, number as u128);
        code.exit(Exit::returning(&[number]));
    }
    for (block, points) in resumed.iter() {
        branch_to_exits(function, block, points.iter().map(|&point| exit_blocks[point]).collect());
    }
    function.blocks.values_mut().for_each(|block| block.body.retain(|inst| as_checkpoint(inst).is_none()));
    remove_dead_code(function);
    compact(function);
    Handover { link, first_side_exit: 1 + ends.len(), exits, results }
}

fn as_checkpoint(inst: &Inst) -> Option<(CheckpointId, &[Value])> {
    if let Op::Checkpoint(point) = inst.op { Some((point, &inst.args)) } else { None }
}

fn is_word_of(number: Option<&Inst>, unit: Unit) -> bool {
    match number.map(|inst| inst.op) {
        Some(Op::ToNumber(own)) => own == unit,
        Some(Op::Const(nanos)) => nanos.is_multiple_of(unit.nanos()) && nanos / unit.nanos() < u64::MAX.into(),
        _ => false,
    }
}

/// `exits` has a block for each of a block's guards, and then one for its exit if that needs it.
fn branch_to_exits(function: &mut Function, block: BlockId, mut exits: Vec<BlockId>) {
    if let ExitKind::GiveUp | ExitKind::Leave = function.blocks[block].exit.kind
        && let Some(exit) = exits.pop()
    {
        function.blocks[block].exit = Exit::jump(exit, &[]);
    }
    for index in (0..function.blocks[block].body.len()).rev() {
        if let Op::Guard(expected) = function.blocks[block].body[index].op
            && let Some(exit) = exits.pop()
        {
            let next = split_block(function, block, index + 1);
            let condition = function.blocks[block].body.remove(index).args[0];
            let (yes, no) = if expected { (next, exit) } else { (exit, next) };
            function.blocks[block].exit = Exit::branch(condition, yes, no);
        }
    }
}

impl Link {
    fn meanings(&self, point: CheckpointId) -> impl Iterator<Item = Meaning> {
        self.points[point].values.iter().copied().map(Some).chain([None])
    }
}

/// Has a host call its specialised functions in place of their regions.
pub(crate) fn call_specialised(host: &mut Function, callees: &[(FuncId, Handover)]) -> bool {
    let mut slots = SecondaryMap::<Value, Option<SpillSlot>>::new();
    for (callee, handover) in callees {
        for &value in handover.exits.iter().flat_map(|&point| &handover.link.points[point].values) {
            slots[value].get_or_insert_with(|| host.slots.push(host.types[value]));
        }
        handover.call(host, *callee, &slots);
    }
    for id in host.blocks.keys() {
        spill_and_reload(host, id, &slots);
    }
    compact(host);
    !callees.is_empty()
}

impl Handover {
    fn call(&self, host: &mut Function, callee: FuncId, slots: &SecondaryMap<Value, Option<SpillSlot>>) {
        let Link { region, inputs, points } = &self.link;
        region.iter().for_each(|&block| host.blocks[block].cold = true);
        // From the back, so that splitting a block leaves the places of its other points as they are.
        let mut side_exits = self.exits[self.first_side_exit..].to_vec();
        side_exits.sort_by_key(|&point| std::cmp::Reverse(points[point].index));
        let resumed: FxHashMap<_, _> = side_exits
            .into_iter()
            .map(|point| (point, split_block(host, points[point].block, points[point].index)))
            .collect();

        let start = host.add_block(&host.types_of(&host.blocks[region[0]].params));
        host.blocks.keys().for_each(|block| redirect(host, block, region[0], start));
        let first = host.blocks[start].params.clone();
        let exit = host.at(start).value(Type::Word, Op::Call(callee, Site::Caller), &[&inputs[..], &first].concat());
        let mut edges = vec![Edge::new(region[0], &first)];
        for &point in &self.exits[1..self.first_side_exit] {
            let mut code = self.land(host, &[point], slots);
            code.exit(Exit::jump(points[point].block, &[]));
            edges.push(Edge::new(code.block, &[]));
        }
        if let side_exits @ [_, ..] = &self.exits[self.first_side_exit..] {
            let mut code = self.land(host, side_exits, slots);
            code.function.blocks[code.block].cold = true;
            let earlier = code.constant(Type::Word, self.first_side_exit as u128);
            let index = code.arithmetic(Op::Sub, &[exit, earlier]);
            code.exit(Exit::switch(index, side_exits.iter().map(|point| Edge::new(resumed[point], &[]))));
            edges.push(Edge::new(code.block, &[]));
        }
        host.blocks[start].exit = Exit::switch(exit, edges);
    }

    /// A block that takes over the results of any of some exits, and sleeps for what the budget was charged. What one
    /// of them does not set goes to a slot that is dead there.
    fn land<'a>(
        &self,
        host: &'a mut Function,
        exits: &[CheckpointId],
        slots: &SecondaryMap<Value, Option<SpillSlot>>,
    ) -> Cursor<'a> {
        let block = host.add_block(&[]);
        let mut code = host.at(block);
        let mut meanings: Vec<_> = exits.iter().flat_map(|&point| self.link.meanings(point)).collect();
        // The budget comes last, since its sleep may let other calls overwrite the results.
        meanings.sort_by_key(|&meaning| std::cmp::Reverse(meaning));
        meanings.dedup();
        for meaning in meanings {
            let Some(&(index, ty, unit)) = self.results.get(&meaning) else { continue };
            let result = code.value(ty, Op::Result(index), &[]);
            match meaning.and_then(|value| slots[value]) {
                Some(slot) => {
                    let value = unit.map_or(result, |unit| code.value(Type::Number, Op::ToNumber(unit), &[result]));
                    code.effect(Op::Spill(slot), &[value]);
                }
                None => {
                    let now = code.value(Type::Number, Op::BudgetClock, &[result]);
                    code.effect(Op::SleepUntil(Site::Caller), &[now]);
                }
            }
        }
        code
    }
}

/// Spills each value that has a slot where it is defined, and reloads it at each use in another block.
fn spill_and_reload(host: &mut Function, id: BlockId, slots: &SecondaryMap<Value, Option<SpillSlot>>) {
    let own: Vec<_> = host.blocks[id].definitions().filter(|&value| slots[value].is_some()).collect();
    let reload = |code: &mut Cursor<'_>, value: &mut Value| {
        if let Some(slot) = slots[*value].filter(|_| !own.contains(value)) {
            *value = code.value(code.function.slots[slot], Op::Reload(slot), &[]);
        }
    };
    let spill = |code: &mut Cursor<'_>, values: &[Value]| {
        for (value, slot) in values.iter().filter_map(|&value| Some((value, slots[value]?))) {
            code.effect(Op::Spill(slot), &[value]);
        }
    };
    rewrite(host, id, |code, mut inst| {
        inst.args.iter_mut().for_each(|arg| reload(code, arg));
        let results = inst.results.clone();
        keep(code, inst);
        spill(code, &results);
    });
    let (params, mut exit) = (host.blocks[id].params.clone(), host.blocks[id].exit.clone());
    prepend(host, id, |code| spill(code, &params));
    exit.uses_mut().for_each(|value| reload(&mut host.at(id), value));
    host.blocks[id].exit = exit;
}
