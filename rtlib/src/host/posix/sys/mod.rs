//! Safe wrappers for the little that the host needs from the C library.

mod process;
mod signal;
#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
mod system;
mod tty;

use alloc::vec::Vec;
use core::ffi::{CStr, c_int};
use core::ops::Range;
use core::time::Duration;
use core::{fmt, ptr};

pub(super) use process::{can_allocate, is_first_process};
pub(super) use signal::{Signal, set_alarm, set_cpu_timer};
#[cfg(target_os = "linux")]
pub(super) use system::mend_process_name;
pub(super) use system::sleep_until;
pub(super) use tty::Mode;

use crate::c;

/// How long a dying process waits for a reader that takes nothing.
pub(super) const LONGEST_STALL: Duration = Duration::from_millis(250);

/// Why a system call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Errno(c_int);

impl Errno {
    pub(super) const IO: Self = Self(c::EIO);
    pub(super) const BAD_DESCRIPTOR: Self = Self(c::EBADF);
    pub(super) const PIPE: Self = Self(c::EPIPE);

    fn last() -> Self {
        // SAFETY: the C library gives the address of this thread's `errno`.
        Self(unsafe { *system::errno_location() })
    }

    /// Runs part of a signal handler, which must not change what the interrupted code finds in `errno`.
    pub(super) fn preserved<T>(action: impl FnOnce() -> T) {
        let saved = Self::last();
        action();
        // SAFETY: as in `last`.
        unsafe { *system::errno_location() = saved.0 };
    }
}

impl fmt::Display for Errno {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // SAFETY: `strerror` gives a terminated string for any number, which lasts until this thread's next call.
        f.write_str(unsafe { CStr::from_ptr(c::strerror(self.0)) }.to_str().unwrap_or("unknown error"))
    }
}

/// A file descriptor.
#[derive(Clone, Copy)]
pub(super) struct Fd(c_int);

/// A plain file, under whatever name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct File {
    device: c::dev_t,
    inode: u64,
    pub(super) is_empty: bool,
}

impl Fd {
    pub(super) const STDIN: Self = Self(0);
    pub(super) const STDOUT: Self = Self(1);
    pub(super) const STDERR: Self = Self(2);

    /// Opens a file for writing, and empties it.
    pub(super) fn create(path: &[u8]) -> Result<Self, Errno> {
        let file = Self::open(path, c::O_WRONLY | c::O_CREAT | c::O_TRUNC)?;
        if file.0 > Self::STDERR.0 {
            return Ok(file);
        }
        // A standard stream was closed, and the file must not stand in for it.
        let moved = file.duplicate();
        file.close();
        moved
    }

    /// Another descriptor for the same open file, which is none of the standard streams.
    pub(super) fn duplicate(self) -> Result<Self, Errno> {
        // SAFETY: this command takes an integer and touches no memory.
        checked(unsafe { c::fcntl(self.0, c::F_DUPFD, Self::STDERR.0 + 1) }).map(Self)
    }

    pub(super) fn is_open(self) -> bool {
        // SAFETY: this command touches no memory.
        unsafe { c::fcntl(self.0, c::F_GETFD) >= 0 }
    }

    /// Makes every write fail as if this were closed, while no file can take its number.
    pub(super) fn make_unwritable(self) {
        if let Ok(folder) = Self::open(b"/", c::O_RDONLY) {
            // SAFETY: it touches no memory.
            unsafe { c::dup2(folder.0, self.0) };
            folder.close();
        }
    }

    fn open(path: &[u8], flags: c_int) -> Result<Self, Errno> {
        // SAFETY: the path is terminated, and lives until the call returns.
        checked(unsafe { c::open(terminated(path).as_ptr().cast(), flags, 0o666) }).map(Self)
    }

    /// The descriptors that a program may hold besides its outputs: its input, and the first file that it opened.
    pub(super) const SPARE: [Self; 2] = [Self::STDIN, Self(3)];

    pub(super) fn close(self) {
        // SAFETY: it touches no memory.
        unsafe { c::close(self.0) };
    }

    pub(super) fn file(self) -> Option<File> {
        // SAFETY: the buffer is at least as large as the system's `stat`.
        plain_file(|status| unsafe { c::fstat(self.0, status) })
    }

    /// Moves back in a file. Pipes and terminals cannot, and stay as they are.
    pub(super) fn step_back(self, bytes: usize) {
        // SAFETY: it touches no memory.
        unsafe { c::lseek(self.0, -(bytes as i64), c::SEEK_CUR) };
    }

    /// Waits for one byte, and takes no more. There is none at the end.
    pub(super) fn read_byte(self) -> Result<Option<u8>, Errno> {
        let mut byte = 0;
        // SAFETY: the pointer and the length describe the variable.
        let count = self.retrying(c::POLLIN, || unsafe { c::read(self.0, (&raw mut byte).cast(), 1) })?;
        Ok((count > 0).then_some(byte))
    }

    /// Waits for bytes and adds them to the spare room of `bytes`. Gives how many, which is 0 at the end.
    pub(super) fn read_into(self, bytes: &mut Vec<u8>) -> Result<usize, Errno> {
        let room = bytes.spare_capacity_mut();
        // SAFETY: the pointer and the length describe the vector's own spare room.
        let count = self.retrying(c::POLLIN, || unsafe { c::read(self.0, room.as_mut_ptr().cast(), room.len()) })?;
        // SAFETY: `read` has filled that many bytes of the room.
        unsafe { bytes.set_len(bytes.len() + count) };
        Ok(count)
    }

