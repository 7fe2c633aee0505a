//! Calls of compiled functions and of the runtime's routines, which pass everything through the callee's frame.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use stopwatch_frontend::ir::{Inst, Op, Routine};
use stopwatch_rtlib::abi::{Resume, Status};

use super::emitter::{Emitter, misplaced};
use crate::layout::argument_offset;
use crate::{Error, runtime};

impl Emitter<'_, '_, '_> {
    fn callee_frame(&self) -> u64 {
        self.subject.frame.starts[self.task()].bytes
    }

    /// Where a callee has its argument, and later its result, of some index.
    pub(super) fn callee_argument(&self, index: usize) -> u64 {
        self.callee_frame().saturating_add(argument_offset(index))
    }

    pub(super) fn call(&mut self, inst: &Inst, args: &[Value]) -> Result<Vec<Value>, Error> {
        let status = self.begin_call(inst.op, args)?;
        let mut results = Vec::new();
        if let Op::Try(_) = inst.op {
            results.push(self.code.b.ins().icmp_imm_u(IntCC::Equal, status, Status::Returned as i64));
        } else if let Op::Compute(_) = inst.op {
            self.code.guard(status, false);
        } else if self.subject.layout.suspends(inst.op) {
            let (next, link) = (self.code.rarely(status, true), self.code.frame_address(self.callee_frame()));
            self.suspensions.suspend(&mut self.code, link, self.position, status, next);
        }
        for (index, &result) in inst.results[results.len()..].iter().enumerate() {
            results.push(self.code.load_from_frame(self.values.type_of(result), self.callee_argument(index)));
        }
        Ok(results)
    }

    /// Calls a function from its start. The status is zero if it has returned.
    fn begin_call(&mut self, op: Op, args: &[Value]) -> Result<Value, Error> {
        const _: () = assert!(Status::Returned as u32 == 0);
        let symbols = &mut *self.code.symbols;
        let (symbol, site) = match op {
            Op::Call(callee, site) => {
                (symbols.function(callee), self.subject.layout.frame(callee).needs_site.then_some(site))
            }
            Op::Try(callee) | Op::Compute(callee) => (symbols.function(callee), None),
            Op::Routine(routine, site) => (symbols.routine(runtime::routine(routine))?, Some(site)),
            op => return Err(misplaced(op)),
        };
        if site.is_some() {
            let place = self.place(site);
            self.code.store_in_frame(self.callee_frame().saturating_add(offset_of!(Resume, place) as u64), place);
        }
        let mut args = args.to_vec();
        if let Op::Routine(Routine::StartTimer, _) = op {
            args.push(self.code.word(self.subject.frame.needs[self.task()].slots));
        }
        for (index, arg) in args.into_iter().enumerate() {
            self.code.store_in_frame(self.callee_argument(index), arg);
        }
        let (callee, frame, start) =
            (self.code.import(symbol), self.code.frame_address(self.callee_frame()), self.code.small(0));
        let call = self.code.b.ins().call(callee, &[self.code.state, frame, start]);
        Ok(self.code.b.inst_results(call)[0])
    }
}
