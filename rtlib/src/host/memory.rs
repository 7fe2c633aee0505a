//! The side of the seam that touches nothing outside the process: for tests, and where there is no process.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::time::Duration;
use core::{fmt, mem};

use super::system::{Failure, System};

/// A system whose streams and files are bytes in memory. Its wall clock moves only by waiting, which is instant.
///
/// Clones share their contents, so keep one to look at what the run left.
#[derive(Clone, Debug, Default)]
pub struct Memory(Rc<RefCell<Contents>>);

#[derive(Debug, Default)]
struct Contents {
    wall: Duration,
    input: Vec<u8>,
    output: Vec<u8>,
    reports: String,
    files: BTreeMap<Vec<u8>, Vec<u8>>,
    /// The name of the file of `--record`.
    record: Vec<u8>,
}

impl Memory {
    /// A system with this as its whole input.
    pub fn new(input: impl Into<Vec<u8>>) -> Self {
        Self(Rc::new(RefCell::new(Contents { input: input.into(), ..Contents::default() })))
    }

    /// Adds a file, such as one for `--keys` to name.
    #[must_use]
    pub fn with_file(self, name: &str, contents: impl Into<Vec<u8>>) -> Self {
        self.0.borrow_mut().files.insert(name.into(), contents.into());
        self
    }

    /// The contents of a file, such as the one that `--record` named.
    pub fn file(&self, name: &str) -> Option<Vec<u8>> {
        self.0.borrow().files.get(name.as_bytes()).cloned()
    }

    /// What a process would have written to standard output.
    pub fn output(&self) -> String {
        String::from_utf8_lossy(&self.0.borrow().output).into_owned()
    }

    /// What a process would have written to standard error.
    pub fn reports(&self) -> String {
        self.0.borrow().reports.clone()
    }
}

impl System for Memory {
    fn wall(&self) -> Duration {
        self.0.borrow().wall
    }

    fn sleep_until(&mut self, wall: Duration) {
        let mut contents = self.0.borrow_mut();
        contents.wall = contents.wall.max(wall);
    }

    fn await_input(&mut self, _: Duration) -> bool {
        true
    }

    fn read(&mut self, bytes: &mut Vec<u8>) -> Result<usize, Failure> {
        let input = mem::take(&mut self.0.borrow_mut().input);
        bytes.extend_from_slice(&input);
        Ok(input.len())
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.0.borrow_mut().output.extend_from_slice(bytes);
        Ok(())
    }

    fn report(&mut self, text: fmt::Arguments<'_>) {
        self.0.borrow_mut().reports += &format!("{text}");
    }

    fn read_script(&mut self, path: &[u8]) -> Result<Vec<u8>, String> {
        self.0.borrow().files.get(path).cloned().ok_or_else(|| "there is no such file".into())
    }

    fn create_record(&mut self, path: &[u8]) -> Result<(), String> {
        let mut contents = self.0.borrow_mut();
        contents.files.insert(path.into(), Vec::new());
        contents.record = path.into();
        Ok(())
    }

    fn record(&mut self, lines: &str) -> Result<(), Failure> {
        let Contents { files, record, .. } = &mut *self.0.borrow_mut();
        files.entry(record.clone()).or_default().extend_from_slice(lines.as_bytes());
        Ok(())
    }
}
