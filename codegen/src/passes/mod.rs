//! The passes over the IR, one to a file. [`order`] has their order, and [`runner`] runs each.

mod budget;
mod builtins;
mod calls;
mod order;
mod pipeline;
mod pure;
mod runner;
mod simplify;
mod skipping;
mod tasks;
mod words;

use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::Type;
use stopwatch_frontend::number::Number;
use stopwatch_frontend::source::Span;

pub(crate) use self::pipeline::run;
use crate::explain::calls::LoopCalls;

pub(crate) const SECOND: u128 = Number::NANOS_PER_UNIT;
/// The widths that [`Op::Fits`](stopwatch_frontend::ir::Op::Fits) allows.
pub(crate) const NUMBER_FITS_BITS: u32 = 126;
pub(crate) const WORD_FITS_BITS: u32 = 60;

fn fits(ty: Type, bits: u128) -> bool {
    bits >> if ty == Type::Word { WORD_FITS_BITS } else { NUMBER_FITS_BITS } == 0
}

macro_rules! passes {
    ($($pass:ident $name:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        enum Pass { $($pass),* }

        pub(crate) const NAMES: &[&str] = &[$($name),*];
    };
}

passes! {
    Builtins "builtins",
    Globals "globals",
    UnusedResults "unused-results",
    IgnoredArguments "ignored-arguments",
    Inline "inline",
    Scalars "scalars",
    Clock "clock",
    Tidy "tidy",
    Fold "fold",
    Thread "thread",
    Offsets "offsets",
    Flatten "flatten",
    Uniform "uniform",
    Collapse "collapse",
    Outline "outline",
    Peel "peel",
    ClosedForm "closed-form",
    Select "select",
    Narrow "narrow",
    Ranges "ranges",
    Shortcut "shortcut",
    Multiplex "multiplex",
    RelativeSleeps "relative-sleeps",
    Hoist "hoist",
    Reassociate "reassociate",
    Skip "skip",
    Escape "escape",
    Words "words",
}

impl Pass {
    fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    /// The pass without which this one would be wrong.
    fn relies_on(self) -> Option<Self> {
        match self {
            // A loop counts as uniform until it is found not to be.
            Self::Skip => Some(Self::Uniform),
            Self::Narrow => Some(Self::Ranges),
            _ => None,
        }
    }

    /// Whether it leaves every call and statement in place, and takes time in proportion to the function's length.
    fn keeps_shape(self) -> bool {
        matches!(self, Self::IgnoredArguments | Self::Uniform | Self::Skip | Self::Escape)
    }
}

/// What a function is being simplified for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// To run as it is. Its uniform loops keep the shape that skipping needs.
    Run,
    /// To be a pure form, whose uniform loops get closed forms.
    Close,
}

/// How often a function may be called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Frequency {
    /// No loop can call it.
    Rare,
    Repeated,
}

/// What the passes did to a program.
#[derive(Default)]
pub(crate) struct Record {
    pub(crate) changed_by: Vec<&'static str>,
    /// The IR and the times that were asked for.
    pub(crate) log: String,
    /// The keywords of the loops that got a closed form.
    pub(crate) closed: FxHashSet<Span>,
    /// The keywords of the uniform loops that use the reading of a watch from outside.
    pub(crate) reading: FxHashSet<Span>,
    pub(crate) loop_calls: LoopCalls,
}
