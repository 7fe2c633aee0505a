//! The tools around the compiler, through the real executable: its messages, formatter and language server.

mod diagnostics;
mod editor;
mod fmt;
mod lsp;
mod protocol;
