//! Sizes the module's memory.

use std::env;

/// Room for the deepest nesting that the front end accepts.
const STACK_BYTES: u32 = 16 << 20;
/// A program that wants more stops with a message, rather than take the browser's tab with it.
const MEMORY_BYTES: u32 = 1 << 30;

fn main() {
    if env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg=-zstack-size={STACK_BYTES}");
        println!("cargo::rustc-link-arg=--max-memory={MEMORY_BYTES}");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
