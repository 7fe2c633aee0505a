//! Keys: from a script, from a stream that is all there at time 0, or live.
//!
//! A live key is stamped so that a script gives an engine the same answers again. Once the engine has heard "no key
//! yet" at some moment, no key is stamped with that moment or an earlier one; and a key is there for every question
//! from its stamp on.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;

use super::record::Record;
use super::report::{STATUS_IO, STATUS_USAGE, path_text};
use super::script::{self, Key};
use super::sys::{self, Errno, Fd};
use super::{END_OF_INPUT, Host, Options, Stop, terminal};
use crate::time::Time;

const BUFFER_BYTES: usize = 64 * 1024;
const MAX_SCRIPT_BYTES: usize = 1 << 30;
const REPLACEMENT: u32 = char::REPLACEMENT_CHARACTER as u32;

pub(super) struct Input {
    source: Source,
    /// Keys that are known but not taken, in order of time.
    queue: VecDeque<Key>,
    /// Bytes of standard input. The host's window is on these, if it is open.
    bytes: Vec<u8>,
    /// The last moment at which the engine heard that no live key had arrived.
    denied_at: Option<Time>,
    record: Option<Record>,
}

/// Where the keys after those in the queue come from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// A file or a pipe under the virtual clock.
    Stream,
    /// A file or a pipe under the real clock.
    LiveStream,
    Terminal,
    /// Nowhere: they are scripted, or the input has ended.
    Closed,
}

/// What is known of the next key.
pub(super) enum NextKey {
    At(Time),
    /// It comes when it really does.
    Live,
    Never,
}

impl Input {
    pub(super) fn open(options: &Options) -> Result<Self, Stop> {
        let (source, queue) = match &options.keys {
            Some(path) => (Source::Closed, read_script(path)?.into()),
            None if Fd::STDIN.is_terminal() => (Source::Terminal, VecDeque::new()),
            None if options.speed.is_some() => (Source::LiveStream, VecDeque::new()),
            None => (Source::Stream, VecDeque::new()),
        };
        let record = options.record.as_deref().map(|path| Record::create(path, options)).transpose()?;
        if let Some(record) = &record {
            record.add(&queue).map_err(Stop::Invalid)?;
        }
        Ok(Self { source, queue, bytes: Vec::new(), denied_at: None, record })
    }

    #[inline]
    pub(super) fn next_key(&self) -> NextKey {
        match (self.queue.front(), self.source) {
            (Some(key), _) => NextKey::At(key.time),
            (None, Source::Stream) => NextKey::At(Time::ZERO),
            (None, Source::LiveStream | Source::Terminal) => NextKey::Live,
            (None, Source::Closed) => NextKey::Never,
        }
    }
}

fn read_script(path: &[u8]) -> Result<Vec<Key>, Stop> {
    let name = path_text(path);
    let bytes = sys::read_file(path, MAX_SCRIPT_BYTES)
        .map_err(|cause| Stop::Invalid(format!("cannot read the key script {name}: {cause}")))?;
    script::parse(&bytes)
        .map_err(|error| Stop::Invalid(format!("key script {name}, line {}: {}", error.line, error.cause)))
}

impl Host {
    /// Takes the next key, if it has arrived by now. Under the virtual clock this waits for a file or a pipe.
    #[inline]
    pub fn take_key(&mut self) -> Option<u32> {
        if self.in_limit.addr() - self.in_cursor.addr() >= 4 {
            // SAFETY: the window is on initialised bytes of `input.bytes`, and has four or more.
            let bytes = unsafe { self.in_cursor.cast::<[u8; 4]>().read() };
            if let Some((code, length)) = decode_well_formed(bytes) {
                self.in_cursor = self.in_cursor.wrapping_add(length);
                return Some(code);
            }
        }
        self.take_key_slowly()
    }

    /// Whether [`Host::take_key`] would give a key.
    pub fn key_has_arrived(&mut self) -> bool {
        match self.input.next_key() {
            NextKey::At(time) if self.input.source == Source::Stream && self.input.record.is_some() => {
                // The answer must be in the record, even if the key is never taken.
                while self.input.queue.is_empty() {
                    self.admit_keys(time);
                }
                true
            }
            NextKey::At(time) => time <= self.now,
            NextKey::Live => self.look_for_live_key(),
            NextKey::Never => false,
        }
    }

    #[cold]
    fn take_key_slowly(&mut self) -> Option<u32> {
        if self.input.source == Source::Stream && self.input.record.is_none() {
            return Some(self.take_key_from_window());
        }
        if self.key_has_arrived() { self.input.queue.pop_front().map(|key| key.code) } else { None }
    }

    fn take_key_from_window(&mut self) -> u32 {
        let mut at = self.input.bytes.len() - (self.in_limit.addr() - self.in_cursor.addr());
        let code = loop {
            if let Some((code, length)) = decode(&self.input.bytes[at..]) {
                at += length;
                break code;
            }
            self.input.bytes.drain(..at);
            at = 0;
            if !self.read_more() {
                self.end_input(Time::ZERO);
                break self.input.queue.pop_front().map_or(END_OF_INPUT, |key| key.code);
            }
        };
        let window = self.input.bytes[at..].as_ptr_range();
        (self.in_cursor, self.in_limit) = (window.start, window.end);
        code
    }

    fn look_for_live_key(&mut self) -> bool {
        while self.input.queue.is_empty() && self.input.denied_at != Some(self.now) {
            if self.await_input(Duration::ZERO) {
                self.admit_keys(self.now);
            } else {
                self.input.denied_at = Some(self.now);
            }
        }
        !self.input.queue.is_empty()
    }

