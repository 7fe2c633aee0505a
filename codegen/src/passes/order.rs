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
}

/// On each function, callees first, so that each sees its callees at their best. It then gets its pure form.
pub(super) const EACH_FUNCTION: &[(Pass, Then)] = &[
    // Before inlining, which takes away the calls.
    (Pass::IgnoredArguments, Then::GoOn),
    (Pass::Inline, Then::Simplify),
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
    // It copies code, and only takes tasks that are short once they are simple.
    Pass::Flatten,
];

/// On the functions that are still called, once the pure forms and their shortcuts are made.
pub(super) const LAST: &[(Pass, Then)] = &[
    // The loops that it makes have no closed form.
    (Pass::Multiplex, Then::Simplify),
    // Flattening and multiplexing need deadlines.
    (Pass::RelativeSleeps, Then::Simplify),
    // Once nothing more is inlined, since a load must not be moved before the assignment of its global.
    (Pass::Hoist, Then::Simplify),
    // Closed forms have had their choice of the branches.
    (Pass::Select, Then::GoOn),
    // Once the selects are made. Nothing may bound or fold its sums.
    (Pass::Reassociate, Then::GoOn),
    // From here on the loops keep their shape, so nothing may be simplified.
    (Pass::Skip, Then::GoOn),
    // No use of an object may be added after it.
    (Pass::Escape, Then::GoOn),
    // Tidying would merge the blocks that it cuts apart.
    (Pass::Words, Then::GoOn),
];
