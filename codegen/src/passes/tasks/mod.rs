//! The passes that schedule tasks at compile time.

pub(crate) mod flatten;
pub(crate) mod multiplex;
pub(crate) mod sleepers;
