//! The file of `--record`.

use alloc::format;
use alloc::string::{String, ToString};

use super::sys::{self, Fd};
use crate::host::quoting::path_text;

/// A key script that is being written.
pub(super) struct Record {
    file: Fd,
    name: String,
}

impl Record {
    /// Creates the file, unless that would destroy something that the run depends on. An error is the cause.
    pub(super) fn create(path: &[u8], script: Option<&[u8]>) -> Result<Self, String> {
        let file = match path {
            // Opened anew, a file behind one of these would be written at two positions, over each other.
            b"/dev/stdout" | b"/dev/fd/1" => Fd::STDOUT.duplicate(),
            b"/dev/stderr" | b"/dev/fd/2" => Fd::STDERR.duplicate(),
            _ => match what_would_be_lost(path, script) {
                Some(loss) => return Err(format!("it is {loss}, which would be lost")),
                None => Fd::create(path),
            },
        };
        Ok(Self { file: file.map_err(|cause| cause.to_string())?, name: path_text(path) })
    }

    /// An error is the message for the user.
    pub(super) fn add(&self, lines: &str) -> Result<(), String> {
        self.file.write_all(lines.as_bytes()).map_err(|cause| format!("cannot record to {}: {cause}", self.name))
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        self.file.close();
    }
}

pub(super) fn would_overwrite(record: &[u8], path: &[u8]) -> bool {
    sys::file_at(record).is_some_and(|file| !file.is_empty && Some(file) == sys::file_at(path))
}

fn what_would_be_lost(path: &[u8], script: Option<&[u8]>) -> Option<&'static str> {
    let file = sys::file_at(path)?;
    if Fd::STDOUT.file() == Some(file) {
        Some("the standard output")
    } else if Fd::STDERR.file() == Some(file) {
        Some("the standard error")
    } else if file.is_empty {
        None
    } else if script.and_then(sys::file_at) == Some(file) {
        Some("the script of `--keys`")
    } else if Fd::STDIN.file() == Some(file) {
        Some("the standard input")
    } else if path.ends_with(b".sw") || sys::real_path(path).is_some_and(|target| target.ends_with(b".sw")) {
        Some("a Stopwatch source file")
    } else {
        None
    }
}
