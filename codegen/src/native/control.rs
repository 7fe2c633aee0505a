//! Jumps, forks and the other ways out of a block.

use std::mem::offset_of;

use cranelift_codegen::ir::types::{I32, I128};
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, TrapCode};
use stopwatch_frontend::ir::{BlockId, Edge, Exit, ExitKind, FaultId, Site};
use stopwatch_rtlib::abi::{Resume, Roots, Service, State, Status};

use super::driver::{self, transfer_code};
use super::emitter::Emitter;
use super::suspension::task_record;
use crate::Error;
use crate::layout::{Entry, argument_offset};

const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

impl Emitter<'_, '_, '_> {
    pub(super) fn exit(&mut self, exit: &Exit) -> Result<(), Error> {
        let (args, frame) = (self.values.get_all(&mut self.code, &exit.args)?, self.subject.frame);
        match exit.kind {
            ExitKind::Jump | ExitKind::Turn(_) => {
                self.values.bequeath(exit.edges[0].to);
                self.take(&exit.edges[0])?;
            }
            ExitKind::Branch | ExitKind::Switch => self.choose(exit, args[0])?,
            ExitKind::Fork => self.fork(exit)?,
            ExitKind::EndTask => self.end_task(&exit.edges[0])?,
            ExitKind::Cancel => {
                let range = [frame.starts[self.task()].slots, frame.forks[&self.own_fork()?].slots]
                    .map(|slots| self.code.word(slots));
                self.code.service(Service::Cancel, &range)?;
                self.take(&exit.edges[0])?;
            }
            ExitKind::Return => {
                args.into_iter()
                    .enumerate()
                    .for_each(|(index, result)| self.code.store_in_frame(argument_offset(index), result));
                self.code.leave(Status::Returned as u32);
            }
            ExitKind::Fault(fault, site) => {
                self.code.b.set_cold_block(self.blocks[&self.block]);
                self.fault(fault, site)?;
            }
            ExitKind::Idle(site) => {
                let (place, null, zero) = (self.place(Some(site)), self.code.word(0), self.code.constant(I128, 0));
                let record = task_record(&mut self.code, place);
                self.code.store(record, offset_of!(Resume, code), null);
                self.code.service(Service::Await, &[null, zero])?;
                self.park_for_good();
            }
            ExitKind::GiveUp if self.subject.function.is_pure() => self.code.leave(Status::GaveUp as u32),
            ExitKind::GiveUp | ExitKind::Leave => return Err(Error::internal("a side exit was not made")),
            ExitKind::Unreachable => _ = self.code.b.ins().trap(UNREACHABLE),
        }
        Ok(())
    }

    pub(super) fn fault(&mut self, id: FaultId, site: Site) -> Result<(), Error> {
        let fault = &self.subject.module.faults[id];
        let texts = [fault.code().as_str(), &fault.message(), fault.help()].map(|text| self.code.symbols.text(text));
        let [code, message, help] = texts.map(|text| self.code.small(text.0));
        let place = self.place(Some(site));
        self.code.service(Service::Fault, &[code, message, help, place])?;
        self.code.b.ins().trap(UNREACHABLE);
        Ok(())
    }

    fn take(&mut self, edge: &Edge) -> Result<(), Error> {
        let (mut args, mut stores) = (Vec::new(), Vec::new());
        for (&param, &arg) in self.subject.function.blocks[edge.to].params.iter().zip(&edge.args) {
            match self.values.spill_slot(param) {
                None => args.push(BlockArg::from(self.values.get(&mut self.code, arg)?)),
                Some(_) if param == arg => {}
                Some(slot) => stores.push((slot, self.values.get(&mut self.code, arg)?)),
            }
        }
        // All are fetched before any is stored, since one may come from another's slot.
        stores.into_iter().for_each(|(slot, register)| self.code.store_in_frame(slot, register));
        match self.blocks.get(&edge.to) {
            Some(&block) => _ = self.code.b.ins().jump(block, &args),
            None => self.code.leave(transfer_code(self.entry_of(edge.to)?)),
        }
        Ok(())
    }

    /// An edge that passes values, or leaves the fragment, gets a block of its own.
    fn choose(&mut self, exit: &Exit, choice: clif::Value) -> Result<(), Error> {
        let (blocks, frame) = (&self.subject.function.blocks, self.subject.frame);
        let (mut targets, mut indirect) = (Vec::new(), Vec::new());
        for edge in &exit.edges {
            self.values.bequeath(edge.to);
            let direct = self.blocks.get(&edge.to).copied().filter(|_| edge.args.is_empty());
            let is_cold = blocks[edge.to].cold;
            targets.push(direct.unwrap_or_else(|| if is_cold { self.code.cold_block() } else { self.code.block() }));
            indirect.extend(direct.is_none().then(|| (targets[targets.len() - 1], edge)));
        }
        if exit.kind == ExitKind::Branch {
            let [yes, no] = [0, 1].map(|at| exit.edges[at].to).map(|to| (!blocks[to].cold, frame.loop_depths[to]));
            self.code.branch(choice, targets[0], targets[1], yes >= no);
        } else {
            let index = self.code.b.ins().ireduce(I32, choice);
            driver::dispatch(self.code.b, index, &targets);
        }
        for (block, edge) in indirect {
            self.code.b.switch_to_block(block);
            self.values.forget();
            self.take(edge)?;
        }
        Ok(())
    }

    /// The first task takes over its parent's slot, and goes on at once.
    fn fork(&mut self, exit: &Exit) -> Result<(), Error> {
        let frame = self.subject.frame;
        let spawn = |entry| {
            let roots = Roots { map: self.subject.stack_map, position: frame.stack_map.starts[entry] };
            Ok((self.entry_of(entry)?, frame.starts[frame.tasks.of_block[entry]].slots, roots))
        };
        let spawns = exit.targets().skip(1).map(spawn).collect::<Result<Vec<_>, Error>>()?;
        let code = &mut self.code;
        let table = code.symbols.define_spawns(self.subject.id, &spawns)?;
        let (table, others) = (code.symbols.address(code.b, table), code.word(spawns.len() as u64));
        let unfinished = code.word(exit.edges.len() as u64);
        code.store_in_frame(frame.storage.counters[&self.block], unfinished);
        code.service(Service::Fork, &[code.frame, table, others])?;
        self.take(&exit.edges[0])
    }

    /// The last task to end goes on as the parent: no earlier task can run, or this one would not.
    fn end_task(&mut self, join: &Edge) -> Result<(), Error> {
        let (counter, back) =
            (self.subject.frame.storage.counters[&self.own_fork()?], self.subject.frame.starts[self.task()].slots);
        let code = &mut self.code;
        let (base, offset) = code.in_frame(counter);
        let (unfinished, not_last) = (code.bump(base, offset, -1), code.block());
        code.continue_if(unfinished, false, not_last);
        code.bump(code.state, offset_of!(State, slot), -(back as i64));
        self.take(join)?;
        self.code.b.switch_to_block(not_last);
        self.park_for_good();
        Ok(())
    }

    fn park_for_good(&mut self) {
        let status = self.code.small(Status::Parked as u32);
        self.suspensions.leave_waiting(&mut self.code, status);
    }

    fn own_fork(&self) -> Result<BlockId, Error> {
        self.subject.frame.tasks.all[self.task()].fork.ok_or_else(|| Error::internal("the root task has no fork"))
    }

    fn entry_of(&self, block: BlockId) -> Result<Entry, Error> {
        let entry = self.subject.frame.fragments.entries[block];
        entry.ok_or_else(|| Error::internal(format!("{block} of {} is no entry", self.subject.function.name)))
    }
}
