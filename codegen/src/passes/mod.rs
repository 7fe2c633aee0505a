//! The passes over the IR, one to a file. [`pipeline`] has their order.

mod budget;
mod calls;
mod pipeline;
mod pure;
mod simplify;
mod skipping;
mod tasks;

use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::Type;
use stopwatch_frontend::number::Number;
use stopwatch_frontend::source::Span;

pub(crate) use self::pipeline::run;

pub(crate) const SECOND: u128 = Number::NANOS_PER_UNIT;
/// The widths that [`Op::Fits`](stopwatch_frontend::ir::Op::Fits) allows.
pub(crate) const NUMBER_FITS_BITS: u32 = 126;
pub(crate) const WORD_FITS_BITS: u32 = 60;

fn fits(ty: Type, bits: u128) -> bool {
    bits >> if ty == Type::Word { WORD_FITS_BITS } else { NUMBER_FITS_BITS } == 0
}

macro_rules! passes {
    ($($pass:ident $name:literal,)*) => {
        #[derive(Clone, Copy)]
        enum Pass { $($pass),* }

        pub(crate) const NAMES: &[&str] = &[$($name),*];
    };
}

passes! {
    UnusedResults "unused-results",
    Inline "inline",
    Scalars "scalars",
    Fold "fold",
    Thread "thread",
    Offsets "offsets",
    Flatten "flatten",
    Uniform "uniform",
    Collapse "collapse",
    Outline "outline",
    ClosedForm "closed-form",
    Select "select",
    Narrow "narrow",
    Multiplex "multiplex",
    Skip "skip",
    Escape "escape",
}

/// What the passes did to a program.
#[derive(Default)]
pub(crate) struct Record {
    changed: [bool; NAMES.len()],
    /// The keywords of the loops that got a closed form.
    closed: FxHashSet<Span>,
    /// The keywords of the uniform loops that use the reading of a watch from outside.
    reading: FxHashSet<Span>,
}

impl Record {
    /// Hands `changed` on, so that a pass can be run, noted and tested in one expression.
    fn note(&mut self, pass: Pass, changed: bool) -> bool {
        self.changed[pass as usize] |= changed;
        changed
    }

    pub(crate) fn changed_by(&self) -> Vec<&'static str> {
        NAMES.iter().zip(self.changed).filter(|&(_, changed)| changed).map(|(&name, _)| name).collect()
    }

    pub(crate) fn has_closed_form(&self, keyword: Span) -> bool {
        self.closed.contains(&keyword)
    }

    pub(crate) fn uses_reading(&self, keyword: Span) -> bool {
        self.reading.contains(&keyword)
    }
}
