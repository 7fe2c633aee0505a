//! Pure functions: isolated code as a function from its arguments to its result and its duration.

pub(crate) mod closed_form;
pub(crate) mod collapse;
pub(crate) mod outline;
pub(crate) mod peel;
pub(crate) mod shortcut;
