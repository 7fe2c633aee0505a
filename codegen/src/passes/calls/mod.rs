//! The passes that work across calls.

pub(crate) mod escape;
pub(crate) mod globals;
pub(crate) mod ignored_arguments;
pub(crate) mod inline;
pub(crate) mod unused_results;
