//! Stopwatch source text in; a syntax tree, names, diagnostics and typed IR out.
//!
//! Promises: any text gives a tree and diagnostics, never a panic, and diagnostics are plain data.
//! It must not know about files, terminals, editors or machine code, and it does no I/O.

pub mod diagnostic;
pub mod fault;
mod flow;
mod hints;
#[doc(hidden)]
pub mod ir;
mod lints;
mod lower;
pub mod names;
pub mod number;
mod plain;
mod prelude;
mod program;
pub mod source;
mod spelling;
pub mod syntax;

pub use program::Program;
