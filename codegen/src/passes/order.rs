//! The order of the passes, and why it is so. The [pipeline](super::pipeline) takes the stages in this order.

use super::Pass;

/// On the whole program. The first runs even at `-O0`, as `cc -O0` still calls an optimised libc.
pub(super) const WHOLE_PROGRAM: &[Pass] = &[
    // First, so that no time goes into the text that it replaces.
    Pass::Builtins,
    // After builtins, whose forms let a constant such as `mul(8, 4096)` be folded.
    Pass::Globals,
    // Before the inliner counts calls, since it adds functions.
    Pass::UnusedResults,
];

/// What follows a pass that has changed a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Then {
    GoOn,
    Simplify,
    /// As well if it has changed nothing.
    AlwaysSimplify,
    /// The stage fails if it has changed nothing.
    SimplifyOrFail,
}

pub(super) type Stage = &'static [(Pass, Then)];

/// On each function, callees first, so that each sees its callees at their best. It then gets its pure version.
pub(super) const EACH_FUNCTION: Stage = &[
    // Before inlining, which takes away the calls.
    (Pass::IgnoredArguments, Then::GoOn),
    // What lowering makes needs simplifying even if nothing is inlined into it.
    (Pass::Inline, Then::AlwaysSimplify),
    // Before the callers take the function in, where threading would copy the code that follows its branches.
    (Pass::Select, Then::Simplify),
    // After simplifying, which removes readings that nothing uses. An irregular loop's objects can then be scalars.
    (Pass::Uniform, Then::Simplify),
];

/// One round of simplifying. Rounds go on until one changes nothing.
pub(super) const SIMPLIFY: &[Pass] = &[
    // First, since it turns watches into arithmetic on the clock.
    Pass::Scalars,
    Pass::Clock,
    // The two before leave parameters that only hand a value on, and folding cannot see through those.
    Pass::Tidy,
    Pass::Fold,
    // Threading copies blocks, so they should be as short as they can be.
    Pass::Tidy,
    Pass::Thread,
];

/// Tried one by one after a round that changed nothing, until one gives the rounds more to do.
pub(super) const WHEN_SETTLED: &[Pass] = &[
    // It needs each step of a loop as one sum.
    Pass::Offsets,
    // It looks for closures that are still made once folding has taken out all captures that it can.
    Pass::Closures,
    // It copies code, and only takes tasks that are short once they are simple.
    Pass::Flatten,
];

/// On a copy of a function that may be isolated, if it calls others that are pure only as part of it.
pub(super) const TAKE_IN: Stage = &[
    (Pass::TakeIn, Then::Simplify),
    // The callees' loops now work on this function's own watches.
    (Pass::Uniform, Then::Simplify),
];

/// Makes that copy pure. Where this fails for a whole function, `outline` offers each of its loops in turn.
pub(super) const COLLAPSE: Stage = &[
    // Simplifying then schedules the races, and takes the watches out of memory.
    (Pass::Isolate, Then::SimplifyOrFail),
    (Pass::Collapse, Then::SimplifyOrFail),
    // A loop's closed form needs to see all that a turn does.
    (Pass::Inline, Then::Simplify),
];

/// Tried one by one on a pure function's uniform loops, until one changes them and they are simplified again.
pub(super) const CLOSE_LOOPS: &[Pass] = &[
    Pass::ClosedForm,
    // Only a loop that is one path has a closed form.
    Pass::Select,
    // It copies code, and is tried only once for each loop that is closed.
    Pass::Peel,
];

/// On a copy of each pure function that is busy enough. `shortcut` then has callers try both versions.
pub(super) const PURE_IN_WORDS: Stage = &[
    (Pass::Specialise, Then::SimplifyOrFail),
    (Pass::Inline, Then::Simplify),
    // Folding then computes once what both sides of a choice add up.
    (Pass::Select, Then::Simplify),
];

/// On the functions that are still called, once the shortcuts are made.
pub(super) const LAST: Stage = &[
    // The loops that it makes have no closed form.
    (Pass::Multiplex, Then::Simplify),
    // Flattening and multiplexing need deadlines.
    (Pass::RelativeSleeps, Then::Simplify),
    // Once nothing more is inlined, since a load must not be moved before the assignment of its global.
    (Pass::Hoist, Then::Simplify),
    // Closed forms have had their choice of the branches.
    (Pass::Select, Then::GoOn),
    // For pure functions in words, once none is inlined any more. Nothing may fold their sums after it.
    (Pass::Ranges, Then::GoOn),
    // From here on the loops keep their shape, so nothing may be simplified.
    (Pass::Skip, Then::GoOn),
    // No use of an object may be added after it.
    (Pass::Escape, Then::GoOn),
];

/// Last of all, `extract` copies each hot region, this stage works on the copy, and `side-exits` joins the two.
pub(super) const SPECIALISE: Stage = &[
    (Pass::Specialise, Then::Simplify),
    // Most checks of general code have gone, and left sides that only calculate.
    (Pass::Select, Then::Simplify),
    // Before the guards are added, since those stay where they are.
    (Pass::Hoist, Then::GoOn),
    // Nothing may fold the sums after it.
    (Pass::Ranges, Then::GoOn),
    // It needs the ranges.
    (Pass::Spends, Then::GoOn),
];

/// One round of simplifying that copy. Threading would leave a guard with two checkpoints to choose from.
pub(super) const SIMPLIFY_SPECIALISED: &[Pass] = &[Pass::Fold, Pass::Tidy];
