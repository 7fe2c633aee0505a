//! Emits a *word form*: a second copy of a region's code, for whole numbers that fit in a word.
//!
//! It never waits. Its numbers are seconds in registers, and its clock is a count of the seconds that are left before
//! the horizon. Whenever a number does not fit, or another task could tell that it has run ahead, it *leaves*: it puts
//! its values in their homes, sleeps for as long as it owes, and has the general form go on from the start of the same
//! block. The general form enters it again at the next turn of a loop.

mod arithmetic;
mod clock;
mod effects;
mod transfers;
mod values;

use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder};
use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{BlockId, Edge, Exit, ExitKind, Function, Inst, Op, Value};
use stopwatch_rtlib::abi::Status;

use self::clock::Clock;
use self::transfers::Exits;
use self::values::Values;
use super::control::UNREACHABLE;
use super::emitter::Emitter;
use crate::Error;
use crate::analysis::widths::{ADVANCE_LENGTH, Width};
use crate::layout::{Entry, Regions, is_left_to_general_form, is_remade};

/// The entry at which the general form goes on after the call that ends a block, if the callee has waited.
pub(super) type AfterCalls = FxHashMap<BlockId, Entry>;

struct WordEmitter<'e, 'a, 'b, 's> {
    /// Emits what is the same in both forms.
    general: &'e mut Emitter<'a, 'b, 's>,
    function: &'a Function,
    regions: &'a Regions,
    members: &'a [BlockId],
    blocks: FxHashMap<BlockId, clif::Block>,
    values: Values<'a>,
    clock: Clock,
    exits: Exits,
    /// The blocks that follow the entries at the headers of loops.
    turn_starts: EntitySet<BlockId>,
}

/// Emits the piece that is a region's word form, and fills in `general.entries`.
pub(super) fn emit(general: &mut Emitter<'_, '_, '_>, region: u32) -> Result<(), Error> {
    let (function, frame) = (general.function, general.frame);
    let regions = frame.regions.as_ref().ok_or_else(|| Error::internal("a word form has no region"))?;
    let members = &regions.blocks[region as usize][..];
    let entries = &frame.stretches.pieces[general.piece as usize].blocks;
    let mut turn_starts = EntitySet::new();
    for &header in entries.iter().filter(|&&entry| regions.headers.contains(entry)) {
        turn_starts.extend(function.blocks[header].exit.targets());
    }
    let values = Values::new(general, regions, members, entries);
    let (clock, exits, blocks) = (Clock::new(general.b), Exits::default(), FxHashMap::default());
    let mut emitter = WordEmitter { general, function, regions, members, blocks, values, clock, exits, turn_starts };
    members.iter().for_each(|&block| emitter.declare_block(block));
    members.iter().try_for_each(|&block| emitter.block(block))?;
    entries.iter().try_for_each(|&block| emitter.entry(block))?;
    emitter.finish_exits()
}

impl WordEmitter<'_, '_, '_, '_> {
    fn declare_block(&mut self, id: BlockId) {
        let block = self.general.b.create_block();
        for &param in &self.function.blocks[id].params {
            if id != Function::ENTRY {
                let ty = self.register_type(param);
                self.general.b.append_block_param(block, ty);
            }
        }
        if is_left_to_general_form(&self.function.blocks[id]) {
            self.general.b.set_cold_block(block);
        }
        self.blocks.insert(id, block);
    }

    fn block(&mut self, id: BlockId) -> Result<(), Error> {
        let block = &self.function.blocks[id];
        self.general.block = id;
        self.general.b.switch_to_block(self.blocks[&id]);
        self.define_params(id);
        self.start_clock_of_block();
        if is_left_to_general_form(block) {
            return self.leave();
        }
        if self.turn_starts.contains(id) {
            self.limit_running_ahead();
        }
        let mut rest = &block.body[..];
        while let Some(inst) = rest.first() {
            if let Some((watch, duration)) = self.regions.widths.as_advance(self.function, rest) {
                self.advance(watch, duration)?;
                rest = &rest[ADVANCE_LENGTH..];
            } else {
                self.inst(inst)?;
                rest = &rest[1..];
            }
        }
        self.exit(&block.exit)?;
        self.finish_block()
    }

    fn inst(&mut self, inst: &Inst) -> Result<(), Error> {
        if self.regions.widths.takes_words(self.function, inst) {
            return self.word_op(inst);
        }
        match inst.op {
            Op::EnterWords(_) => Ok(()),
            Op::ToNumber => self.key_as_number(inst),
            op if is_remade(op) && op.placement().is_none() => Ok(()),
            _ => self.general_op(inst),
        }
    }

    fn exit(&mut self, exit: &Exit) -> Result<(), Error> {
        if exit.kind == ExitKind::Return {
            let results = self.general_values(&exit.args)?;
            self.publish_clock();
            self.general.store_results(&results);
            self.general.leave(Status::Returned as u32);
            return Ok(());
        }
        let edges = exit.edges.iter().map(|edge| self.edge(edge)).collect::<Result<Vec<_>, _>>()?;
        self.end_clock_of_block();
        match (exit.kind, &edges[..]) {
            (ExitKind::Jump | ExitKind::Turn(_), [(block, args)]) => _ = self.general.b.ins().jump(*block, args),
            (ExitKind::Branch, [yes, no]) => self.branch(exit.args[0], yes, no)?,
            (ExitKind::Unreachable, []) => _ = self.general.b.ins().trap(UNREACHABLE),
            (kind, _) => return Err(Error::internal(format!("a word form cannot take {kind:?}"))),
        }
        Ok(())
    }

    fn edge(&mut self, edge: &Edge) -> Result<Target, Error> {
        let mut args = Vec::new();
        for (&param, &arg) in self.function.blocks[edge.to].params.iter().zip(&edge.args) {
            args.push(BlockArg::from(match self.regions.widths.get(param) {
                Width::Word => self.word_for(param, arg)?,
                Width::General | Width::Wide => self.general_value(arg)?,
            }));
        }
        Ok((self.blocks[&edge.to], args))
    }

    /// Tests the parts of an `and` or an `or` one by one, which is shorter than computing it.
    fn branch(&mut self, condition: Value, yes: &Target, no: &Target) -> Result<(), Error> {
        if let Some(inst) = self.values.definition_in(self.general.block, condition)
            && let (Op::Select, &[first, if_true, if_false]) = (inst.op, &inst.args[..])
        {
            let second = match (self.constant_of(if_true), self.constant_of(if_false)) {
                (Some(0), Some(1)) => return self.branch(first, no, yes),
                (None, Some(0)) => Some((if_true, true)),
                (Some(1), None) => Some((if_false, false)),
                _ => None,
            };
            if let Some((second, is_and)) = second {
                let undecided = (self.general.b.create_block(), Vec::new());
                if is_and {
                    self.branch(first, &undecided, no)?
                } else {
                    self.branch(first, yes, &undecided)?
                }
                self.general.b.switch_to_block(undecided.0);
                return self.branch(second, yes, no);
            }
        }
        let condition = self.general_value(condition)?;
        self.general.b.ins().brif(condition, yes.0, &yes.1, no.0, &no.1);
        Ok(())
    }
}

/// A block, and the values for its parameters.
type Target = (clif::Block, Vec<BlockArg>);
