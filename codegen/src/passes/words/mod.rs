//! The passes that prepare a function's word form, which `native::words` emits.

pub(crate) mod hoist;
pub(crate) mod mark;
mod regions;
pub(crate) mod relative_sleeps;
