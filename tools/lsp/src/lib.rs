//! The language server: the front end's answers, in the Language Server Protocol.
//!
//! Promises: every request gets an answer, on broken code too, and a request that fails leaves the
//! server running. It is the only crate that knows the protocol, and it must not know how programs run.

mod analysis;
mod client;
mod features;
mod lone;
mod members;
mod platform;
mod prelude;
mod published;
mod server;
mod session;
mod text;
mod uris;
mod wire;
mod workspace;

#[doc(hidden)]
pub use lone::LoneDocument;
#[doc(hidden)]
pub use platform::{Folder, Platform};
pub use server::{Ending, serve};
#[doc(hidden)]
pub use server::{serve_on, serve_with};
