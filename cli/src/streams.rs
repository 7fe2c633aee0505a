//! The standard streams, however they were inherited.
//!
//! The standard library's take a write to a closed stream for a success, and fail on one that is non-blocking.

use std::io::{self, Read, Write};
use std::os::fd::BorrowedFd;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use rustix::stdio;

/// It has no buffer.
pub(crate) struct Stream(BorrowedFd<'static>);

pub(crate) fn stdin() -> Stream {
    Stream(stdio::stdin())
}

pub(crate) fn stdout() -> Stream {
    Stream(stdio::stdout())
}

pub(crate) fn stderr() -> Stream {
    Stream(stdio::stderr())
}

impl Stream {
    pub(crate) fn descriptor(&self) -> BorrowedFd<'static> {
        self.0
    }

    fn retrying(&self, ready: PollFlags, mut transfer: impl FnMut() -> Result<usize, Errno>) -> io::Result<usize> {
        loop {
            match transfer() {
                Err(Errno::INTR) => {}
                // If the wait fails, the transfer is only tried sooner.
                Err(Errno::AGAIN) => _ = poll(&mut [PollFd::new(&self.0, ready)], None),
                result => return Ok(result?),
            }
        }
    }
}

impl Read for Stream {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.retrying(PollFlags::IN, || match rustix::io::read(self.0, &mut *bytes) {
            // As for a program, an input that is not open for reading has simply ended. `nohup` leaves one.
            Err(Errno::BADF) => Ok(0),
            result => result,
        })
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retrying(PollFlags::OUT, || rustix::io::write(self.0, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
