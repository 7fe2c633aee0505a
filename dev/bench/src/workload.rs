//! The workloads, their sizes and their inputs.

use std::fmt;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::ValueEnum;

use crate::harness::asset;

/// Characters of every length in UTF-8.
const TEXT: &str = "The clock skips the waiting, and every watch keeps up. Grüße, Ελλάδα, 時計を見る ⏱ 🕰\n";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Workload {
    Tickers,
    Races,
    Crowd,
    Primes,
    Collatz,
    Cat,
}

impl Workload {
    pub(crate) fn source(self) -> PathBuf {
        asset(&format!("workloads/{self}.sw"))
    }

    pub(crate) fn is_scheduling(self) -> bool {
        matches!(self, Self::Tickers | Self::Races | Self::Crowd)
    }

    /// The first key, or for `cat` the number of bytes.
    pub(crate) fn full_size(self) -> u32 {
        match self {
            Self::Tickers | Self::Races => 300_000,
            Self::Crowd => 100_000,
            Self::Primes | Self::Collatz => 1_000_000,
            Self::Cat => 45_000_000,
        }
    }

    /// A size that an engine which takes every step does in seconds.
    pub(crate) fn stepping_size(self) -> u32 {
        match self {
            Self::Primes => 4000,
            Self::Collatz => 400,
            _ => self.full_size() / 10,
        }
    }

    pub(crate) fn quick_size(self) -> u32 {
        self.stepping_size() / 20
    }

    pub(crate) fn write_input(self, size: u32, file: &mut dyn Write) -> io::Result<()> {
        if self == Self::Cat {
            return (0..size as usize / TEXT.len()).try_for_each(|_| file.write_all(TEXT.as_bytes()));
        }
        let periods = (0..if self == Self::Crowd { 1024 } else { 0 }).map(|task| 1000 + 389 * task % 1024);
        std::iter::once(size).chain(periods).try_for_each(|code| write_key(code, file))
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

pub(crate) fn write_key(code: u32, file: &mut dyn Write) -> io::Result<()> {
    write!(file, "{}", char::try_from(code).map_err(io::Error::other)?)
}
