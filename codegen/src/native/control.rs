//! Jumps, forks and the other ways out of a block.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I128;
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, TrapCode};
use stopwatch_frontend::ir::{BlockId, Edge, Exit, ExitKind, TaskId};
use stopwatch_rtlib::abi::{Service, State, Status};

use super::driver::transfer_code;
use super::emitter::Emitter;
use crate::Error;

pub(super) const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

impl Emitter<'_, '_, '_> {
    pub(super) fn task(&self) -> TaskId {
        self.frame.tasks.of_block[self.block]
    }

    pub(super) fn exit(&mut self, exit: &Exit) -> Result<(), Error> {
        let args = self.values(&exit.args)?;
        match exit.kind {
            ExitKind::Jump | ExitKind::Turn(_) => self.take(&exit.edges[0])?,
            ExitKind::Branch => self.branch(args[0], &exit.edges[0], &exit.edges[1])?,
            ExitKind::Fork => self.fork(exit)?,
            ExitKind::EndTask => self.end_task(&exit.edges[0])?,
            ExitKind::Cancel => {
                let (back, count) = (self.frame.starts[self.task()].slots, self.frame.forks[&self.own_fork()?].slots);
                let range = [self.word(back), self.word(count)];
                self.service(Service::Cancel, &range)?;
                self.take(&exit.edges[0])?;
            }
            ExitKind::Return => {
                self.store_results(&args);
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

    fn take(&mut self, edge: &Edge) -> Result<(), Error> {
        let passed = self.function.blocks[edge.to].params.iter().zip(&edge.args);
        let (at_home, in_registers): (Vec<_>, Vec<_>) =
            passed.partition(|(param, _)| self.frame.homes[**param].is_some());
        let args = in_registers.into_iter().map(|(_, &arg)| self.value(arg).map(BlockArg::from));
        let args = args.collect::<Result<Vec<_>, _>>()?;
        // All are fetched before any is stored, since one may come from another's home.
        let moved = at_home.into_iter().filter(|(param, arg)| param != arg);
        let moved = moved.map(|(&param, &arg)| Ok((param, self.value(arg)?))).collect::<Result<Vec<_>, Error>>()?;
        moved.into_iter().for_each(|(param, register)| self.store_home(param, register));
        match self.blocks.get(&edge.to) {
            Some(&block) => _ = self.b.ins().jump(block, &args),
            None => self.leave(transfer_code(self.entry_of(edge.to)?)),
        }
        Ok(())
    }

    fn branch(&mut self, condition: clif::Value, yes: &Edge, no: &Edge) -> Result<(), Error> {
        let direct = |edge: &Edge| self.blocks.get(&edge.to).copied().filter(|_| edge.args.is_empty());
        let direct = [direct(yes), direct(no)];
        let blocks = direct.map(|block| block.unwrap_or_else(|| self.b.create_block()));
        self.b.ins().brif(condition, blocks[0], &[], blocks[1], &[]);
        for (index, edge) in [yes, no].into_iter().enumerate().filter(|&(index, _)| direct[index].is_none()) {
            self.b.switch_to_block(blocks[index]);
            self.take(edge)?;
        }
        Ok(())
    }

    /// The first task takes over its parent's slot, and goes on at once.
    fn fork(&mut self, exit: &Exit) -> Result<(), Error> {
        let frame = self.frame;
        let spawn = |entry| Ok((self.entry_of(entry)?, frame.starts[frame.tasks.of_block[entry]].slots));
        let spawns = exit.targets().skip(1).map(spawn).collect::<Result<Vec<_>, Error>>()?;
        let table = self.symbols.define_spawns(self.id, &spawns)?;
        let (table, others) = (self.symbols.address(self.b, table), self.word(spawns.len() as u64));
        let unfinished = self.word(exit.edges.len() as u64);
        self.store_in_frame(frame.counters[&self.block], unfinished);
        self.service(Service::Fork, &[self.frame_start, table, others])?;
        self.take(&exit.edges[0])
    }

    /// The last task to end goes on as the parent: no earlier task can run, or this one would not.
    fn end_task(&mut self, join: &Edge) -> Result<(), Error> {
        let (base, offset) = self.in_frame(self.frame.counters[&self.own_fork()?]);
        let (unfinished, not_last) = (self.bump(base, offset, -1), self.b.create_block());
        self.continue_if(unfinished, false, not_last);
        self.bump(self.state, offset_of!(State, slot), -(self.frame.starts[self.task()].slots as i64));
        self.take(join)?;
        self.b.switch_to_block(not_last);
        let status = self.small(Status::Parked as u32);
        self.leave_waiting(status);
        Ok(())
    }

    fn own_fork(&self) -> Result<BlockId, Error> {
        self.frame.tasks.all[self.task()].fork.ok_or_else(|| Error::internal("the root task has no fork"))
    }
}
