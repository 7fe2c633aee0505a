//! The runtime of compiled programs, and the host layer that the interpreter shares.

#![no_std]
#![allow(unsafe_code)]

extern crate alloc;

pub mod host;
pub mod time;
