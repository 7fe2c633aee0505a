//! The ways from the general form into a word form, and back.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I128};
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder};
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Exit, ExitKind, Function, Value};
use stopwatch_rtlib::abi::{Service, State, Status};

use super::WordEmitter;
use crate::Error;
use crate::native::driver::transfer_code;

/// The blocks that leave, each made when it is first needed.
#[derive(Default)]
pub(super) struct Exits {
    /// Where the failed checks of the current block go.
    of_block: Option<clif::Block>,
    /// Takes the general form's entry, the list of words and the budget, and pays any debt.
    shared: Option<clif::Block>,
}

impl WordEmitter<'_, '_, '_, '_> {
    /// The block that has the general form run the current block from its start.
    pub(super) fn way_out(&mut self) -> clif::Block {
        let block = self.exits.of_block.unwrap_or_else(|| self.general.cold_block());
        *self.exits.of_block.insert(block)
    }

    pub(super) fn leave_if(&mut self, condition: clif::Value) {
        let way_out = self.way_out();
        self.general.continue_if(condition, false, way_out);
    }

    pub(super) fn finish_block(&mut self) -> Result<(), Error> {
        let Some(way_out) = self.exits.of_block.take() else { return Ok(()) };
        self.general.b.switch_to_block(way_out);
        self.leave()
    }

    /// Puts the values that the general form needs at the start of a block in their homes, but for some not yet made.
    /// Words go as they are, and this gives the list of them for [`Service::Widen`]: there are many ways out, and
    /// multiplying in each would be most of the code.
    fn store_live_values(&mut self, block: BlockId, except: &[Value]) -> Result<clif::Value, Error> {
        let mut words = Vec::new();
        for &value in self.regions.live_in[block].iter().filter(|value| !except.contains(value)) {
            if self.values.own.contains(value) && self.general.frame.stretches.remade[value].is_none() {
                let register = self.held(value).ok_or_else(|| Error::internal(format!("{value} is in no register")))?;
                let home = self.general.home(value)?;
                self.general.store_in_frame(home, register);
                if self.values.is_word(value) {
                    words.push(u32::try_from(home).map_err(Error::internal)?);
                }
            }
        }
        let list = self.general.symbols.list(&words);
        Ok(self.general.small(list.0))
    }

    pub(super) fn bring_home(&mut self, block: BlockId, except: &[Value]) -> Result<(), Error> {
        let words = self.store_live_values(block, except)?;
        self.general.service(Service::Widen, &[self.general.frame_start, words]).map(drop)
    }

    /// Has the general form go on at the start of the current block.
    pub(super) fn leave(&mut self) -> Result<(), Error> {
        let words = self.store_live_values(self.general.block, &[])?;
        let entry = self.general.entry_of(self.general.block)?;
        let budget = self.clock.at_block_start().ok_or_else(|| Error::internal("no block has begun"))?;
        let shared = self.exits.shared.unwrap_or_else(|| self.general.cold_block());
        if self.exits.shared.replace(shared).is_none() {
            for ty in [I32, I32, I128] {
                self.general.b.append_block_param(shared, ty);
            }
        }
        let entry = self.general.small(entry.number());
        self.general.b.ins().jump(shared, &[entry.into(), words.into(), budget.into()]);
        Ok(())
    }

    pub(super) fn finish_exits(&mut self) -> Result<(), Error> {
        let Some(shared) = self.exits.shared else { return Ok(()) };
        self.general.b.switch_to_block(shared);
        let [entry, words, budget] = std::array::from_fn(|index| self.general.b.block_params(shared)[index]);
        let (deadline, horizon, in_debt) = (self.general.moment(budget), self.general.horizon(), self.is_debt(budget));
        self.general.service(Service::Widen, &[self.general.frame_start, words])?;
        let (on_time, late) = (self.general.cold_block(), self.general.cold_block());
        self.general.continue_if(in_debt, true, on_time);
        let is_quiet = self.general.below(deadline, horizon);
        self.general.b.ins().brif(is_quiet, on_time, &[], late, &[]);

        self.general.b.switch_to_block(on_time);
        self.general.set_now(deadline);
        let transfer = self.general.b.ins().bnot(entry);
        self.general.b.ins().return_(&[transfer]);

        self.general.b.switch_to_block(late);
        self.park(deadline, entry);
        Ok(())
    }

