//! Calls of compiled functions and of the runtime's routines, which pass everything through the callee's frame.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use stopwatch_frontend::ir::{Inst, Op, Routine, Value};
use stopwatch_rtlib::abi::{self, Resume, Status};

use super::emitter::{Emitter, misplaced};
use crate::Error;
use crate::layout::{ARGUMENTS, VALUE_BYTES};

/// The runtime's name for a routine of the IR.
pub(crate) fn in_runtime(routine: Routine) -> abi::Routine {
    match routine {
        Routine::Mul => abi::Routine::Mul,
        Routine::Div => abi::Routine::Div,
        Routine::Mod => abi::Routine::Mod,
        Routine::Pow => abi::Routine::Pow,
        Routine::Sqrt => abi::Routine::Sqrt,
        Routine::Print => abi::Routine::Print,
        Routine::ReadNumber => abi::Routine::ReadNumber,
        Routine::ReadWord => abi::Routine::ReadWord,
        Routine::NewTable => abi::Routine::NewTable,
        Routine::StartBeat => abi::Routine::StartBeat,
        Routine::AwaitBeat => abi::Routine::AwaitBeat,
        Routine::GetCell => abi::Routine::GetCell,
        Routine::SetCell => abi::Routine::SetCell,
    }
}

fn argument_offsets(frame: u64) -> impl Iterator<Item = u64> {
    (0..).map(move |index| frame.saturating_add(ARGUMENTS + index * VALUE_BYTES))
}

impl Emitter<'_, '_, '_> {
    fn callee_frame(&self) -> u64 {
        self.frame.starts[self.task()].bytes
    }

    pub(super) fn callee_frame_address(&mut self) -> clif::Value {
        self.frame_address(self.callee_frame())
    }

    pub(super) fn call(&mut self, inst: &Inst, args: &[clif::Value]) -> Result<(), Error> {
        let status = self.begin_call(inst, args)?;
        let mut results = &inst.results[..];
        if let Op::Try(_) = inst.op {
            let done = self.b.ins().icmp_imm_u(IntCC::Equal, status, Status::Returned as i64);
            self.define(results[0], done);
            results = &results[1..];
        } else if let Op::Compute(_) = inst.op {
            self.guard(status, false);
        } else if self.layout.suspends(inst.op) {
            let (next, link) = (self.rarely(status, true), self.callee_frame_address());
            let entry = self.suspend(link, status, next);
            self.after_calls.insert(self.block, entry);
        }
        for (&result, register) in results.iter().zip(self.load_results(results)) {
            self.define(result, register);
        }
        Ok(())
    }

    /// Calls a function from its start. The status is zero if it has returned.
    pub(super) fn begin_call(&mut self, inst: &Inst, args: &[clif::Value]) -> Result<clif::Value, Error> {
        const _: () = assert!(Status::Returned as u32 == 0);
        let (symbol, site) = match inst.op {
            Op::Call(callee, site) => {
                (self.symbols.function(callee), self.layout.frame(callee).needs_site.then_some(site))
            }
            Op::Try(callee) | Op::Compute(callee) => (self.symbols.function(callee), None),
            Op::Routine(Routine::SetCell, site) if !self.layout.is_shared(self.id, self.block, inst.args[0]) => {
                (self.symbols.routine(abi::Routine::SetOwnCell)?, Some(site))
            }
            Op::Routine(routine, site) => (self.symbols.routine(in_runtime(routine))?, Some(site)),
            op => return Err(misplaced(op)),
        };
        if let Some(site) = site {
            let place = self.place(site);
            self.store_in_frame(self.callee_frame().saturating_add(offset_of!(Resume, place) as u64), place);
        }
        let mut args = args.to_vec();
        if let Op::Routine(Routine::StartBeat, _) = inst.op {
            args.push(self.word(self.frame.needs[self.task()].slots));
        }
        argument_offsets(self.callee_frame()).zip(args).for_each(|(offset, arg)| self.store_in_frame(offset, arg));
        let (callee, frame, start) = (self.import(symbol), self.callee_frame_address(), self.small(0));
        let call = self.b.ins().call(callee, &[self.state, frame, start]);
        Ok(self.b.inst_results(call)[0])
    }

    pub(super) fn load_results(&mut self, results: &[Value]) -> Vec<clif::Value> {
        let places = argument_offsets(self.callee_frame()).zip(results);
        places.map(|(offset, &result)| self.load_from_frame(self.type_of(result), offset)).collect()
    }

    pub(super) fn store_results(&mut self, results: &[clif::Value]) {
        argument_offsets(0).zip(results).for_each(|(offset, &result)| self.store_in_frame(offset, result));
    }
}