    /// Waits at most `timeout` for live input, and tells whether [`Host::admit_keys`] now has something to read.
    pub(super) fn await_input(&mut self, timeout: Duration) -> bool {
        if self.input.source == Source::Terminal {
            terminal::take(&mut self.input.bytes);
            if has_whole_key(&self.input.bytes) {
                return true;
            }
        }
        if !timeout.is_zero() {
            self.flush();
        }
        Fd::STDIN.await_readable(timeout)
    }

    /// Reads standard input once, and queues and records the keys that this completes, which may be none.
    pub(super) fn admit_keys(&mut self, time: Time) {
        let mut ended = !has_whole_key(&self.input.bytes) && !self.read_more();
        let input = &mut self.input;
        let mut at = 0;
        while let Some((code, length)) = decode(&input.bytes[at..]) {
            if code == terminal::CTRL_D.into() && input.source == Source::Terminal {
                (at, ended) = (input.bytes.len(), true);
                break;
            }
            input.queue.push_back(Key { time, code });
            at += length;
        }
        input.bytes.drain(..at);
        if ended {
            self.end_input(time);
        }
        // Keys are only admitted to an empty queue, so all of these are new.
        self.record_queue();
    }

    /// Notes that a task was still waiting for a live key when the run was stopped. A script with no further
    /// line would instead end the replay early, since nothing could wake that task.
    pub(super) fn record_unfinished_wait(&mut self) {
        self.input.bytes.clear();
        self.end_input(self.now.next().min(Time::LAST));
        self.record_queue();
    }

    fn record_queue(&mut self) {
        if let Some(Err(message)) = self.input.record.as_ref().map(|record| record.add(&self.input.queue)) {
            self.flush();
            self.abandon(&message, STATUS_IO);
        }
    }

    fn end_input(&mut self, time: Time) {
        let input = &mut self.input;
        if !input.bytes.is_empty() {
            input.bytes.clear();
            input.queue.push_back(Key { time, code: REPLACEMENT });
        }
        input.queue.push_back(Key { time, code: END_OF_INPUT });
        input.source = Source::Closed;
        terminal::release();
    }

    /// Adds to `input.bytes`, or gives false at the end of the input.
    fn read_more(&mut self) -> bool {
        self.flush();
        self.input.bytes.reserve_exact(BUFFER_BYTES.saturating_sub(self.input.bytes.len()));
        match Fd::STDIN.read_into(&mut self.input.bytes) {
            Ok(count) => count > 0,
            // A terminal that has hung up, and an input that was never open, have simply ended.
            Err(Errno::IO) if self.input.source == Source::Terminal => false,
            Err(Errno::BAD_DESCRIPTOR) => false,
            Err(cause) => self.abandon(&format!("cannot read standard input: {cause}"), STATUS_USAGE),
        }
    }
}

fn has_whole_key(bytes: &[u8]) -> bool {
    decode(bytes).is_some()
}

/// The first key in `bytes` and its length, unless more bytes are needed to tell.
fn decode(bytes: &[u8]) -> Option<(u32, usize)> {
    let head = &bytes[..bytes.len().min(4)];
    // No sequence goes on with a zero, so padding cannot complete one.
    let padded = core::array::from_fn(|index| head.get(index).copied().unwrap_or(0));
    match decode_well_formed(padded) {
        Some(key) => (!head.is_empty()).then_some(key),
        None => str::from_utf8(head).err()?.error_len().map(|length| (REPLACEMENT, length)),
    }
}

#[inline]
fn decode_well_formed(bytes: [u8; 4]) -> Option<(u32, usize)> {
    let word = u32::from_le_bytes(bytes);
    let tail = |index: usize| u32::from(bytes[index] & 0x3F);
    if word & 0x80 == 0 {
        Some((word & 0x7F, 1))
    } else if word & 0xC0E0 == 0x80C0 {
        let code = (word & 0x1F) << 6 | tail(1);
        (code >= 0x80).then_some((code, 2))
    } else if word & 0xC0_C0F0 == 0x80_80E0 {
        let code = (word & 0x0F) << 12 | tail(1) << 6 | tail(2);
        (code >= 0x800 && !(0xD800..0xE000).contains(&code)).then_some((code, 3))
    } else if word & 0xC0C0_C0F8 == 0x8080_80F0 {
        let code = (word & 0x07) << 18 | tail(1) << 12 | tail(2) << 6 | tail(3);
        (0x1_0000..0x11_0000).contains(&code).then_some((code, 4))
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;

    #[test]
    fn every_character_is_decoded() {
        for character in '\0'..=char::MAX {
            let mut buffer = [0; 4];
            let bytes = character.encode_utf8(&mut buffer).as_bytes();
            assert_eq!(decode(bytes), Some((character.into(), bytes.len())));
            assert_eq!(decode(&bytes[..bytes.len() - 1]), None);
        }
    }

    #[test]
    fn malformed_sequences_are_counted_as_the_standard_library_does() {
        let edges = [0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC1, 0xC2, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5];
        for choice in 0..1_usize << 16 {
            let bytes = [0, 4, 8, 12].map(|shift| edges[choice >> shift & 15]);
            let (mut rest, mut codes) = (&bytes[..], Vec::new());
            while !rest.is_empty() {
                let (code, length) = decode(rest).unwrap_or((REPLACEMENT, rest.len()));
                codes.push(code);
                rest = &rest[length..];
            }
            assert_eq!(codes, String::from_utf8_lossy(&bytes).chars().map(u32::from).collect::<Vec<_>>());
        }
    }
}
