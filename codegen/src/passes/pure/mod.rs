//! Pure forms: isolated code as a function from its arguments to its result and its duration.

mod arithmetic;
pub(crate) mod closed_form;
pub(crate) mod collapse;
pub(crate) mod narrow;
pub(crate) mod outline;
pub(crate) mod peel;
pub(crate) mod ranges;
pub(crate) mod reassociate;
pub(crate) mod shortcut;
