//! Facts about the IR. Nothing here changes it.

pub(crate) mod effects;
pub(crate) mod linear;
pub(crate) mod loops;
