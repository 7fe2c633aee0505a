//! The language server: the front end's answers, in the Language Server Protocol.
//!
//! Promises: every request gets an answer, on broken code too, and a request that fails leaves the
//! server running. It is the only crate that knows the protocol, and it must not know how programs run.

mod analysis;
mod features;
mod lone;
mod paths;
mod prelude;
mod server;
mod text;
mod workspace;

#[doc(hidden)]
pub use lone::LoneDocument;
pub use server::{Ending, serve};
