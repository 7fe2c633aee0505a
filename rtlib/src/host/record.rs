//! The file of `--record`.

use alloc::format;
use alloc::string::String;
use core::fmt::Write;

use super::report::path_text;
use super::script::Key;
use super::sys::{self, Fd};
use super::{Options, Stop};

/// A key script that is being written. Nothing is held back, so an interrupted run leaves the keys so far.
pub(super) struct Record {
    file: Fd,
    name: String,
}

impl Record {
    /// Creates the file, unless that would destroy something that the run depends on.
    pub(super) fn create(path: &[u8], options: &Options) -> Result<Self, Stop> {
        let name = path_text(path);
        let refuse = |cause: &str| Stop::Invalid(format!("cannot record to {name}: {cause}"));
        if let Some(contents) = sys::contents_at(path) {
            if options.keys.as_deref().is_some_and(|keys| options.would_overwrite(keys)) {
                return Err(refuse("it is the script of `--keys`, which would be lost"));
            }
            if Fd::STDIN.contents() == Some(contents) {
                return Err(refuse("it is the standard input, which would be lost"));
            }
            if path.ends_with(b".sw") || sys::real_path(path).is_some_and(|target| target.ends_with(b".sw")) {
                return Err(refuse("it is a Stopwatch source file, which would be lost"));
            }
        }
        let file = Fd::create(path).map_err(|cause| refuse(&format!("{cause}")))?;
        Ok(Self { file, name })
    }

    /// Adds a line for each key. An error is the message for the user.
    pub(super) fn add<'a>(&self, keys: impl IntoIterator<Item = &'a Key>) -> Result<(), String> {
        let mut lines = String::new();
        for key in keys {
            // Writing to a string cannot fail.
            let _ = writeln!(lines, "{} {}", key.time, key.code);
        }
        self.file.write_all(lines.as_bytes()).map_err(|cause| format!("cannot record to {}: {cause}", self.name))
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        self.file.close();
    }
}
