//! Where a word form keeps each value, and how it changes one from a word to a number and back.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, StackSlot, StackSlotData, StackSlotKind};
use cranelift_entity::{EntitySet, SecondaryMap};
use cranelift_frontend::Variable;
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Function, Inst, Op, Type, Value};

use super::WordEmitter;
use crate::Error;
use crate::analysis::widths::{MAX_WORD, Width, Widths, as_word};
use crate::layout::{Regions, is_left_to_general_form};
use crate::native::emitter::{Emitter, machine_type};

/// Whole seconds in a register, and the most that they can be.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) register: clif::Value,
    pub(super) bound: u64,
}

/// The variables that are on the stack during a call.
pub(super) struct Saved(Vec<(Variable, clif::Type, StackSlot)>);

pub(super) struct Values<'a> {
    /// The instruction that defines each value of the region, and its block.
    definitions: FxHashMap<Value, (BlockId, &'a Inst)>,
    /// The values that the region defines, whose homes are out of date while it runs.
    pub(super) own: EntitySet<Value>,
    /// The numbers that are held as words.
    words: EntitySet<Value>,
    /// The values that an entry can bring in, or that outlast a call. Cranelift joins their sources.
    pub(super) variables: FxHashMap<Value, Variable>,
    slots: SecondaryMap<Variable, Option<StackSlot>>,
    registers: SecondaryMap<Value, Option<clif::Value>>,
    bounds: SecondaryMap<Value, Option<u64>>,
    /// The values that only sleeps use, which may take all 64 bits.
    durations: EntitySet<Value>,
}

/// Whether an instruction ends its block, and makes a native call at least sometimes.
fn calls(function: &Function, widths: &Widths, inst: &Inst) -> bool {
    matches!(inst.op, Op::Call(..) | Op::Routine(..) | Op::Out | Op::Key(_)) && !widths.takes_words(function, inst)
}

impl<'a> Values<'a> {
    pub(super) fn new(
        general: &mut Emitter<'a, '_, '_>,
        regions: &Regions,
        members: &[BlockId],
        entries: &[BlockId],
    ) -> Self {
        let (function, widths) = (general.function, &regions.widths);
        let (definitions, own, words, variables, slots, registers, bounds, durations) = Default::default();
        let mut values = Self { definitions, own, words, variables, slots, registers, bounds, durations };
        let (mut used, mut used_as_word) = (EntitySet::new(), EntitySet::new());
        for &id in members {
            let block = &function.blocks[id];
            if id != Function::ENTRY {
                values.own.extend(block.params.iter().copied());
            }
            if is_left_to_general_form(block) {
                continue;
            }
            used.extend(block.uses());
            for inst in &block.body {
                values.own.extend(inst.results.iter().copied());
                values.definitions.extend(inst.results.iter().map(|&result| (result, (id, inst))));
                if widths.takes_words(function, inst) {
                    used_as_word.extend(inst.args.iter().copied());
                }
            }
            for edge in &block.exit.edges {
                let passed = function.blocks[edge.to].params.iter().zip(&edge.args);
                used_as_word
                    .extend(passed.filter(|(param, _)| widths.get(**param) == Width::Word).map(|(_, &arg)| arg));
            }
        }
        for value in function.types.keys().filter(|&value| function.types[value] == Type::Number) {
            if used_as_word.contains(value) || values.own.contains(value) && widths.get(value) == Width::Word {
                values.words.insert(value);
            }
        }
        let ends_in_call =
            |&&id: &&BlockId| function.blocks[id].body.last().is_some_and(|inst| calls(function, widths, inst));
        let after_calls = members.iter().filter(ends_in_call).flat_map(|&id| function.blocks[id].exit.targets());
        for &value in entries.iter().copied().chain(after_calls).flat_map(|block| &regions.live_in[block]) {
            // Any other number from outside stays in its home.
            let is_held = values.own.contains(value)
                || values.words.contains(value)
                || used.contains(value) && function.types[value] != Type::Number;
            if is_held && general.frame.stretches.remade[value].is_none() {
                let ty = if values.words.contains(value) { I64 } else { machine_type(function.types[value]) };
                values.variables.entry(value).or_insert_with(|| general.b.declare_var(ty));
            }
        }
        values.find_durations(function, regions, members);
        values
    }

    fn find_durations(&mut self, function: &Function, regions: &Regions, members: &[BlockId]) {
        let mut needed = EntitySet::new();
        for &id in members {
            let block = &function.blocks[id];
            needed.extend(regions.live_in[id].iter().copied().chain(block.exit.uses()));
            for inst in &block.body {
                let set = if matches!(inst.op, Op::Sleep(_)) { &mut self.durations } else { &mut needed };
                set.extend(inst.args.iter().copied());
            }
        }
        needed.iter().for_each(|value| _ = self.durations.remove(value));
    }

    pub(super) fn definition_in(&self, block: BlockId, value: Value) -> Option<&'a Inst> {
        self.definitions.get(&value).filter(|(at, _)| *at == block).map(|&(_, inst)| inst)
    }

    pub(super) fn definition(&self, value: Value) -> Option<&'a Inst> {
        self.definitions.get(&value).map(|&(_, inst)| inst)
    }

    pub(super) fn is_word(&self, value: Value) -> bool {
        self.words.contains(value)
    }

    pub(super) fn is_only_slept(&self, value: Value) -> bool {
        self.durations.contains(value)
    }

    pub(super) fn bound(&self, value: Value) -> u64 {
        self.bounds[value].unwrap_or(MAX_WORD)
    }
}

