//! Calls, jumps, forks and the other ways out of a block.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I128;
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, TrapCode};
use stopwatch_frontend::ir::{BlockId, Edge, Exit, ExitKind, FuncId, Inst, Op, TaskId};
use stopwatch_rtlib::abi::{Resume, Service, State, Status};

use super::driver::transfer_code;
use super::emitter::Emitter;
use crate::Error;
use crate::layout::{ARGUMENTS, VALUE_BYTES};

const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

fn argument_offsets(frame: u64) -> impl Iterator<Item = u64> {
    (0..).map(move |index| frame.saturating_add(ARGUMENTS + index * VALUE_BYTES))
}

impl Emitter<'_, '_, '_> {
    pub(super) fn task(&self) -> TaskId {
        self.frame.tasks.of_block[self.block]
    }

    fn callee_frame(&self) -> u64 {
        self.frame.starts[self.task()].bytes
    }

    pub(super) fn call(&mut self, inst: &Inst, args: &[clif::Value]) -> Result<(), Error> {
        let mut results = &inst.results[..];
        match inst.op {
            Op::Call(callee, site) => {
                if self.layout.frame(callee).needs_site {
                    let place = self.place(site);
                    self.store_in_frame(self.callee_frame().saturating_add(offset_of!(Resume, place) as u64), place);
                }
                let status = self.enter(callee, args);
                if self.layout.frame(callee).waits {
                    let (next, link) = (self.rarely(status, true), self.frame_address(self.callee_frame()));
                    self.suspend(link, status, next);
                }
            }
            Op::Try(callee) => {
                let status = self.enter(callee, args);
                let done = self.b.ins().icmp_imm_u(IntCC::Equal, status, Status::Returned as i64);
                self.define(results[0], done);
                results = &results[1..];
            }
            Op::Compute(callee) => {
                let status = self.enter(callee, args);
                self.guard_op(Op::Guard(false), &[status]);
            }
            op => return Err(Error::internal(format!("{op:?} is no call"))),
        }
        for (offset, &result) in argument_offsets(self.callee_frame()).zip(results) {
            let register = self.load_from_frame(self.type_of(result), offset);
            self.define(result, register);
        }
        Ok(())
    }

    /// Calls a function from its start. The status is zero if it has returned.
    fn enter(&mut self, callee: FuncId, args: &[clif::Value]) -> clif::Value {
        const _: () = assert!(Status::Returned as u32 == 0);
        argument_offsets(self.callee_frame()).zip(args).for_each(|(offset, &arg)| self.store_in_frame(offset, arg));
        let (frame, start) = (self.frame_address(self.callee_frame()), self.small(0));
        let callee = self.import(self.symbols.function(callee));
        let call = self.b.ins().call(callee, &[self.state, frame, start]);
        self.b.inst_results(call)[0]
    }

    pub(super) fn exit(&mut self, exit: &Exit) -> Result<(), Error> {
        let args = self.values(&exit.args);
        match exit.kind {
            ExitKind::Jump | ExitKind::Turn(_) => self.take(&exit.edges[0]),
            ExitKind::Branch => self.branch(args[0], &exit.edges[0], &exit.edges[1]),
            ExitKind::Fork => self.fork(exit)?,
            ExitKind::EndTask => self.end_task(&exit.edges[0]),
            ExitKind::Cancel => {
                let (back, count) = (self.frame.starts[self.task()].slots, self.frame.forks[&self.own_fork()].slots);
                let range = [self.word(back), self.word(count)];
                self.service(Service::Cancel, &range)?;
                self.take(&exit.edges[0]);
            }
            ExitKind::Return => {
                argument_offsets(0).zip(args).for_each(|(offset, result)| self.store_in_frame(offset, result));
                self.leave(Status::Returned as u32);
            }
            ExitKind::Fault(id, site) => {
                self.b.set_cold_block(self.blocks[&self.block]);
                let fault = &self.module.faults[id];
                let texts = [fault.code().as_str(), &fault.message(), fault.help()].map(|text| self.symbols.text(text));
                let [code, message, help] = texts.map(|text| self.small(text.0));
                let place = self.place(site);
                self.service(Service::Fault, &[code, message, help, place])?;
                self.b.ins().trap(UNREACHABLE);
            }
            ExitKind::Idle(site) => {
                let (place, nothing) = (self.place(site), [self.word(0), self.constant(I128, 0)]);
                self.task_record(place);
                self.service(Service::Await, &nothing)?;
                let status = self.small(Status::Parked as u32);
                self.leave_waiting(status);
            }
            ExitKind::GiveUp => self.leave(Status::GaveUp as u32),
            ExitKind::Unreachable => _ = self.b.ins().trap(UNREACHABLE),
        }
        Ok(())
    }

    fn take(&mut self, edge: &Edge) {
        let passed = self.function.blocks[edge.to].params.iter().zip(&edge.args);
        let (at_home, in_registers): (Vec<_>, Vec<_>) =
            passed.partition(|(param, _)| self.frame.homes[**param].is_some());
        let args: Vec<_> = in_registers.into_iter().map(|(_, &arg)| BlockArg::from(self.value(arg))).collect();
        // All are fetched before any is stored, since one may come from another's home.
        let moved = at_home.into_iter().filter(|(param, arg)| param != arg);
        let moved: Vec<_> = moved.map(|(&param, &arg)| (param, self.value(arg))).collect();
        moved.into_iter().for_each(|(param, register)| self.store_home(param, register));
        match self.blocks.get(&edge.to) {
            Some(&block) => _ = self.b.ins().jump(block, &args),
            None => self.leave(transfer_code(self.frame.stretches.entries[edge.to].unwrap_or_default())),
        }
    }

    fn branch(&mut self, condition: clif::Value, yes: &Edge, no: &Edge) {
        let direct = |edge: &Edge| self.blocks.get(&edge.to).copied().filter(|_| edge.args.is_empty());
        let direct = [direct(yes), direct(no)];
        let blocks = direct.map(|block| block.unwrap_or_else(|| self.b.create_block()));
        self.b.ins().brif(condition, blocks[0], &[], blocks[1], &[]);
        for (index, edge) in [yes, no].into_iter().enumerate().filter(|&(index, _)| direct[index].is_none()) {
            self.b.switch_to_block(blocks[index]);
            self.take(edge);
        }
    }

    /// The first task takes over its parent's slot, and goes on at once.
    fn fork(&mut self, exit: &Exit) -> Result<(), Error> {
        let frame = self.frame;
        let spawn = |entry| {
            (frame.stretches.entries[entry].unwrap_or_default(), frame.starts[frame.tasks.of_block[entry]].slots)
        };
        let spawns: Vec<_> = exit.targets().skip(1).map(spawn).collect();
        let table = self.symbols.define_spawns(self.id, &spawns)?;
        let (table, others) = (self.symbols.address(self.b, table), self.word(spawns.len() as u64));
        let unfinished = self.word(exit.edges.len() as u64);
        self.store_in_frame(frame.counters[&self.block], unfinished);
        self.service(Service::Fork, &[self.frame_start, table, others])?;
        self.take(&exit.edges[0]);
        Ok(())
    }

    /// The last task to end goes on as the parent: no earlier task can run, or this one would not.
    fn end_task(&mut self, join: &Edge) {
        let (base, offset) = self.in_frame(self.frame.counters[&self.own_fork()]);
        let (unfinished, not_last) = (self.bump(base, offset, -1), self.b.create_block());
        self.continue_if(unfinished, false, not_last);
        self.bump(self.state, offset_of!(State, slot), -(self.frame.starts[self.task()].slots as i64));
        self.take(join);
        self.b.switch_to_block(not_last);
        let status = self.small(Status::Parked as u32);
        self.leave_waiting(status);
    }

    fn own_fork(&self) -> BlockId {
        self.frame.tasks.all[self.task()].fork.unwrap_or_default()
    }
}
