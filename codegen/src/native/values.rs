//! Where each value of the IR is: in a register, in its spill slot, or nowhere until it is rematerialised.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Function, Op, Value};
use stopwatch_rtlib::abi::{State, Variable};

use super::builder::{Builder, machine_type};
use super::emitter::{Subject, misplaced};
use crate::Error;
use crate::layout::is_rematerialised;

/// More would not stay in registers anyway.
const MAX_CACHED: usize = 8;

/// The operation behind each value that is made anew at each use.
pub(super) type Rematerialised = SecondaryMap<Value, Option<Op>>;

pub(super) fn rematerialised(function: &Function) -> Rematerialised {
    let mut ops = SecondaryMap::new();
    function.insts().filter(|inst| is_rematerialised(inst.op)).for_each(|inst| ops[inst.result()] = Some(inst.op));
    ops
}

type Cache = Vec<(Value, clif::Value)>;

pub(super) struct Values<'a> {
    subject: Subject<'a>,
    registers: FxHashMap<Value, clif::Value>,
    /// The spilled values that are in registers as well, since the last call. Cranelift would load them again.
    cache: Cache,
    /// The same at the start of the blocks that follow just one other.
    inherited: FxHashMap<BlockId, Cache>,
}

impl<'a> Values<'a> {
    pub(super) fn new(subject: Subject<'a>) -> Self {
        Self { subject, registers: FxHashMap::default(), cache: Vec::new(), inherited: FxHashMap::default() }
    }

    pub(super) fn type_of(&self, value: Value) -> clif::Type {
        machine_type(self.subject.function.types[value])
    }

    pub(super) fn spill_slot(&self, value: Value) -> Option<u64> {
        self.subject.frame.storage.spills[value]
    }

    pub(super) fn constant(&self, value: Value) -> Option<u128> {
        if let Some(Op::Const(bits)) = self.subject.rematerialised[value] { Some(bits) } else { None }
    }

    pub(super) fn define(&mut self, code: &mut Builder<'_, '_, '_>, value: Value, register: clif::Value) {
        match self.spill_slot(value) {
            Some(slot) => {
                code.store_in_frame(slot, register);
                self.remember(value, register);
            }
            None => _ = self.registers.insert(value, register),
        }
    }

    pub(super) fn get_all(
        &mut self,
        code: &mut Builder<'_, '_, '_>,
        values: &[Value],
    ) -> Result<Vec<clif::Value>, Error> {
        values.iter().map(|&value| self.get(code, value)).collect()
    }

    pub(super) fn get(&mut self, code: &mut Builder<'_, '_, '_>, value: Value) -> Result<clif::Value, Error> {
        if let Some(op) = self.subject.rematerialised[value] {
            return self.rematerialise(code, value, op);
        }
        let cached = self.cache.iter().find(|&&(other, _)| other == value).map(|(_, register)| register);
        if let Some(&register) = cached.or_else(|| self.registers.get(&value)) {
            return Ok(register);
        }
        let slot = self
            .spill_slot(value)
            .ok_or_else(|| Error::internal(format!("{value} of {} is lost", self.subject.function.name)))?;
        let register = code.load_from_frame(self.type_of(value), slot);
        self.remember(value, register);
        Ok(register)
    }

    fn rematerialise(&self, code: &mut Builder<'_, '_, '_>, value: Value, op: Op) -> Result<clif::Value, Error> {
        Ok(match (op, self.subject.frame.storage.objects[value]) {
            (_, Some(offset)) => code.frame_address(offset),
            (Op::Const(bits), _) => code.constant(self.type_of(value), bits),
            (Op::Tick, _) => code.constant(self.type_of(value), 1),
            (Op::Global(global), _) => {
                let globals = code.load(I64, code.state, offset_of!(State, globals));
                code.b.ins().iadd_imm_s(globals, i64::from(global.as_u32()) * size_of::<Variable>() as i64)
            }
            _ => return Err(misplaced(op)),
        })
    }

    fn remember(&mut self, value: Value, register: clif::Value) {
        if self.cache.len() == MAX_CACHED {
            self.cache.remove(0);
        }
        self.cache.push((value, register));
    }

    /// For where registers may not last.
    pub(super) fn forget(&mut self) {
        self.cache.clear();
    }

    pub(super) fn enter(&mut self, block: BlockId) {
        self.cache = self.inherited.remove(&block).unwrap_or_default();
    }

    pub(super) fn bequeath(&mut self, block: BlockId) {
        if self.subject.frame.follows_one_block.contains(block) {
            self.inherited.insert(block, self.cache.clone());
        }
    }
}
