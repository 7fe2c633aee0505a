//! Keys: from a script, from a stream that is all there at time 0, or live.
//!
//! A live key is stamped so that a script gives an engine the same answers again. Once the engine has heard "no key
//! yet" at some moment, no key is stamped with that moment or an earlier one; and a key is there for every question
//! from its stamp on.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;
use core::ptr;
use core::time::Duration;

use super::quoting::path_text;
use super::script::{self, Key};
use super::system::{Failure, System};
use super::utf8::{REPLACEMENT, decode, decode_well_formed};
use super::{END_OF_INPUT, Host, Options, Stop};
use crate::time::Time;

pub(super) struct Input {
    source: Source,
    /// Keys that are known but not taken, in order of time.
    queue: VecDeque<Queued>,
    /// Bytes of standard input. The host's window is on these, if it is open.
    bytes: Vec<u8>,
    /// The last moment at which the engine heard that no live key had arrived.
    denied_at: Option<Time>,
    records: bool,
}

struct Queued {
    key: Key,
    /// How many bytes of the input it stands for.
    length: u8,
}

/// Where the keys after those in the queue come from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// A file or a pipe under the virtual clock.
    Stream,
    /// A file or a pipe under the real clock.
    LiveStream,
    Keyboard,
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
    pub(super) fn open(system: &mut dyn System, options: &Options) -> Result<Self, Stop> {
        let (source, keys) = match &options.keys {
            Some(path) => (Source::Closed, read_script(system, path)?),
            None if system.has_keyboard() => (Source::Keyboard, Vec::new()),
            None if options.speed.is_some() => (Source::LiveStream, Vec::new()),
            None => (Source::Stream, Vec::new()),
        };
        let queue = keys.into_iter().map(|key| Queued { key, length: 0 }).collect();
        let input = Self { source, queue, bytes: Vec::new(), denied_at: None, records: options.record.is_some() };
        if let Some(path) = &options.record {
            let refusal = |cause| Stop::Invalid(format!("cannot record to {}: {cause}", path_text(path)));
            system.create_record(path).map_err(refusal)?;
            if let Err(Failure { message, .. }) = input.record_queue(system) {
                return Err(message.map_or_else(|| refusal("nobody reads it".into()), Stop::Invalid));
            }
        }
        Ok(input)
    }

    /// Adds the queue to the record, if there is one. Nothing is held back, so a killed run leaves the keys so far.
    fn record_queue(&self, system: &mut dyn System) -> Result<(), Failure> {
        if !self.records || self.queue.is_empty() {
            return Ok(());
        }
        let mut lines = String::new();
        for Queued { key, .. } in &self.queue {
            // Writing to a string cannot fail.
            let _ = writeln!(lines, "{} {}", key.time, key.code);
        }
        system.record(&lines)
    }

    fn end(&mut self, time: Time) {
        if !self.bytes.is_empty() {
            self.queue.push_back(Queued { key: Key { time, code: REPLACEMENT }, length: self.bytes.len() as u8 });
            self.bytes.clear();
        }
        self.queue.push_back(Queued { key: Key { time, code: END_OF_INPUT }, length: 0 });
        self.source = Source::Closed;
    }

    /// Whether keys are taken through the host's window, and not through the queue.
    fn uses_window(&self) -> bool {
        self.source == Source::Stream && !self.records
    }

    /// A cursor's position. It is past the end of the bytes if the cursor is not in them.
    #[inline(always)]
    fn position(&self, cursor: *const u8) -> usize {
        cursor.addr().wrapping_sub(self.bytes.as_ptr().addr())
    }

    #[inline]
    pub(super) fn next_key(&self) -> NextKey {
        match (self.queue.front(), self.source) {
            (Some(next), _) => NextKey::At(next.key.time),
            (None, Source::Stream) => NextKey::At(Time::ZERO),
            (None, Source::LiveStream | Source::Keyboard) => NextKey::Live,
            (None, Source::Closed) => NextKey::Never,
        }
    }
}

