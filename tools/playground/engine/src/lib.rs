//! The playground's WebAssembly module: the language server's answers, and runs of the interpreter.
//!
//! Promises: it never blocks, so that the worker around it can hear keys and Stop. Structured values cross as JSON,
//! whose types `src/engine/protocol.ts` states. It must not know the page, and has no rule of the language of its own.
#![expect(unreachable_pub, reason = "wasm-bindgen exports only what is `pub`")]

mod browser;
mod document;
mod run;
mod witness;

use std::panic;

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// A panic ends in a trap, which has no words of its own.
    #[wasm_bindgen(js_namespace = globalThis, js_name = notePanic)]
    fn note_panic(message: &str);
}

#[wasm_bindgen(start)]
fn start() {
    panic::set_hook(Box::new(|panic| note_panic(&panic.to_string())));
}
