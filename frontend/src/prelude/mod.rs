//! The prelude: the names that every program can use without defining them.
//!
//! It is plain Stopwatch, and that text defines it: value, clock, faults, and what another task sees half-way. Some
//! functions also have a native form (`codegen/src/passes/builtins`) and a contract (`interp/src/contracts`). Both
//! follow the text sleep for sleep, so a change to such a function is a change to all three.
//!
//! Its top level holds only functions and number literals, so it takes no time to start. Names that start with `_` are
//! private. `docs/prelude.md` is made from the `///` comments and from the `// #` comment that opens each file.
//!
//! Two idioms run through it, and neither takes any time. `forsplits (watch, c) { ... return }` is a branch, taken
//! unless `c` is 0. `forsplits (w, n) { ... return }` is taken while `w` has fewer than `n` splits.

mod complaints;
pub(crate) mod instant;

pub(crate) use complaints::{Complaint, complaint};

/// All its files, as one text.
pub(crate) const PRELUDE: &str = concat!(
    include_str!("arithmetic.sw"),
    "\n",
    include_str!("logic.sw"),
    "\n",
    include_str!("control.sw"),
    "\n",
    include_str!("boxes.sw"),
    "\n",
    include_str!("cells.sw"),
    "\n",
    include_str!("lists.sw"),
    "\n",
    include_str!("tasks.sw"),
    "\n",
    include_str!("output.sw"),
    "\n",
    include_str!("input.sw"),
    "\n",
    include_str!("text.sw"),
    "\n",
    include_str!("signed.sw"),
    "\n",
    include_str!("simulation.sw"),
    "\n",
    include_str!("instant.sw"),
);