    pub(super) fn write_all(self, mut bytes: &[u8]) -> Result<(), Errno> {
        while !bytes.is_empty() {
            // SAFETY: the pointer and the length describe a slice.
            let count =
                self.retrying(c::POLLOUT, || unsafe { c::write(self.0, bytes.as_ptr().cast(), bytes.len()) })?;
            bytes = &bytes[count..];
        }
        Ok(())
    }

    pub(super) fn offer_bytes(self, bytes: &[u8]) {
        let start = bytes.as_ptr().expose_provenance();
        self.offer(start..start + bytes.len(), Some(LONGEST_STALL));
    }

    /// Writes the bytes at some addresses for as long as they are taken, so a stalled reader cannot hold the process.
    pub(super) fn offer(self, mut addresses: Range<usize>, longest_stall: Option<Duration>) {
        while !addresses.is_empty() && system::poll(self, c::POLLOUT, longest_stall) {
            // A pipe that has room takes this much without waiting.
            let length = addresses.len().min(c::PIPE_BUF);
            // SAFETY: the kernel only reads, and refuses an address that is not mapped.
            match unsafe { c::write(self.0, ptr::with_exposed_provenance(addresses.start), length) } {
                count @ 1.. => addresses.start += count as usize,
                _ => return,
            }
        }
    }

    /// Whether a read would not wait. A signal may end the wait before the timeout.
    pub(super) fn await_readable(self, timeout: Duration) -> bool {
        // The kernel lets a poll run late by a share of its timeout, so a long wait is better ended early.
        system::poll(self, c::POLLIN, Some(timeout - timeout / 128))
    }

    /// Repeats a transfer that was interrupted, or that met a descriptor inherited as non-blocking.
    fn retrying(self, readiness: i16, mut transfer: impl FnMut() -> isize) -> Result<usize, Errno> {
        loop {
            match usize::try_from(transfer()).map_err(|_| Errno::last()) {
                Err(Errno(c::EINTR)) => {}
                Err(Errno(c::EAGAIN)) => _ = system::poll(self, readiness, None),
                result => return result,
            }
        }
    }
}

pub(super) fn read_file(path: &[u8], max_bytes: usize) -> Result<Vec<u8>, Errno> {
    let file = Fd::open(path, c::O_RDONLY)?;
    let mut bytes = Vec::new();
    let result = loop {
        if bytes.len() >= max_bytes || bytes.try_reserve(4096).is_err() {
            break Err(Errno(c::EFBIG));
        }
        match file.read_into(&mut bytes) {
            Ok(0) => break Ok(bytes),
            Ok(_) => {}
            Err(cause) => break Err(cause),
        }
    };
    file.close();
    result
}

/// The bytes at an address, as the kernel finds them. Unlike a load, this is allowed whoever has borrowed them.
pub(super) fn peek<const N: usize>(address: usize) -> Option<[u8; N]> {
    let mut ends = [0; 2];
    // SAFETY: it fills the two descriptors that it is given.
    checked(unsafe { c::pipe(ends.as_mut_ptr()) }).ok()?;
    let [reader, writer] = ends.map(Fd);
    writer.offer(address..address + N, None);
    writer.close();
    let mut bytes = [0; N];
    // SAFETY: the pointer and the length describe the array.
    let count = unsafe { c::read(reader.0, bytes.as_mut_ptr().cast(), N) };
    reader.close();
    (count == N as isize).then_some(bytes)
}

pub(super) fn file_at(path: &[u8]) -> Option<File> {
    // SAFETY: the path is terminated, and the buffer is at least as large as the system's `stat`.
    plain_file(|status| unsafe { c::stat(terminated(path).as_ptr().cast(), status) })
}

/// The path of an existing file, with every symbolic link followed.
pub(super) fn real_path(path: &[u8]) -> Option<Vec<u8>> {
    let mut resolved = [0; c::PATH_MAX as usize];
    // SAFETY: the path is terminated, and the buffer has the size that `realpath` asks for.
    let found = !unsafe { c::realpath(terminated(path).as_ptr().cast(), resolved.as_mut_ptr().cast()) }.is_null();
    CStr::from_bytes_until_nul(&resolved).ok().filter(|_| found).map(|resolved| resolved.to_bytes().into())
}

fn plain_file(stat: impl FnOnce(&mut c::stat) -> c_int) -> Option<File> {
    let mut status = c::stat::default();
    let is_plain = stat(&mut status) == 0 && status.st_mode & c::S_IFMT == c::S_IFREG;
    is_plain.then_some(File { device: status.st_dev, inode: status.st_ino, is_empty: status.st_size == 0 })
}

/// The time on a wall clock that nobody can set.
pub(super) fn monotonic_now() -> Duration {
    let mut now = timespec(Duration::ZERO);
    // SAFETY: it fills the structure that it is given.
    unsafe { c::clock_gettime(system::STEADY_CLOCK, &mut now) };
    Duration::new(now.tv_sec as u64, now.tv_nsec as u32)
}

/// Whether an environment variable is there and not empty.
pub(super) fn is_set(name: &CStr) -> bool {
    // SAFETY: the name is terminated, and the result is null or a terminated string.
    unsafe { c::getenv(name.as_ptr()).as_ref().is_some_and(|&first| first != 0) }
}

pub(super) fn exit(status: u8) -> ! {
    // SAFETY: it may be called at any time.
    unsafe { c::_exit(status.into()) }
}

fn checked(result: c_int) -> Result<c_int, Errno> {
    if result < 0 { Err(Errno::last()) } else { Ok(result) }
}

fn terminated(path: &[u8]) -> Vec<u8> {
    [path, b"\0"].concat()
}

fn timespec(duration: Duration) -> c::timespec {
    c::timespec { tv_sec: duration.as_secs() as i64, tv_nsec: duration.subsec_nanos().into() }
}
