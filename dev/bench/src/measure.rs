//! Times one process, and checks what it wrote.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// What a process used, with the children that it waited for.
#[derive(Clone, Copy)]
pub(crate) struct Usage {
    pub(crate) cpu: Duration,
    pub(crate) wall: Duration,
    peak_bytes: u64,
}

impl Usage {
    /// Runs `command` from the file `input` to the file `output`. Any status but 0 is an error.
    pub(crate) fn of(command: &mut Command, input: &Path, output: &Path) -> Result<Self> {
        command.stdin(File::open(input)?).stdout(File::create(output)?);
        let started = Instant::now();
        let ended = command.spawn().with_context(|| format!("cannot run {command:?}"))?.wait4()?;
        let wall = started.elapsed();
        ensure!(ended.status.success(), "{command:?} failed: {}", ended.status);
        Ok(Self { cpu: ended.rusage.utime + ended.rusage.stime, wall, peak_bytes: ended.rusage.maxrss })
    }

    /// The least times and the most memory of two runs.
    pub(crate) fn merge(self, other: Self) -> Self {
        Self {
            cpu: self.cpu.min(other.cpu),
            wall: self.wall.min(other.wall),
            peak_bytes: self.peak_bytes.max(other.peak_bytes),
        }
    }

    pub(crate) fn peak(self) -> String {
        format!("{:.1} MiB", self.peak_bytes as f64 / f64::from(1 << 20))
    }
}

pub(crate) fn seconds(time: Duration) -> String {
    format!("{:.3} s", time.as_secs_f64())
}

pub(crate) fn ratio(time: Duration, baseline: Duration) -> String {
    format!("{:.2}", time.div_duration_f64(baseline))
}

/// Whether two files hold the same bytes in the same order.
pub(crate) fn same_bytes(one: &Path, other: &Path) -> Result<bool> {
    let (mut one, mut other) = (BufReader::new(File::open(one)?), BufReader::new(File::open(other)?));
    loop {
        let (left, right) = (one.fill_buf()?, other.fill_buf()?);
        let length = left.len().min(right.len());
        if length == 0 || left[..length] != right[..length] {
            return Ok(left.is_empty() && right.is_empty());
        }
        one.consume(length);
        other.consume(length);
    }
}

/// How often each byte occurs in a file.
pub(crate) fn histogram(path: &Path) -> Result<[u64; 256]> {
    let mut counts = [0; 256];
    for byte in BufReader::new(File::open(path)?).bytes() {
        counts[usize::from(byte?)] += 1;
    }
    Ok(counts)
}

/// Fails unless a file holds `count` dots and nothing else.
pub(crate) fn expect_dots(path: &Path, count: u64) -> Result<()> {
    let counts = histogram(path)?;
    ensure!(
        counts[usize::from(b'.')] == count && counts.iter().sum::<u64>() == count,
        "the output is not {count} dots"
    );
    Ok(())
}
