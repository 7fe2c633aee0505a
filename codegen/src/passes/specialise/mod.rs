//! Specialisation: a hot region is copied into a function of its own that works in 64-bit words.
//!
//! | Step | What it does |
//! | --- | --- |
//! | [`regions`] | chooses the regions |
//! | [`extract`] | copies one, with a checkpoint after each effect, and a [budget] in place of its sleeps |
//! | [`words`] | turns its numbers into words, as if those had no end. It serves pure functions too |
//! | [`ranges`] | bounds each word, and adds a guard wherever one could overflow |
//! | [`spends`] | sums the sleeps that are small, so that the budget changes seldom |
//! | [`side_exits`] | makes each guard a branch to its checkpoint's exit, and has the general code call the copy |

mod budget;
mod cells;
pub(crate) mod extract;
pub(crate) mod ranges;
pub(crate) mod regions;
pub(crate) mod relative_sleeps;
pub(crate) mod side_exits;
pub(crate) mod spends;
pub(crate) mod words;
