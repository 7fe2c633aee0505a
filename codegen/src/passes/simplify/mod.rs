//! The local passes, which run until they find nothing more.

pub(crate) mod algebra;
pub(crate) mod clock;
pub(crate) mod closures;
pub(crate) mod fold;
pub(crate) mod hoist;
pub(crate) mod offsets;
pub(crate) mod scalars;
pub(crate) mod select;
pub(crate) mod thread;
pub(crate) mod tidy;
