//! Standard output and standard error. Colour is kept only where it is wanted, and a failed write never panics.

use std::fmt;
use std::io::{self, Write};

use anyhow::{Result, anyhow};
use clap::builder::styling::{AnsiColor, Style};

pub(crate) const GOOD: Style = AnsiColor::Green.on_default();
pub(crate) const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::BrightRed.on_default().bold();

/// The reader of standard output has gone, so the command ends without a word.
#[derive(Debug)]
pub(crate) struct ClosedPipe;

impl fmt::Display for ClosedPipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("standard output is closed")
    }
}

impl std::error::Error for ClosedPipe {}

/// Writes to standard output byte for byte.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    deliver(io::stdout().lock(), bytes.as_ref())
}

/// Writes a line that may hold colours to standard output.
pub(crate) fn print_line(text: impl fmt::Display) -> Result<()> {
    deliver(anstream::stdout().lock(), format!("{text}\n").as_bytes())
}

fn deliver(mut stdout: impl Write, bytes: &[u8]) -> Result<()> {
    stdout.write_all(bytes).and_then(|()| stdout.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => ClosedPipe.into(),
        _ => anyhow!("cannot write to standard output: {error}"),
    })
}

/// Writes a line that may hold colours to standard error.
pub(crate) fn tell(text: impl fmt::Display) {
    // There is nowhere left to say that this failed.
    let _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
}

pub(crate) fn error(message: impl fmt::Display) {
    tell(format_args!("{BAD}error{BAD:#}: {message}"));
}
