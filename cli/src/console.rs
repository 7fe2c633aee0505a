//! Standard output and standard error. Colour is kept only where it is wanted, and a failed write never panics.

use std::fmt;
use std::io::{self, Write};

use anstream::adapter::strip_str;
use anstream::{AutoStream, ColorChoice};
use anyhow::{Result, anyhow};
use clap::builder::styling::{AnsiColor, Style};

use crate::streams;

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
    streams::stdout().write_all(bytes.as_ref()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => ClosedPipe.into(),
        _ => anyhow!("cannot write to standard output: {error}"),
    })
}

/// Writes a line that may hold colours to standard output.
pub(crate) fn print_line(text: impl fmt::Display) -> Result<()> {
    print(line(text, AutoStream::choice(&io::stdout())))
}

/// Writes a line that may hold colours to standard error.
pub(crate) fn tell(text: impl fmt::Display) {
    // There is nowhere left to say that this failed.
    let _ = streams::stderr().write_all(line(text, AutoStream::choice(&io::stderr())).as_bytes());
}

fn line(text: impl fmt::Display, colour: ColorChoice) -> String {
    let line = format!("{text}\n");
    if colour == ColorChoice::Never { strip_str(&line).to_string() } else { line }
}

pub(crate) fn error(message: impl fmt::Display) {
    tell(format_args!("{BAD}error{BAD:#}: {message}"));
}