fn read_script(system: &mut dyn System, path: &[u8]) -> Result<Vec<Key>, Stop> {
    let name = path_text(path);
    let bytes = system
        .read_script(path)
        .map_err(|cause| Stop::Invalid(format!("cannot read the key script {name}: {cause}")))?;
    script::parse(&bytes)
        .map_err(|error| Stop::Invalid(format!("key script {name}, line {}: {}", error.line, error.cause)))
}

impl Host {
    /// Takes the next key, if it has arrived by now. Under the virtual clock this waits for a file or a pipe.
    #[inline]
    pub fn take_key(&mut self) -> Option<u32> {
        if let Some(&bytes) = self.input.bytes.get(self.input.position(self.in_cursor)..).and_then(<[u8]>::first_chunk)
            && let Some((code, length)) = decode_well_formed(bytes)
        {
            self.in_cursor = self.in_cursor.wrapping_add(length);
            return Some(code);
        }
        self.take_key_slowly()
    }

    /// Whether [`Host::take_key`] would give a key.
    pub fn key_has_arrived(&mut self) -> bool {
        match self.input.next_key() {
            NextKey::At(time) if self.input.source == Source::Stream && self.input.records => {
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
        if self.input.uses_window() {
            return Some(self.take_key_from_window());
        }
        if self.key_has_arrived() { self.input.queue.pop_front().map(|next| next.key.code) } else { None }
    }

    fn take_key_from_window(&mut self) -> u32 {
        let mut at = self.input.position(self.in_cursor).min(self.input.bytes.len());
        let code = loop {
            if let Some((code, length)) = decode(&self.input.bytes[at..]) {
                at += length;
                break code;
            }
            self.input.bytes.drain(..at);
            at = 0;
            if !self.read_more() {
                self.input.end(Time::ZERO);
                break self.input.queue.pop_front().map_or(END_OF_INPUT, |next| next.key.code);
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
        // The first look takes the keyboard, so a key that answers a prompt is never echoed.
        if self.system.await_input(Duration::ZERO) {
            return true;
        }
        if timeout.is_zero() {
            return false;
        }
        self.flush();
        self.system.await_input(timeout)
    }

    /// Reads the input once, and queues and records the keys that this completes, which may be none.
    pub(super) fn admit_keys(&mut self, time: Time) {
        let goes_on = self.read_more();
        let input = &mut self.input;
        let mut at = 0;
        while let Some((code, length)) = decode(&input.bytes[at..]) {
            input.queue.push_back(Queued { key: Key { time, code }, length: length as u8 });
            at += length;
        }
        input.bytes.drain(..at);
        if !goes_on {
            input.end(time);
        }
        // Keys are only admitted to an empty queue, so all of these are new.
        self.record_queue();
    }

    /// Notes that a task was still waiting for a live key when the run was stopped. A script with no further
    /// line would instead end the replay early, since nothing could wake that task.
    pub(super) fn record_unfinished_wait(&mut self) {
        self.input.bytes.clear();
        self.input.end(self.now.next().min(Time::LAST));
        self.record_queue();
    }

    /// Drops the input that was read but never taken, and gives its length in bytes.
    pub(super) fn drop_unread_input(&mut self) -> usize {
        let taken = if self.input.uses_window() { self.input.position(self.in_cursor) } else { 0 };
        let queued: usize = self.input.queue.drain(..).map(|next| usize::from(next.length)).sum();
        let unread = queued + self.input.bytes.len().saturating_sub(taken);
        self.input.bytes.clear();
        self.in_limit = self.in_cursor;
        unread
    }

    fn record_queue(&mut self) {
        if let Err(failure) = self.input.record_queue(&mut *self.system) {
            self.flush();
            self.abandon(failure);
        }
    }

    /// Adds to `input.bytes`, or gives false at the end of the input.
    fn read_more(&mut self) -> bool {
        self.flush();
        // The bytes may move, so the window is closed until someone opens it on them again.
        (self.in_cursor, self.in_limit) = (ptr::null(), ptr::null());
        let result = self.system.read(&mut self.input.bytes);
        self.or_abandon(result) > 0
    }
}
