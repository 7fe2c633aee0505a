//! Cranelift's builder, with shorthands for constants, memory, the runtime's services and rare cases.

use cranelift_codegen::ir::condcodes::CondCode;
use cranelift_codegen::ir::types::{I8, I32, I64, I128};
use cranelift_codegen::ir::{Block, FuncRef, InstBuilder, InstructionData, MemFlagsData, Type, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId as Symbol;
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir;
use stopwatch_rtlib::abi::{Service, Status};

use super::symbols::Symbols;
use crate::Error;

pub(super) fn machine_type(ty: ir::Type) -> Type {
    use ir::Type::*;
    match ty {
        Bool => I8,
        Number | Count | Budget(_) | Any => I128,
        Word | Watch | Variable | Closure | Box | Table | Cell => I64,
    }
}

pub(super) struct Builder<'a, 'b, 's> {
    pub(super) b: &'a mut FunctionBuilder<'b>,
    pub(super) symbols: &'a mut Symbols<'s>,
    /// The addresses of the runtime's state and of the frame.
    pub(super) state: Value,
    pub(super) frame: Value,
    /// Whether the code that is being emitted runs seldom.
    pub(super) is_cold: bool,
    imports: FxHashMap<Symbol, FuncRef>,
    give_up: Option<Block>,
}

impl<'a, 'b, 's> Builder<'a, 'b, 's> {
    pub(super) fn new(
        b: &'a mut FunctionBuilder<'b>,
        symbols: &'a mut Symbols<'s>,
        state: Value,
        frame: Value,
    ) -> Self {
        Self { b, symbols, state, frame, is_cold: false, imports: FxHashMap::default(), give_up: None }
    }

    pub(super) fn type_of(&self, value: Value) -> Type {
        self.b.func.dfg.value_type(value)
    }

    pub(super) fn constant(&mut self, ty: Type, bits: u128) -> Value {
        if ty != I128 {
            return self.b.ins().iconst(ty, bits as i64);
        }
        let [low, high] = [bits, bits >> 64].map(|half| self.word(half as u64));
        self.b.ins().iconcat(low, high)
    }

    pub(super) fn word(&mut self, word: u64) -> Value {
        self.constant(I64, word.into())
    }

    pub(super) fn small(&mut self, number: u32) -> Value {
        self.constant(I32, number.into())
    }

    pub(super) fn load(&mut self, ty: Type, base: Value, offset: usize) -> Value {
        self.b.ins().load(ty, MemFlagsData::trusted(), base, offset as i32)
    }

    pub(super) fn store(&mut self, base: Value, offset: usize, value: Value) {
        self.b.ins().store(MemFlagsData::trusted(), value, base, offset as i32);
    }

    /// Adds to a word in memory, and gives the sum.
    pub(super) fn bump(&mut self, base: Value, offset: usize, amount: i64) -> Value {
        let old = self.load(I64, base, offset);
        let new = self.b.ins().iadd_imm_s(old, amount);
        self.store(base, offset, new);
        new
    }

    /// One of the state's `bool`s.
    pub(super) fn flag(&mut self, offset: usize) -> Value {
        self.load(I8, self.state, offset)
    }

    pub(super) fn frame_address(&mut self, offset: u64) -> Value {
        self.b.ins().iadd_imm_s(self.frame, offset as i64)
    }

    /// A base and a displacement for a place in the frame, which may be further than a displacement reaches.
    pub(super) fn in_frame(&mut self, offset: u64) -> (Value, usize) {
        if offset < 1 << 30 { (self.frame, offset as usize) } else { (self.frame_address(offset), 0) }
    }

    pub(super) fn load_from_frame(&mut self, ty: Type, offset: u64) -> Value {
        let (base, offset) = self.in_frame(offset);
        self.load(ty, base, offset)
    }

    pub(super) fn store_in_frame(&mut self, offset: u64, value: Value) {
        let (base, offset) = self.in_frame(offset);
        self.store(base, offset, value);
    }

    pub(super) fn import(&mut self, symbol: Symbol) -> FuncRef {
        *self.imports.entry(symbol).or_insert_with(|| self.symbols.import(self.b, symbol))
    }

