//! Turns one fragment of a function into Cranelift's IR, one instruction at a time.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self as clif, InstBuilder, SourceLoc};
use cranelift_frontend::FunctionBuilder;
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Effects, FuncId, Function, Inst, Module, Op, Placement, Site, TaskId};
use stopwatch_rtlib::abi::{Resume, Service, State, Text};

use super::builder::Builder;
use super::debug::Origin;
use super::driver;
use super::suspension::Suspensions;
use super::symbols::Symbols;
use super::values::{Rematerialised, Values};
use crate::Error;
use crate::layout::{Frame, Layout, argument_offset, is_rematerialised};
use crate::runtime::object_bytes;

/// The fragment that is to be emitted, and what is known of it.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub(super) module: &'a Module,
    pub(super) layout: &'a Layout,
    pub(super) id: FuncId,
    pub(super) function: &'a Function,
    pub(super) frame: &'a Frame,
    pub(super) fragment: u32,
    pub(super) stack_map: Text,
    pub(super) rematerialised: &'a Rematerialised,
    pub(super) for_debugger: bool,
}

pub(super) struct Emitter<'a, 'b, 's> {
    pub(super) subject: Subject<'a>,
    pub(super) code: Builder<'a, 'b, 's>,
    pub(super) values: Values<'a>,
    pub(super) suspensions: Suspensions<'a>,
    /// The native twin of each block of the fragment.
    pub(super) blocks: FxHashMap<BlockId, clif::Block>,
    /// The block that is being emitted, and the stack map's position in it.
    pub(super) block: BlockId,
    pub(super) position: u32,
}

/// The error for an operation that has reached code which is not for it.
pub(super) fn misplaced(op: Op) -> Error {
    Error::internal(format!("{op:?} has no native code here"))
}

/// Emits a fragment. Gives the origins that its source locations index.
pub(super) fn emit(
    b: &mut FunctionBuilder<'_>,
    symbols: &mut Symbols<'_>,
    subject: Subject<'_>,
) -> Result<Vec<Origin>, Error> {
    let [state, frame, first_entry] = driver::begin(b);
    let mut code = Builder::new(b, symbols, state, frame);
    let (values, suspensions) = (Values::new(subject), Suspensions::begin(&mut code, subject, first_entry));
    let mut emitter = Emitter {
        subject,
        code,
        values,
        suspensions,
        blocks: FxHashMap::default(),
        block: Function::ENTRY,
        position: 0,
    };
    let (blocks, mut origins) = (&subject.frame.fragments.blocks[subject.fragment as usize], Vec::new());
    blocks.iter().for_each(|&block| emitter.declare_block(block));
    blocks.iter().try_for_each(|&block| emitter.block(block, &mut origins))?;
    let Emitter { mut code, suspensions, .. } = emitter;
    code.b.set_srcloc(SourceLoc::default());
    code.finish();
    suspensions.finish(&mut code)?;
    Ok(origins)
}

