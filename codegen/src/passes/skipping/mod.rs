//! The passes that let the runtime skip the turns of uniform loops.

pub(crate) mod skip;
pub(crate) mod uniform;