    /// Calls the runtime, with each number as two words. Gives the result, if there is one.
    pub(super) fn service(&mut self, service: Service, args: &[Value]) -> Result<Option<Value>, Error> {
        let mut words = vec![self.state];
        for &arg in args {
            match self.type_of(arg) {
                I128 => words.extend(<[_; 2]>::from(self.b.ins().isplit(arg))),
                I64 => words.push(arg),
                _ => words.push(self.b.ins().uextend(I64, arg)),
            }
        }
        let symbol = self.symbols.service(service)?;
        let callee = self.import(symbol);
        let call = self.b.ins().call(callee, &words);
        Ok(match *self.b.inst_results(call) {
            [low, high] => Some(self.b.ins().iconcat(low, high)),
            ref results => results.first().copied(),
        })
    }

    pub(super) fn service_value(&mut self, service: Service, args: &[Value]) -> Result<Value, Error> {
        self.service(service, args)?.ok_or_else(|| Error::internal(format!("{service:?} gives nothing")))
    }

    pub(super) fn block(&mut self) -> Block {
        if self.is_cold { self.cold_block() } else { self.b.create_block() }
    }

    pub(super) fn cold_block(&mut self) -> Block {
        let block = self.b.create_block();
        self.b.set_cold_block(block);
        block
    }

    /// Cranelift lays out a branch's second target directly after it, so that one should be the more likely.
    pub(super) fn branch(&mut self, condition: Value, yes: Block, no: Block, is_likely: bool) {
        let dfg = &self.b.func.dfg;
        match dfg.value_def(condition).inst().map(|inst| dfg.insts[inst]) {
            Some(InstructionData::IntCompare { cond, args: [a, b], .. }) if is_likely => {
                let opposite = self.b.ins().icmp(cond.complement(), a, b);
                self.b.ins().brif(opposite, no, &[], yes, &[])
            }
            _ => self.b.ins().brif(condition, yes, &[], no, &[]),
        };
    }

    /// Goes on in a new block if `condition` is as expected, and otherwise to `otherwise`.
    pub(super) fn continue_if(&mut self, condition: Value, expected: bool, otherwise: Block) {
        let next = self.block();
        let (yes, no) = if expected { (next, otherwise) } else { (otherwise, next) };
        self.b.ins().brif(condition, yes, &[], no, &[]);
        self.b.switch_to_block(next);
    }

    /// Starts the rare case of an operation, taken if `condition` is `rare`. Gives the block that both cases
    /// go on in, which the caller passes to [`Self::rejoin`].
    pub(super) fn rarely(&mut self, condition: Value, rare: bool) -> Block {
        let (cold, next) = (self.cold_block(), self.block());
        let (yes, no) = if rare { (cold, next) } else { (next, cold) };
        self.b.ins().brif(condition, yes, &[], no, &[]);
        self.b.switch_to_block(cold);
        next
    }

    pub(super) fn rejoin(&mut self, next: Block) {
        self.b.ins().jump(next, &[]);
        self.b.switch_to_block(next);
    }

    /// Ends the common case with its result, and starts the other in `other`. Gives the block for [`Self::join`].
    pub(super) fn otherwise(&mut self, common: Value, other: Block) -> Block {
        let next = self.block();
        self.b.append_block_param(next, self.type_of(common));
        self.b.ins().jump(next, &[common.into()]);
        self.b.switch_to_block(other);
        next
    }

    /// Ends the other case with its result, and gives the result of either.
    pub(super) fn join(&mut self, next: Block, other: Value) -> Value {
        self.b.ins().jump(next, &[other.into()]);
        self.b.switch_to_block(next);
        self.b.block_params(next)[0]
    }

    /// Returns a status, or the code for another fragment.
    pub(super) fn leave(&mut self, code: u32) {
        let code = self.small(code);
        self.b.ins().return_(&[code]);
    }

    /// Has a pure function give up unless a condition is as expected.
    pub(super) fn guard(&mut self, condition: Value, expected: bool) {
        let give_up = self.give_up.unwrap_or_else(|| self.cold_block());
        self.give_up = Some(give_up);
        self.continue_if(condition, expected, give_up);
    }

    pub(super) fn finish(&mut self) {
        if let Some(block) = self.give_up {
            self.b.switch_to_block(block);
            self.leave(Status::GaveUp as u32);
        }
    }
}