impl Emitter<'_, '_, '_> {
    /// Makes a block's twin. A parameter that is spilled is passed in its slot, and not in a register.
    fn declare_block(&mut self, id: BlockId) {
        let original = &self.subject.function.blocks[id];
        let block = if original.cold { self.code.cold_block() } else { self.code.b.create_block() };
        self.blocks.insert(id, block);
        for &param in original.params.iter().filter(|_| id != Function::ENTRY) {
            if self.values.spill_slot(param).is_none() {
                let register = self.code.b.append_block_param(block, self.values.type_of(param));
                self.values.define(&mut self.code, param, register);
            }
        }
        if self.subject.frame.fragments.entries[id].is_some() {
            self.suspensions.add_entry(block);
        }
    }

    fn block(&mut self, id: BlockId, origins: &mut Vec<Origin>) -> Result<(), Error> {
        let block = &self.subject.function.blocks[id];
        (self.block, self.position, self.code.is_cold) = (id, self.subject.frame.stack_map.starts[id], block.cold);
        self.code.b.switch_to_block(self.blocks[&id]);
        self.values.enter(id);
        for (index, &param) in block.params.iter().enumerate().filter(|_| id == Function::ENTRY) {
            if self.values.spill_slot(param) != Some(argument_offset(index)) {
                let register = self.code.load_from_frame(self.values.type_of(param), argument_offset(index));
                self.values.define(&mut self.code, param, register);
            }
        }
        for inst in &block.body {
            let origin = Origin { span: inst.span, starts_statement: inst.op == Op::Line };
            if origins.last() != Some(&origin) {
                origins.push(origin);
            }
            self.code.b.set_srcloc(SourceLoc::new(origins.len() as u32 - 1));
            self.position += 1;
            let args = self.values.get_all(&mut self.code, &inst.args)?;
            if inst.op.effects().intersects(Effects::SUSPENDS | Effects::MAKES_OBJECT | Effects::BOOKKEEPING) {
                self.values.forget();
            }
            let results = self.inst(inst, &args)?;
            for (&result, register) in inst.results.iter().zip(results).filter(|_| !is_rematerialised(inst.op)) {
                self.values.define(&mut self.code, result, register);
            }
        }
        self.exit(&block.exit)
    }

    /// Emits an instruction, and gives its results.
    fn inst(&mut self, inst: &Inst, args: &[clif::Value]) -> Result<Vec<clif::Value>, Error> {
        use Op::*;
        let Subject { layout, function, frame, .. } = self.subject;
        let result_type = || self.values.type_of(inst.result());
        let result = match inst.op {
            Const(_) | Tick | Global(_) | Reserve(_) => None,
            Add | Sub | Monus | Scale | Mul | Quotient | Remainder | Or | Below | Equal | Select | ToWord(_)
            | ToNumber(_) | Ceiling | Calculate(_) | Duration(_) | Wrap(_) | Is(_) | Unwrap(_) | Cast => {
                let constants: Vec<_> = inst.args.iter().map(|&arg| self.values.constant(arg)).collect();
                Some(self.code.arithmetic(inst.op, result_type(), args, &constants)?)
            }
            CheckedMulNanos => return Ok(self.code.product_of_nanos(args[0], args[1]).into()),
            CheckedMul => return Ok(<[_; 2]>::from(self.code.b.ins().smul_overflow(args[0], args[1])).into()),
            NewClosure(placement)
            | NewVariable(placement)
            | NewWatch(placement)
            | NewBox(placement)
            | NewCell(placement) => Some(self.new_object(inst, placement, args)?),
            Capture(_) | IsSet | Load | Read | ReadWord(_) | Length | Element | Field(_) => {
                Some(self.code.fetch(inst.op, result_type(), args)?)
            }
            Character => Some(self.code.character(&self.subject.module.characters, args[0])?),
            Store | Write | WriteWord(_) => self.code.assign(layout, inst.op, args[0], args[1]).map(|()| None)?,
            Start | Stop | Advance | Time | FinalTime(_) | FewerSplits => self.code.watch_op(layout, inst.op, args)?,
            Now
            | StartBudget
            | Allowance
            | Spend
            | Overdrawn
            | BudgetClock
            | SetClock
            | TakeFuel
            | BurnFuel
            | Refuel
            | AdaptFuel { .. } => {
                let ty = inst.args.first().or(inst.results.first()).map(|&value| function.types[value]);
                self.code.clock_op(inst.op, ty, args)?
            }
            Sleep(_) | SleepUntil(_) | Await(_) | Acquire(_) | Release | Split | Skip(_) | Poll | Out => {
                self.wait_op(inst.op, args).map(|()| None)?
            }
            Key(site) => Some(self.key(site)?),
            Attempt(path) => return self.attempt(path, args),
            Call(..) | Routine(..) | Try(_) | Compute(_) => return self.call(inst, args),
            Result(index) => Some(self.code.load_from_frame(result_type(), self.callee_argument(index as usize))),
            Reload(slot) => Some(self.code.load_from_frame(result_type(), frame.storage.slots[slot])),
            Spill(_) | SetResult(_) | Check(..) | Guard(_) | Fits | LeaveLoop(_) | Line => {
                self.effect(inst.op, args).map(|()| None)?
            }
            Checkpoint(_) | Get(_) | Set(_) => return Err(misplaced(inst.op)),
        };
        Ok(Vec::from_iter(result))
    }

    fn effect(&mut self, op: Op, args: &[clif::Value]) -> Result<(), Error> {
        match op {
            Op::Spill(slot) => self.code.store_in_frame(self.subject.frame.storage.slots[slot], args[0]),
            Op::SetResult(index) => self.code.store_in_frame(argument_offset(index as usize), args[0]),
            Op::Check(expected, fault, site) => {
                let next = self.code.rarely(args[0], !expected);
                self.fault(fault, site)?;
                self.code.b.switch_to_block(next);
            }
            Op::Guard(expected) if self.subject.function.is_pure() => self.code.guard(args[0], expected),
            Op::Fits => self.code.require_fit(args[0]),
            Op::LeaveLoop(id) => {
                let id = self.code.word(id.into());
                self.code.if_surveying(Service::LeaveLoop, &[id])?;
            }
            // Any store gives the statement an address, and this one is harmless: code for a debugger has no fuel.
            Op::Line => self.code.store(self.code.state, offset_of!(State, fuel), self.code.state),
            _ => return Err(misplaced(op)),
        }
        Ok(())
    }

    fn new_object(
        &mut self,
        inst: &Inst,
        placement: Placement,
        mut args: &[clif::Value],
    ) -> Result<clif::Value, Error> {
        let object = match placement {
            Placement::Frame => self.values.get(&mut self.code, inst.result())?,
            Placement::Reserved => *args.split_off_last().ok_or_else(|| misplaced(inst.op))?,
            Placement::Heap => {
                let bytes = self.code.word(object_bytes(inst));
                self.code.service_value(Service::Allocate, &[bytes])?
            }
        };
        self.code.initialise(self.subject.layout, inst.op, object, args)?;
        Ok(object)
    }

    pub(super) fn task(&self) -> TaskId {
        self.subject.frame.tasks.of_block[self.block]
    }

    pub(super) fn place(&mut self, site: Option<Site>) -> clif::Value {
        match site {
            Some(Site::At(span)) => {
                let text = self.code.symbols.place(span);
                self.code.small(text.0)
            }
            Some(Site::Caller) => self.code.load(I32, self.code.frame, offset_of!(Resume, place)),
            None => self.code.small(Text::default().0),
        }
    }
}
