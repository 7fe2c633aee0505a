//! Programs among pipes, terminals, signals and real time, on every engine.
//!
//! No test says that something is quick. Each waits until a condition holds, so a loaded machine only slows it.

// The harness watches a process through /proc.
#![cfg(target_os = "linux")]

mod clocks;
mod examples;
mod harness;
mod inherited;
mod output;
mod replay;
mod signals;
mod terminal;
mod typing;
