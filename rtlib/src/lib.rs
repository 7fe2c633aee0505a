//! The runtime of compiled programs, and the host layer that the interpreter shares.
//!
//! Promises: it needs only libc, starts no threads, allocates nothing for a task or a timer, and holds all of
//! the project's `unsafe`. It must not know about source text, the IR or Cranelift.

#![no_std]
#![allow(unsafe_code)]

extern crate alloc;

#[doc(hidden)]
pub mod abi;
#[cfg(unix)]
mod c;
pub mod host;
#[cfg(unix)]
mod runtime;
#[doc(hidden)]
pub mod status;
pub mod time;

/// This crate as an object file, to be linked with each compiled program.
#[cfg(all(unix, not(embedded)))]
pub static RUNTIME_OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));
