//! The host's rules, on systems that are not the process.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;
use core::{fmt, iter, ptr};

use super::*;

fn seconds(count: u128) -> Time {
    Time(count * 1_000_000_000)
}

fn host(system: impl System + 'static, options: &str) -> Host {
    let options: Vec<_> = options.split_whitespace().map(str::as_bytes).collect();
    Host::on(Box::new(system), Options::parse(&options, false).unwrap()).unwrap()
}

fn copy_keys(host: &mut Host) {
    while let Some(code) = host.take_key() {
        host.out(code);
    }
}

/// Types each byte at its moment on the wall.
struct Typist {
    memory: Memory,
    bytes: VecDeque<(Duration, u8)>,
}

impl System for Typist {
    fn wall(&self) -> Duration {
        self.memory.wall()
    }

    fn sleep_until(&mut self, wall: Duration) {
        self.memory.sleep_until(wall);
    }

    fn has_keyboard(&self) -> bool {
        true
    }

    fn await_input(&mut self, timeout: Duration) -> bool {
        let next = self.bytes.front().map_or(Duration::MAX, |&(wall, _)| wall);
        self.sleep_until(next.min(self.wall() + timeout));
        next <= self.wall()
    }

    fn read(&mut self, bytes: &mut Vec<u8>) -> Result<usize, Failure> {
        bytes.push(self.bytes.pop_front().unwrap().1);
        Ok(1)
    }

    fn has_screen(&self) -> bool {
        true
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.memory.write(bytes)
    }

    fn report(&mut self, text: fmt::Arguments<'_>) {
        self.memory.report(text);
    }
}

#[test]
fn input_longer_than_the_buffer_is_copied() {
    let text: String = iter::repeat_n("aé€😀", 20_000).collect();
    let memory = Memory::new(text.clone());
    let mut host = host(memory.clone(), "--show-time");
    copy_keys(&mut host);
    assert_eq!(host.finish(Ending::Status(3)), 3);
    assert_eq!((memory.output(), memory.reports()), (text, "elapsed: 0 s\n".into()));
}

#[test]
fn scripts_are_read_and_recorded() {
    let memory = Memory::default().with_file("given", "2.0 0x41");
    let mut host = host(memory.clone(), "--keys given --record taken");
    assert_eq!((host.take_key(), host.advance(None, true)), (None, Ok(())));
    assert_eq!((host.now, host.take_key()), (seconds(2), Some(65)));
    assert_eq!(memory.file("taken").unwrap(), b"2 65\n");
}

#[test]
fn the_real_clock_waits_on_the_wall_at_its_speed() {
    let memory = Memory::default();
    let mut host = host(memory.clone(), "--speed 4");
    host.out(65);
    assert_eq!(host.advance(Some(seconds(10)), false), Ok(()));
    assert_eq!((memory.wall(), memory.output()), (Duration::from_millis(2500), "A".into()));
}

#[test]
fn the_virtual_clock_follows_the_wall_only_while_a_typed_key_is_awaited() {
    let memory = Memory::default();
    let mut host = host(Typist { memory: memory.clone(), bytes: [(Duration::from_secs(3), b'k')].into() }, "");
    assert_eq!(host.advance(Some(seconds(100)), false), Ok(()));
    assert_eq!((host.advance(Some(seconds(101)), true), host.take_key()), (Ok(()), None));
    assert_eq!((host.advance(Some(seconds(200)), true), host.now), (Ok(()), seconds(103)));
    copy_keys(&mut host);
    assert_eq!(memory.output(), "k");
}

#[test]
fn wild_cursors_touch_no_memory_but_the_hosts_own() {
    let mut bystander = [7_u8; 64];
    let range = bystander.as_mut_ptr_range();
    for (cursor, limit) in [(range.start, range.end), (ptr::dangling_mut(), ptr::without_provenance_mut(usize::MAX))] {
        let memory = Memory::new("keys");
        let mut host = host(memory.clone(), "");
        (host.out_cursor, host.out_limit, host.in_cursor, host.in_limit) = (cursor, limit, cursor, limit);
        copy_keys(&mut host);
        host.finish(Ending::Status(0));
        assert_eq!(memory.output(), "keys");

        host.out_cursor = host.out_limit.wrapping_add(1);
        host.finish(Ending::Status(0));
        assert_eq!(memory.output(), "keys");
    }
    assert_eq!(bystander, [7; 64]);
}

#[cfg(unix)]
#[test]
fn signals_look_at_one_host_at_a_time() {
    let open = || Host::new(Options::default()).unwrap();
    let (first, second) = (open(), open());
    assert!(first.signal_view.is_some() && second.signal_view.is_none());
    drop(second);
    assert!(open().signal_view.is_none());
    drop(first);
    assert!(open().signal_view.is_some());
}