impl WordEmitter<'_, '_, '_, '_> {
    pub(super) fn register_type(&self, value: Value) -> clif::Type {
        if self.values.is_word(value) { I64 } else { self.general.type_of(value) }
    }

    pub(super) fn constant_of(&self, value: Value) -> Option<u128> {
        if let Some(Op::Const(bits)) = self.general.frame.stretches.remade[value] { Some(bits) } else { None }
    }

    pub(super) fn define(&mut self, value: Value, register: clif::Value) {
        match self.values.variables.get(&value) {
            Some(&variable) => self.general.b.def_var(variable, register),
            None => self.values.registers[value] = Some(register),
        }
    }

    pub(super) fn define_word(&mut self, value: Value, word: Word) {
        self.values.bounds[value] = Some(word.bound);
        self.define(value, word.register);
    }

    pub(super) fn define_params(&mut self, id: BlockId) {
        let registers = self.general.b.block_params(self.blocks[&id]).to_vec();
        for (&param, register) in self.function.blocks[id].params.iter().zip(registers) {
            // Not all the ways into a loop have been seen yet.
            if self.regions.headers.contains(id) {
                self.values.bounds[param] = Some(MAX_WORD);
            }
            self.define(param, register);
        }
    }

    /// A value as the word form holds it, unless it does not.
    pub(super) fn held(&mut self, value: Value) -> Option<clif::Value> {
        match self.values.variables.get(&value) {
            Some(&variable) => Some(self.general.b.use_var(variable)),
            None => self.values.registers[value],
        }
    }

    /// A value as the general form has it.
    pub(super) fn general_value(&mut self, value: Value) -> Result<clif::Value, Error> {
        if let Some(register) = self.general.remake(value)? {
            return Ok(register);
        }
        match self.held(value) {
            Some(word) if self.values.is_word(value) && self.values.own.contains(value) => {
                Ok(self.general.seconds(word))
            }
            Some(register) if !self.values.is_word(value) => Ok(register),
            _ if self.values.own.contains(value) => Err(Error::internal(format!("{value} is used before it is made"))),
            _ => self.general.load_home(value),
        }
    }

    pub(super) fn general_values(&mut self, values: &[Value]) -> Result<Vec<clif::Value>, Error> {
        values.iter().map(|&value| self.general_value(value)).collect()
    }

    pub(super) fn word(&mut self, value: Value) -> Result<Word, Error> {
        if let Some(seconds) = self.constant_of(value).and_then(as_word) {
            return Ok(self.constant(seconds));
        }
        let register = self.held(value).filter(|_| self.values.is_word(value));
        let register = register.ok_or_else(|| Error::internal(format!("{value} is not held as a word")))?;
        Ok(Word { register, bound: self.values.bound(value) })
    }

    /// Takes a value as the general form has it. If it is needed as a word and is none, the word form leaves.
    pub(super) fn define_general(&mut self, value: Value, register: clif::Value) {
        if !self.values.is_word(value) {
            return self.define(value, register);
        }
        let register = self.general.whole_seconds(register);
        let word = self.checked(Word { register, bound: u64::MAX });
        self.define_word(value, word);
    }

    /// Puts the values that outlast a call, and the budget, on the stack; [`Self::restore`] takes them back. Left to
    /// itself, the register allocator would keep them there throughout, in the innermost loops too.
    pub(super) fn save(&mut self, made_by_call: &[Value]) -> Saved {
        let after = self.function.blocks[self.general.block].exit.edges[0].to;
        let live = self.regions.live_in[after].iter().filter(|value| !made_by_call.contains(value));
        let variables: Vec<_> = live.filter_map(|value| self.values.variables.get(value).copied()).collect();
        let b = &mut *self.general.b;
        let mut saved = Vec::new();
        for variable in variables.into_iter().chain([self.clock.variable()]) {
            let register = b.use_var(variable);
            let ty = b.func.dfg.value_type(register);
            let slot = *self.values.slots[variable].get_or_insert_with(|| {
                b.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, ty.bytes(), 3))
            });
            let address = b.ins().stack_addr(I64, slot, 0);
            b.ins().store(MemFlagsData::trusted(), register, address, 0);
            saved.push((variable, ty, slot));
        }
        Saved(saved)
    }

    pub(super) fn restore(&mut self, saved: &Saved) {
        for &(variable, ty, slot) in &saved.0 {
            let address = self.general.b.ins().stack_addr(I64, slot, 0);
            let register = self.general.load(ty, address, 0);
            self.general.b.def_var(variable, register);
        }
    }

    /// The word that an edge passes to a parameter.
    pub(super) fn word_for(&mut self, param: Value, arg: Value) -> Result<clif::Value, Error> {
        let word = self.word(arg)?;
        self.values.bounds[param] = self.values.bounds[param].max(Some(word.bound));
        Ok(word.register)
    }

    pub(super) fn constant(&mut self, seconds: u64) -> Word {
        Word { register: self.general.word(seconds), bound: seconds }
    }

    /// Leaves unless a word is at most [`MAX_WORD`].
    pub(super) fn checked(&mut self, word: Word) -> Word {
        if word.bound > MAX_WORD {
            let too_large = self.general.b.ins().icmp_imm_s(IntCC::SignedLessThan, word.register, 0);
            self.leave_if(too_large);
        }
        Word { bound: word.bound.min(MAX_WORD), ..word }
    }
}
