//! The native forms of prelude functions that are too long to be inline: the *routines*.
//!
//! A routine is called as a compiled function is, and can wait as one does. Each does exactly what the prelude's text
//! does, in value and in clock, and in all that another task or a cancellation could see on the way. In an
//! untimed run it leaves out the sleeps.

mod boxes;
mod cell;
mod durations;
mod input;
mod print;
mod results;

use core::sync::atomic::{Ordering, compiler_fence};
use core::{ptr, slice};

pub(super) use self::boxes::Aside;
use super::timers::{Timer, next_expiry};
use super::{Runtime, task_stacks};
use crate::abi::{Cell, Code, NOT_HELD, ROUTINE_VALUES, Resume, Roots, Routine, State, Status, Text};
use crate::time::Time;

/// A routine's frame.
#[repr(C)]
struct Frame {
    caller: Resume,
    /// Its arguments and later its results, and then what it must remember while it waits.
    values: [u128; ROUTINE_VALUES],
}

/// A routine that is running.
struct Call<'a> {
    runtime: &'a mut Runtime,
    values: &'a mut [u128; ROUTINE_VALUES],
    /// Where it goes on after a wait, but for the entry.
    code: Code,
    frame: *mut Resume,
    place: Text,
}

/// An error is a wait: the routine returns that status now, and is resumed later.
type Outcome = Result<(), Status>;

impl<'a> Call<'a> {
    fn now(&self) -> Time {
        self.runtime.state.host.now
    }

    /// The first argument of a routine that takes a cell.
    ///
    /// # Safety
    ///
    /// That argument must be the address of a living cell, and no other reference to the cell may be alive.
    unsafe fn cell(&self) -> &'a mut Cell {
        // SAFETY: the caller promises it.
        unsafe { &mut *ptr::with_exposed_provenance_mut(self.values[0] as usize) }
    }

    /// How long a sleep may last without anything else happening meanwhile, and a nanosecond more.
    fn to_horizon(&self) -> u128 {
        self.runtime.state.horizon.0.saturating_sub(self.now().0)
    }

    /// Sleeps. If the task must wait for that, it goes on at `entry`.
    #[inline]
    fn sleep(&mut self, duration: u128, entry: u32) -> Outcome {
        let state = &mut self.runtime.state;
        let deadline = Time(state.host.now.0 + duration.min(Time::END.0));
        if deadline < state.horizon || duration == 0 {
            state.host.now = deadline;
            return Ok(());
        }
        state.deadline = deadline;
        Err(self.suspend(Status::Sleeps, entry))
    }

    /// Sleeps for as long as the text takes over its arithmetic, unless the run is untimed.
    #[inline]
    fn spend(&mut self, duration: u128, entry: u32) -> Outcome {
        if !self.runtime.is_timed {
            return Ok(());
        }
        // It may have been called by one of the prelude's timers, whose own sleeps are meant.
        self.place = self.place.as_arithmetic();
        self.sleep(duration, entry)
    }

    /// Takes a key. If the task must wait for one, it asks again at `entry`.
    #[inline]
    fn key(&mut self, entry: u32) -> Result<u32, Status> {
        match self.arrived().first() {
            Some(&byte) if byte.is_ascii() => {
                self.pass_over(1);
                Ok(byte.into())
            }
            _ => self.key_slowly(entry),
        }
    }

    /// The bytes of input that have been read and have arrived, but are not yet taken.
    #[inline]
    fn arrived(&self) -> &[u8] {
        let host = &self.runtime.state.host;
        match host.in_limit.addr() - host.in_cursor.addr() {
            0 => &[],
            // SAFETY: the window is on the host's buffer, and only compiled code and the runtime have moved its cursor.
            length => unsafe { slice::from_raw_parts(host.in_cursor, length) },
        }
    }

    fn pass_over(&mut self, bytes: usize) {
        let host = &mut self.runtime.state.host;
        host.in_cursor = host.in_cursor.wrapping_add(bytes);
    }

    /// Writes ASCII text.
    #[inline]
    fn write(&mut self, text: &[u8]) {
        let host = &mut self.runtime.state.host;
        if host.out_limit.addr() - host.out_cursor.addr() < text.len() {
            return text.iter().for_each(|&character| host.out(character.into()));
        }
        // SAFETY: the window is on the host's buffer, and has room for the text.
        unsafe { host.out_cursor.copy_from_nonoverlapping(text.as_ptr(), text.len()) };
        // A fatal signal delivers all that lies before the cursor.
        compiler_fence(Ordering::Release);
        host.out_cursor = host.out_cursor.wrapping_add(text.len());
    }

    #[inline(never)]
    fn key_slowly(&mut self, entry: u32) -> Result<u32, Status> {
        if let Some(key) = self.runtime.state.host.take_key() {
            return Ok(key);
        }
        self.runtime.scheduler.await_key(self.runtime.state.slot);
        Err(self.suspend(Status::Parked, entry))
    }

    fn suspend(&mut self, status: Status, entry: u32) -> Status {
        let slot = self.runtime.state.slot;
        *self.runtime.resume(slot) =
            Resume { code: Some(self.code), frame: self.frame, entry, place: self.place, roots: Roots::default() };
        status
    }
}

