//! Ways of reshaping a function that several passes share.

pub(crate) mod ssa;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{Block, BlockId, Cursor, Exit, ExitKind, Function, Graph, Inst, Local, Op, Value};

use crate::analysis::loops::ends_uniform_turn;

/// Values that are to be replaced by others.
#[derive(Default)]
pub(crate) struct Substitution {
    replacements: SecondaryMap<Value, Option<Value>>,
    any: bool,
}

impl Substitution {
    pub(crate) fn insert(&mut self, old: Value, new: Value) {
        self.replacements[old] = Some(self.resolve(new));
        self.any = true;
    }

    pub(crate) fn resolve(&self, mut value: Value) -> Value {
        while let Some(new) = self.replacements[value] {
            value = new;
        }
        value
    }

    /// Returns whether there was anything to replace.
    pub(crate) fn apply(&self, function: &mut Function) -> bool {
        if self.any {
            for value in function.blocks.values_mut().flat_map(Block::uses_mut) {
                *value = self.resolve(*value);
            }
        }
        self.any
    }
}

/// Drops unreachable blocks, and numbers the others and their values in reverse postorder.
pub(crate) fn compact(function: &mut Function) {
    let graph = Graph::of(function);
    let (mut blocks, mut types) = (PrimaryMap::with_capacity(graph.order.len()), PrimaryMap::new());
    let mut renamed = SecondaryMap::<Value, Option<Value>>::with_capacity(function.types.len());
    let mut rename =
        |value: &mut Value| *value = *renamed[*value].get_or_insert_with(|| types.push(function.types[*value]));
    for &id in &graph.order {
        let mut block = std::mem::take(&mut function.blocks[id]);
        block.definitions_mut().for_each(&mut rename);
        block.uses_mut().for_each(&mut rename);
        block.exit.edges.iter_mut().for_each(|edge| edge.to = BlockId::from_u32(graph.rank[edge.to] as u32));
        blocks.push(block);
    }
    (function.blocks, function.types) = (blocks, types);
}

/// Moves a block's instructions from `at` on, and its exit, to a new block that it then jumps to.
pub(crate) fn split_block(function: &mut Function, id: BlockId, at: usize) -> BlockId {
    let tail = function.add_block(&[]);
    function.blocks[tail].cold = function.blocks[id].cold;
    function.blocks[tail].body = function.blocks[id].body.split_off(at);
    function.blocks[tail].exit = std::mem::replace(&mut function.blocks[id].exit, Exit::jump(tail, &[]));
    tail
}

/// Hands each instruction of a block to `replace`, which adds whatever is to stand in its place.
pub(crate) fn rewrite(function: &mut Function, block: BlockId, mut replace: impl FnMut(&mut Cursor<'_>, Inst)) {
    let room = Vec::with_capacity(function.blocks[block].body.len());
    for inst in std::mem::replace(&mut function.blocks[block].body, room) {
        replace(&mut Cursor { function, block, span: inst.span }, inst);
    }
}

/// Adds instructions at the start of a block.
pub(crate) fn prepend(function: &mut Function, block: BlockId, add: impl FnOnce(&mut Cursor<'_>)) {
    let rest = std::mem::take(&mut function.blocks[block].body);
    add(&mut function.at(block));
    function.blocks[block].body.extend(rest);
}

/// Passes each value that leaves one of these blocks through a local, so that the blocks can be copied freely.
/// [`promote_locals`](ssa::promote_locals) then restores SSA form.
pub(crate) fn demote(function: &mut Function, blocks: &[BlockId]) {
    let mut defined_in = SecondaryMap::<Value, Option<BlockId>>::new();
    for &id in blocks {
        function.blocks[id].definitions().for_each(|value| defined_in[value] = Some(id));
    }
    let mut locals = SecondaryMap::<Value, Option<Local>>::new();
    for id in function.blocks.keys() {
        let mut fetched = FxHashMap::default();
        let mut order = Vec::new();
        let Function { blocks, types, locals: local_types, .. } = function;
        for value in
            blocks[id].uses_mut().filter(|value| defined_in[**value].is_some_and(|defined_in| defined_in != id))
        {
            let ty = types[*value];
            let local = *locals[*value].get_or_insert_with(|| local_types.push(ty));
            *value = *fetched.entry(local).or_insert_with(|| {
                order.push(local);
                types.push(ty)
            });
        }
        if !order.is_empty() {
            prepend(function, id, |code| {
                order.iter().for_each(|local| code.define(&[fetched[local]], Op::Get(*local), &[]))
            });
        }
    }
    for &id in blocks {
        for value in function.blocks[id].definitions().collect::<Vec<_>>() {
            if let Some(local) = locals[value] {
                function.at(id).effect(Op::Set(local), &[value]);
            }
        }
    }
}

/// A copy of a block that defines new values. It leads where the original does.
pub(crate) fn copy_block(function: &mut Function, original: BlockId) -> BlockId {
    let mut block = function.blocks[original].clone();
    let fresh: FxHashMap<_, _> =
        block.definitions().map(|value| (value, function.types.push(function.types[value]))).collect();
    let rename = |value: &mut Value| *value = fresh.get(value).copied().unwrap_or(*value);
    block.definitions_mut().for_each(rename);
    block.uses_mut().for_each(rename);
    function.blocks.push(block)
}

/// Points the edges of `from` that lead to `old` at `new`.
pub(crate) fn redirect(function: &mut Function, from: BlockId, old: BlockId, new: BlockId) {
    for edge in &mut function.blocks[from].exit.edges {
        if edge.to == old {
            edge.to = new;
        }
    }
}

/// Gives a local a constant.
pub(crate) fn set_constant(code: &mut Cursor<'_>, local: Local, bits: u128) {
    let value = code.constant(code.function.locals[local], bits);
    code.effect(Op::Set(local), &[value]);
}

/// Adds an existing instruction.
pub(crate) fn keep(code: &mut Cursor<'_>, inst: Inst) {
    code.function.blocks[code.block].body.push(inst);
}

/// For a turn that no longer repeats.
pub(crate) fn forget_uniform_turn(function: &mut Function, block: BlockId) {
    if ends_uniform_turn(function, block) {
        function.blocks[block].exit.kind = ExitKind::Jump;
    }
}
