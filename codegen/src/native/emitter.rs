//! Turns one piece of a function into Cranelift's IR: the walk, the values, and access to memory.

use std::mem::offset_of;

use cranelift_codegen::ir::types::{I8, I32, I64, I128};
use cranelift_codegen::ir::{self as clif, FuncRef, InstBuilder, MemFlagsData, SourceLoc};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId as Symbol;
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, ExitKind, FuncId, Function, Inst, Module, Op, Type, Value};
use stopwatch_rtlib::abi::{self, Service, State};

use super::debug::Origin;
use super::driver;
use super::fuel::Allowance;
use super::symbols::Symbols;
use super::waits::SharedExits;
use super::words::{self, AfterCalls};
use crate::layout::{Entry, Frame, Layout, Piece, Stretch, is_remade};
use crate::{Error, Options};

/// The piece of a function that is to be emitted.
pub(super) struct Subject<'a> {
    pub(super) module: &'a Module,
    pub(super) layout: &'a Layout,
    pub(super) id: FuncId,
    pub(super) piece: u32,
    pub(super) options: Options,
}

/// Emits a piece. Gives the origins that its source locations index.
pub(super) fn emit(
    b: &mut FunctionBuilder<'_>,
    symbols: &mut Symbols<'_>,
    Subject { module, layout, id, piece, options }: Subject<'_>,
    after_calls: &mut AfterCalls,
) -> Result<Vec<Origin>, Error> {
    let (function, frame) = (&module.functions[id], layout.frame(id));
    let [state, frame_start, first_entry] = driver::begin(b);
    let dispatch = b.create_block();
    let entry = b.append_block_param(dispatch, I32);
    b.ins().jump(dispatch, &[first_entry.into()]);
    let (blocks, registers, loaded, imports, entries, exits, origins) = Default::default();
    let (block, stretch) = (Function::ENTRY, (Function::ENTRY, 0));
    let mut emitter = Emitter {
        b,
        symbols,
        module,
        layout,
        id,
        function,
        frame,
        piece,
        state,
        frame_start,
        block,
        stretch,
        blocks,
        registers,
        loaded,
        imports,
        entries,
        reentry: options.debug_info.then_some(dispatch),
        exits,
        after_calls,
        origins,
        allowance: None,
    };
    let Piece { blocks, region } = &frame.stretches.pieces[piece as usize];
    if let Some(region) = *region {
        words::emit(&mut emitter, region)?;
    } else {
        blocks.iter().for_each(|&block| emitter.declare_block(block));
        blocks.iter().try_for_each(|&block| emitter.block(block))?;
    }
    emitter.b.set_srcloc(SourceLoc::default());
    emitter.finish_shared_exits()?;
    emitter.b.switch_to_block(dispatch);
    driver::dispatch(emitter.b, entry, &emitter.entries);
    Ok(emitter.origins)
}

pub(super) struct Emitter<'a, 'b, 's> {
    pub(super) b: &'a mut FunctionBuilder<'b>,
    pub(super) symbols: &'a mut Symbols<'s>,
    pub(super) module: &'a Module,
    pub(super) layout: &'a Layout,
    pub(super) id: FuncId,
    pub(super) function: &'a Function,
    pub(super) frame: &'a Frame,
    pub(super) piece: u32,
    /// The address of the runtime's state.
    pub(super) state: clif::Value,
    pub(super) frame_start: clif::Value,
    /// The block that is being emitted.
    pub(super) block: BlockId,
    stretch: Stretch,
    pub(super) blocks: FxHashMap<BlockId, clif::Block>,
    registers: FxHashMap<Value, clif::Value>,
    /// For a block that one branch leads to, the homes that were loaded on the way, with only arithmetic since.
    loaded: FxHashMap<BlockId, Loaded>,
    imports: FxHashMap<Symbol, FuncRef>,
    /// Where each entry into the piece leads.
    pub(super) entries: Vec<clif::Block>,
    /// In code for a debugger, the block that takes an entry and jumps there.
    pub(super) reentry: Option<clif::Block>,
    pub(super) exits: SharedExits,
    pub(super) after_calls: &'a mut AfterCalls,
    origins: Vec<Origin>,
    pub(super) allowance: Option<Allowance>,
}

/// Cranelift would load these again in each block of a loop.
type Loaded = Vec<(Value, clif::Value)>;

/// More would not stay in registers anyway.
const MAX_LOADED: usize = 4;

/// The error for an operation that has reached code which is not for it.
pub(super) fn misplaced(op: Op) -> Error {
    Error::internal(format!("{op:?} has no native code here"))
}

/// Whether an operation may come before the check that its operands fit. At worst it wraps, and the check then fails.
fn is_harmless_on_any_word(op: Op) -> bool {
    matches!(op, Op::Const(_) | Op::Add | Op::Sub | Op::Monus | Op::Mul | Op::Below | Op::Equal | Op::Select)
}