/// `period, slots`.
fn start_timer(call: &mut Call<'_>, _: u32) -> Outcome {
    let (slot, count) = (call.runtime.state.slot, call.values[1] as usize);
    let timer = Timer { began: call.now(), period: call.values[0], slots: slot..slot + count, place: call.place };
    call.runtime.timers.add(timer);
    Ok(())
}

/// `moment, period`.
fn await_timer(call: &mut Call<'_>, resumed: u32) -> Outcome {
    if resumed != 0 {
        return Ok(());
    }
    let now = call.now();
    call.sleep(next_expiry(Time(call.values[0]), call.values[1], now).0 - now.0, 1)
}

/// Runs a routine until it returns or waits.
///
/// # Safety
///
/// `runtime` must be valid with no reference to it alive, and `frame` must have room for a [`Frame`].
#[inline(always)]
unsafe fn run(
    mut runtime: *mut Runtime,
    frame: *mut Resume,
    mut entry: u32,
    code: Code,
    body: impl Fn(&mut Call<'_>, u32) -> Outcome,
) -> Status {
    // SAFETY: the caller promises both pointers, and the references are taken anew after each wait.
    unsafe {
        loop {
            let Frame { caller, values } = &mut *frame.cast();
            let mut call = Call { runtime: &mut *runtime, values, code, frame, place: caller.place };
            let Err(status) = body(&mut call, entry) else { return Status::Returned };
            match task_stacks::hold(runtime, frame, status) {
                NOT_HELD => return status,
                resumed => entry = resumed as u32,
            }
            runtime = task_stacks::borrow_again(runtime);
        }
    }
}

macro_rules! routines {
    ($($routine:ident $symbol:ident $body:expr,)*) => {
        impl Routine {
            /// The name of its [`Code`].
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$routine => stringify!($symbol),)*
                }
            }
        }

        $(
            // Exporting a name is unsafe only if another symbol has it; these all start with `stopwatch_`.
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $symbol(state: *mut State, frame: *mut Resume, entry: u32) -> Status {
                // SAFETY: compiled code and the scheduler call it as a `Code`, with the arguments that `Routine` lists.
                // The frame keeps a cell alive, and no other code runs until the body returns.
                unsafe { run(state.cast(), frame, entry, $symbol, $body) }
            }
        )*
    };
}

routines! {
    Print stopwatch_print print::print,
    ReadNumber stopwatch_read_number input::read_number,
    ReadSigned stopwatch_read_signed input::read_signed,
    ReadToken stopwatch_read_token input::read_token,
    NewTable stopwatch_new_table boxes::new_table,
    StartTimer stopwatch_start_timer start_timer,
    AwaitTimer stopwatch_await_timer await_timer,
    GetCell stopwatch_get_cell |call, entry| cell::get(call.cell(), call, entry),
    SetCell stopwatch_set_cell |call, entry| cell::set(call.cell(), call, entry),
}