    /// Returns to the scheduler for a sleep that ends the current block, and cannot overflow. Where only jumps lie
    /// between it and an entry, as at the end of a turn, the task wakes in the word form.
    pub(super) fn park_after_block(&mut self, deadline: clif::Value) -> Result<(), Error> {
        let mut at = self.function.blocks[self.general.block].exit.edges[0].to;
        let mut passed = FxHashMap::<Value, Value>::default();
        while let Exit { kind: ExitKind::Jump | ExitKind::Turn(_), edges, .. } = &self.function.blocks[at].exit
            && self.function.blocks[at].body.is_empty()
        {
            let args: Vec<_> = edges[0].args.iter().map(|arg| *passed.get(arg).unwrap_or(arg)).collect();
            at = edges[0].to;
            passed.extend(self.function.blocks[at].params.iter().copied().zip(args));
        }
        let mut stores = Vec::new();
        for &value in &self.regions.live_in[at] {
            if self.values.own.contains(value) && self.general.frame.stretches.remade[value].is_none() {
                stores.push((self.general.home(value)?, self.general_value(*passed.get(&value).unwrap_or(&value))?));
            }
        }
        stores.into_iter().for_each(|(home, register)| self.general.store_in_frame(home, register));
        let entry = self.general.entry_of(at)?;
        let entry = self.general.small(entry.number());
        self.park(deadline, entry);
        Ok(())
    }

    fn park(&mut self, deadline: clif::Value, entry: clif::Value) {
        self.general.store(self.general.state, offset_of!(State, deadline), deadline);
        let (nowhere, status) = (self.general.small(0), self.general.small(Status::Sleeps as u32));
        let record = self.general.task_record(nowhere);
        self.general.suspend_until(record, status, entry);
    }

    /// Takes the values that are needed from their homes. If one does not fit, the general form goes on instead.
    pub(super) fn entry(&mut self, id: BlockId) -> Result<(), Error> {
        let block = &self.function.blocks[id];
        let (start, refused) = (self.general.b.create_block(), self.general.cold_block());
        self.general.entries.push(start);
        self.general.b.switch_to_block(start);
        self.forget_surveys_if_writing()?;
        let now = self.general.now();
        let too_late = self.is_too_late(now);
        self.general.continue_if(too_late, false, refused);
        let params = if id == Function::ENTRY { &[][..] } else { &block.params };
        let mut args = Vec::new();
        for &param in params {
            args.push(BlockArg::from(self.fetch(param, refused)?));
        }
        for &value in self.regions.live_in[id].iter().filter(|value| !params.contains(value)) {
            if let Some(&variable) = self.values.variables.get(&value) {
                let register = self.fetch(value, refused)?;
                self.general.b.def_var(variable, register);
            }
        }
        self.start_budget(now);
        self.general.b.ins().jump(self.blocks[&id], &args);

        self.general.b.switch_to_block(refused);
        let general = self.general.entry_of(block.exit.edges[0].to)?;
        self.general.leave(transfer_code(general));
        Ok(())
    }

    fn fetch(&mut self, value: Value, refused: clif::Block) -> Result<clif::Value, Error> {
        let register = self.general.load_home(value)?;
        Ok(self.as_held(value, register, refused))
    }

    /// Turns a value from the general form into what the word form holds, or goes to `refused`.
    pub(super) fn as_held(&mut self, value: Value, register: clif::Value, refused: clif::Block) -> clif::Value {
        if !self.values.is_word(value) {
            return register;
        }
        let (word, bound) = (self.general.whole_seconds(register), self.general.word(self.values.bound(value)));
        let fits = self.general.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, word, bound);
        self.general.continue_if(fits, true, refused);
        word
    }
}