pub(super) fn machine_type(ty: Type) -> clif::Type {
    match ty {
        Type::Bool => I8,
        Type::Number | Type::Count | Type::Any => I128,
        Type::Word | Type::Watch | Type::Variable | Type::Closure => I64,
    }
}

impl Emitter<'_, '_, '_> {
    /// Makes a block's twin. A parameter that has a home is passed there, and not in a register.
    fn declare_block(&mut self, id: BlockId) {
        let block = self.b.create_block();
        self.blocks.insert(id, block);
        for &param in self.function.blocks[id].params.iter().filter(|&&param| self.frame.homes[param].is_none()) {
            let register = self.b.append_block_param(block, self.type_of(param));
            self.registers.insert(param, register);
        }
        self.entries.extend(self.frame.stretches.entries[id].map(|_| block));
    }

    fn block(&mut self, id: BlockId) -> Result<(), Error> {
        let block = &self.function.blocks[id];
        (self.block, self.stretch) = (id, self.frame.stretches.at_start[id]);
        self.b.switch_to_block(self.blocks[&id]);
        if id == Function::ENTRY {
            self.load_allowance()?;
        }
        let mut loaded: Loaded = self.loaded.remove(&id).into_iter().flatten().collect();
        let mut unchecked = Vec::new();
        for (index, inst) in block.body.iter().enumerate() {
            let origin = Origin { span: inst.span, starts_statement: inst.op == Op::Line };
            if self.origins.last() != Some(&origin) {
                self.origins.push(origin);
            }
            self.b.set_srcloc(SourceLoc::new(self.origins.len() as u32 - 1));
            if inst.op == Op::Fits && self.function.types[inst.args[0]] == Type::Word {
                unchecked.push(self.value(inst.args[0])?);
                continue;
            }
            if !is_harmless_on_any_word(inst.op) {
                self.require_all_fit(&mut unchecked);
            }
            if inst.op == Op::BurnFuel {
                self.burn_fuel(inst.args[0], inst.args[1])?;
                loaded.clear();
                continue;
            }
            let args = self.operands(&inst.args, &mut loaded)?;
            if !matches!(inst.op, Op::Const(_) | Op::Add | Op::Sub | Op::Below | Op::Equal) {
                loaded.clear();
            }
            if self.layout.suspends(inst.op) {
                self.stretch = (id, index + 1);
            }
            self.inst(inst, &args)?;
        }
        self.require_all_fit(&mut unchecked);
        for target in block.exit.targets() {
            if block.exit.kind == ExitKind::Branch && self.frame.stretches.follows_one_block.contains(target) {
                self.loaded.insert(target, loaded.clone());
            }
        }
        self.exit(&block.exit)
    }

    fn operands(&mut self, values: &[Value], loaded: &mut Loaded) -> Result<Vec<clif::Value>, Error> {
        let mut registers = Vec::new();
        for &value in values {
            let known = loaded.iter().find(|&&(other, _)| other == value).map(|&(_, register)| register);
            let register = known.map_or_else(|| self.value(value), Ok)?;
            if known.is_none() && self.frame.homes[value].is_some() && loaded.len() < MAX_LOADED {
                loaded.push((value, register));
            }
            registers.push(register);
        }
        Ok(registers)
    }

    fn inst(&mut self, inst: &Inst, args: &[clif::Value]) -> Result<(), Error> {
        let result = match inst.op {
            Op::Call(..) | Op::Routine(..) | Op::Try(_) | Op::Compute(_) => return self.call(inst, args),
            Op::Now => Some(self.now()),
            Op::Key(site) => Some(self.key(site)?),
            Op::Out => self.out(args[0]).map(|()| None)?,
            Op::Split => self.split(args[0]).map(|()| None)?,
            Op::Sleep(_) | Op::SleepUntil(_) | Op::Await(_) | Op::Skip(_) | Op::Poll => {
                self.wait_op(inst.op, args).map(|()| None)?
            }
            _ => self.plain_op(inst, args)?,
        };
        if let Some(result) = result
            && !is_remade(inst.op)
        {
            self.define(inst.result(), result);
        }
        Ok(())
    }

    /// Emits an operation that neither waits nor needs to, and gives its result. A word form emits these the same way.
    pub(super) fn plain_op(&mut self, inst: &Inst, args: &[clif::Value]) -> Result<Option<clif::Value>, Error> {
        Ok(match inst.op {
            Op::Const(_) | Op::Tick | Op::Global(_) | Op::LeaveWords => None,
            Op::Add
            | Op::Sub
            | Op::Monus
            | Op::Scale
            | Op::Mul
            | Op::Quotient
            | Op::Below
            | Op::Equal
            | Op::Select
            | Op::ToWord
            | Op::ToNumber
            | Op::Ceiling
            | Op::Wrap(_)
            | Op::Is(_)
            | Op::Unwrap(_) => Some(self.arithmetic(inst, args)?),
            Op::NewClosure(_) | Op::NewVariable(_) | Op::NewWatch(_) | Op::NewBox(_) | Op::NewCell(_) => {
                Some(self.make_object(inst, args)?)
            }
            Op::Capture(_) | Op::IsSet | Op::Load | Op::Store | Op::Read | Op::Write | Op::Length | Op::Element => {
                self.memory_op(inst, args)?
            }
            Op::Start | Op::Stop | Op::Time | Op::FinalTime(_) | Op::FewerSplits => self.watch_op(inst.op, args)?,
            Op::LeaveLoop(id) => self.leave_loop(id).map(|()| None)?,
            Op::Guard(_) | Op::Fits | Op::ResetFuel | Op::AdaptFuel { .. } => {
                self.guard_op(inst.op, args).map(|()| None)?
            }
            // Any store gives the statement an address, and this one is harmless: code for a debugger has no fuel.
            Op::Line => {
                self.store(self.state, offset_of!(State, fuel), self.state);
                None
            }
            Op::Call(..)
            | Op::Routine(..)
            | Op::Try(_)
            | Op::Compute(_)
            | Op::BurnFuel
            | Op::Now
            | Op::Key(_)
            | Op::Out
            | Op::Split
            | Op::Sleep(_)
            | Op::SleepUntil(_)
            | Op::Await(_)
            | Op::Skip(_)
            | Op::Poll
            | Op::EnterWords(_)
            | Op::Get(_)
            | Op::Set(_) => return Err(misplaced(inst.op)),
        })
    }

    pub(super) fn type_of(&self, value: Value) -> clif::Type {
        machine_type(self.function.types[value])
    }

    pub(super) fn define(&mut self, value: Value, register: clif::Value) {
        self.registers.insert(value, register);
        self.store_home(value, register);
    }

    pub(super) fn store_home(&mut self, value: Value, register: clif::Value) {
        if let Some(home) = self.frame.homes[value] {
            self.store_in_frame(home, register);
        }
    }

    fn guard_op(&mut self, op: Op, args: &[clif::Value]) -> Result<(), Error> {
        match (op, args) {
            (Op::Guard(expected), &[condition]) => self.guard(condition, expected),
            (Op::Fits, &[value]) => self.require_fit(value),
            (Op::AdaptFuel { finished }, []) => self.adapt_fuel(finished),
            (Op::ResetFuel, []) => self.reset_fuel(),
            _ => return Err(misplaced(op)),
        }
        Ok(())
    }

    pub(super) fn home(&self, value: Value) -> Result<u64, Error> {
        self.frame.homes[value].ok_or_else(|| Error::internal(format!("{value} of {} has no home", self.function.name)))
    }

    pub(super) fn load_home(&mut self, value: Value) -> Result<clif::Value, Error> {
        Ok(self.load_from_frame(self.type_of(value), self.home(value)?))
    }

    pub(super) fn entry_of(&self, block: BlockId) -> Result<Entry, Error> {
        let entry = self.frame.stretches.entries[block];
        entry.ok_or_else(|| Error::internal(format!("{block} of {} is no entry", self.function.name)))
    }

    pub(super) fn values(&mut self, values: &[Value]) -> Result<Vec<clif::Value>, Error> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    pub(super) fn value(&mut self, value: Value) -> Result<clif::Value, Error> {
        let is_nearby = self.frame.stretches.defining[value] == Some(self.stretch);
        match (self.remake(value)?, self.registers.get(&value)) {
            (Some(register), _) => Ok(register),
            (None, Some(&register)) if is_nearby => Ok(register),
            _ => self.load_home(value),
        }
    }

    /// Makes a value anew, if it is one of those that are.
    pub(super) fn remake(&mut self, value: Value) -> Result<Option<clif::Value>, Error> {
        let Some(op) = self.frame.stretches.remade[value] else { return Ok(None) };
        Ok(Some(match (op, self.frame.objects[value]) {
            (_, Some(offset)) => self.frame_address(offset),
            (Op::Const(bits), _) => self.constant(self.type_of(value), bits),
            (Op::Tick, _) => self.constant(self.type_of(value), 1),
            (Op::Global(global), _) => {
                let globals = self.load(I64, self.state, offset_of!(State, globals));
                self.b.ins().iadd_imm_s(globals, i64::from(global.as_u32()) * size_of::<abi::Variable>() as i64)
            }
            _ => return Err(misplaced(op)),
        }))
    }

    pub(super) fn constant(&mut self, ty: clif::Type, bits: u128) -> clif::Value {
        if ty != I128 {
            return self.b.ins().iconst(ty, bits as i64);
        }
        let [low, high] = [bits, bits >> 64].map(|half| self.word(half as u64));
        self.b.ins().iconcat(low, high)
    }

    pub(super) fn word(&mut self, word: u64) -> clif::Value {
        self.constant(I64, word.into())
    }

    pub(super) fn small(&mut self, number: u32) -> clif::Value {
        self.constant(I32, number.into())
    }

    pub(super) fn load(&mut self, ty: clif::Type, base: clif::Value, offset: usize) -> clif::Value {
        self.b.ins().load(ty, MemFlagsData::trusted(), base, offset as i32)
    }

    pub(super) fn store(&mut self, base: clif::Value, offset: usize, value: clif::Value) {
        self.b.ins().store(MemFlagsData::trusted(), value, base, offset as i32);
    }

    /// Adds to a word in memory, and gives the sum.
    pub(super) fn bump(&mut self, base: clif::Value, offset: usize, amount: i64) -> clif::Value {
        let old = self.load(I64, base, offset);
        let new = self.b.ins().iadd_imm_s(old, amount);
        self.store(base, offset, new);
        new
    }

    pub(super) fn frame_address(&mut self, offset: u64) -> clif::Value {
        self.b.ins().iadd_imm_s(self.frame_start, offset as i64)
    }

    /// A base and a displacement for a place in the frame, which may be further than a displacement reaches.
    pub(super) fn in_frame(&mut self, offset: u64) -> (clif::Value, usize) {
        if offset < 1 << 30 { (self.frame_start, offset as usize) } else { (self.frame_address(offset), 0) }
    }

    pub(super) fn load_from_frame(&mut self, ty: clif::Type, offset: u64) -> clif::Value {
        let (base, offset) = self.in_frame(offset);
        self.load(ty, base, offset)
    }

    pub(super) fn store_in_frame(&mut self, offset: u64, value: clif::Value) {
        let (base, offset) = self.in_frame(offset);
        self.store(base, offset, value);
    }

    pub(super) fn import(&mut self, symbol: Symbol) -> FuncRef {
        *self.imports.entry(symbol).or_insert_with(|| self.symbols.import(self.b, symbol))
    }

    /// Calls the runtime, with each number as two words. Gives the result, if there is one.
    pub(super) fn service(&mut self, service: Service, args: &[clif::Value]) -> Result<Option<clif::Value>, Error> {
        let mut words = vec![self.state];
        for &arg in args {
            match self.b.func.dfg.value_type(arg) {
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

    pub(super) fn service_value(&mut self, service: Service, args: &[clif::Value]) -> Result<clif::Value, Error> {
        self.service(service, args)?.ok_or_else(|| Error::internal(format!("{service:?} gives nothing")))
    }

    /// One of the state's `bool`s.
    pub(super) fn flag(&mut self, offset: usize) -> clif::Value {
        self.load(I8, self.state, offset)
    }

    pub(super) fn cold_block(&mut self) -> clif::Block {
        let block = self.b.create_block();
        self.b.set_cold_block(block);
        block
    }

    /// Goes on in a new block if `condition` is as expected, and otherwise to `otherwise`.
    pub(super) fn continue_if(&mut self, condition: clif::Value, expected: bool, otherwise: clif::Block) {
        let next = self.b.create_block();
        let (yes, no) = if expected { (next, otherwise) } else { (otherwise, next) };
        self.b.ins().brif(condition, yes, &[], no, &[]);
        self.b.switch_to_block(next);
    }

    /// Starts the rare case of an operation, taken if `condition` is `rare`. Gives the block that both cases
    /// go on in, which the caller passes to [`Self::rejoin`].
    pub(super) fn rarely(&mut self, condition: clif::Value, rare: bool) -> clif::Block {
        let (cold, next) = (self.cold_block(), self.b.create_block());
        let (yes, no) = if rare { (cold, next) } else { (next, cold) };
        self.b.ins().brif(condition, yes, &[], no, &[]);
        self.b.switch_to_block(cold);
        next
    }

    pub(super) fn rejoin(&mut self, next: clif::Block) {
        self.b.ins().jump(next, &[]);
        self.b.switch_to_block(next);
    }

    /// Ends the common case with its result, emits the rare one, and gives the result of either.
    pub(super) fn or_else(
        &mut self,
        common: clif::Value,
        rare: clif::Block,
        emit_rare: impl FnOnce(&mut Self) -> Result<clif::Value, Error>,
    ) -> Result<clif::Value, Error> {
        let next = self.b.create_block();
        let result = self.b.append_block_param(next, self.b.func.dfg.value_type(common));
        self.b.ins().jump(next, &[common.into()]);
        self.b.switch_to_block(rare);
        let other = emit_rare(self)?;
        self.b.ins().jump(next, &[other.into()]);
        self.b.switch_to_block(next);
        Ok(result)
    }
}
