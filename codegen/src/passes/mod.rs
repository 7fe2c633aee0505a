//! The passes over the IR.

use stopwatch_frontend::ir::{Module, Op};
use stopwatch_frontend::number::Number;
use stopwatch_frontend::source::Span;

use crate::{Error, Options};

pub(crate) const NAMES: &[&str] = &[];
pub(crate) const SECOND: u128 = Number::NANOS_PER_UNIT;
pub(crate) const NUMBER_FITS_BITS: u32 = 126;
pub(crate) const WORD_FITS_BITS: u32 = 60;

pub(crate) struct Record;

impl Record {
    pub(crate) fn changed_by(&self) -> Vec<&'static str> {
        Vec::new()
    }
    pub(crate) fn has_closed_form(&self, _: Span) -> bool {
        false
    }
    pub(crate) fn uses_reading(&self, _: Span) -> bool {
        false
    }
}

pub(crate) fn run(module: &mut Module, options: Options) -> Result<Record, Error> {
    for block in module.functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
        block.body.retain(|inst| options.debug_info || inst.op != Op::Line);
    }
    Ok(Record)
}
