//! The passes over the IR, one to a file. [`order`] has their order, and [`runner`] runs each.

mod budget;
mod builtins;
mod calls;
mod order;
mod pipeline;
mod pure;
mod runner;
pub(crate) mod simplify;
mod skipping;
mod specialise;
mod tasks;

use rustc_hash::FxHashSet;
use stopwatch_frontend::source::Span;

pub(crate) use self::pipeline::run;
pub(crate) use self::runner::Activity;
use crate::PassOptions;
use crate::explain::calls::LoopCalls;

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
    Closures "closures",
    Clock "clock",
    Tidy "tidy",
    Fold "fold",
    Thread "thread",
    Offsets "offsets",
    Flatten "flatten",
    Select "select",
    Uniform "uniform",
    TakeIn "take-in",
    Isolate "isolate",
    Collapse "collapse",
    ClosedForm "closed-form",
    Peel "peel",
    Outline "outline",
    Shortcut "shortcut",
    Multiplex "multiplex",
    RelativeSleeps "relative-sleeps",
    Hoist "hoist",
    Skip "skip",
    Escape "escape",
    Extract "extract",
    Specialise "specialise",
    Ranges "ranges",
    Spends "spends",
    SideExits "side-exits",
}

/// The names that passes had in a release, and the passes that do their work now.
pub(crate) const FORMER_NAMES: &[(&str, &str)] =
    &[("narrow", "specialise"), ("words", "extract"), ("reassociate", "fold")];

impl Pass {
    fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    fn is_named(self, name: &str) -> bool {
        name == self.name() || FORMER_NAMES.contains(&(name, self.name()))
    }

    /// The passes without which this one would be wrong.
    fn relies_on(self) -> &'static [Self] {
        match self {
            // A loop counts as uniform until it is found not to be.
            Self::Skip => &[Self::Uniform],
            Self::Extract => &[Self::Specialise, Self::SideExits],
            Self::Specialise => &[Self::Ranges],
            _ => &[],
        }
    }

    /// Whether it leaves every call and statement in place, and takes time in proportion to the function's length.
    fn keeps_shape(self) -> bool {
        matches!(self, Self::IgnoredArguments | Self::Uniform | Self::Skip | Self::Escape)
    }
}

pub(crate) fn uses_native_forms(options: &PassOptions) -> bool {
    !options.disabled.iter().any(|name| Pass::Builtins.is_named(name))
}

/// What a function is being simplified for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// To run as it is. Its uniform loops keep the shape that skipping needs.
    Run,
    /// To be a pure function, whose uniform loops get closed forms.
    Close,
}

/// How often a function may be called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Frequency {
    /// No loop can call it.
    Rare,
    Repeated,
}

/// What the passes found out about a program's loops.
#[derive(Default)]
pub(crate) struct Record {
    /// The keywords of the loops that got a closed form.
    pub(crate) closed: FxHashSet<Span>,
    /// The keywords of the uniform loops that use the reading of a watch from outside.
    pub(crate) reading: FxHashSet<Span>,
    pub(crate) loop_calls: LoopCalls,
}
