//! The functions that compiled code calls, as [`Service`](crate::abi::Service) lists them.
//!
//! Exporting a name is unsafe only if another symbol has it; these all start with `stopwatch_`.

use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int};
use core::slice;

use super::survey::LoopId;
use super::watch::WatchRef;
use super::{Runtime, stack, task_stacks};
use crate::abi::{Image, NO_KEY, Resume, Spawn, Status, Text, Touch};
use crate::host::{Ending, Host, Options};
use crate::time::Time;

unsafe extern "C" {
    safe fn exit(status: c_int) -> !;
}

fn number(low: u64, high: u64) -> Time {
    Time(u128::from(high) << 64 | u128::from(low))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn stopwatch_main(image: &'static Image, argc: c_int, argv: *const *const c_char) -> u64 {
    // SAFETY: these are the arguments of C's `main`: that many strings, which last as long as the process.
    let args: Vec<_> = (1..argc as usize).map(|index| unsafe { CStr::from_ptr(*argv.add(index)) }.to_bytes()).collect();
    let mut host = match Options::parse(&args, image.real_clock).and_then(Host::new) {
        Ok(host) => Some(host),
        Err(stop) => return stop.report().into(),
    };
    let mut status = 0;
    stack::with_room(image.stack_bytes, &mut || status = host.take().map_or(0, |host| super::run(image, host)));
    host.map_or(status, |mut unused| unused.finish(Ending::OutOfMemory)).into()
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_out(runtime: &mut Runtime, code: u64) {
    if let Ok(code) = code.try_into() {
        runtime.state.host.out(code);
    }
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_key(runtime: &mut Runtime) -> u64 {
    #[cold]
    fn wait(runtime: &mut Runtime) -> u64 {
        runtime.scheduler.await_key(runtime.state.slot);
        NO_KEY
    }
    runtime.state.host.take_key().map_or_else(|| wait(runtime), u64::from)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn stopwatch_fork(runtime: &mut Runtime, frame: *mut Resume, spawns: *const Spawn, count: usize) {
    // SAFETY: the compiler made a table of that length.
    for spawn in unsafe { slice::from_raw_parts(spawns, count) } {
        let slot = runtime.state.slot + spawn.slot as usize;
        *runtime.resume(slot) = Resume { code: Some(spawn.code), frame, entry: spawn.entry, place: Text::default() };
        runtime.stacks.reset(slot);
        runtime.scheduler.make_ready(&mut runtime.state, slot);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn stopwatch_hold(runtime: *mut Runtime, frame: *mut Resume, status: Status) -> u64 {
    // SAFETY: compiled code calls this in place of returning the status.
    unsafe { task_stacks::hold(runtime, frame, status) }
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_cancel(Runtime { state, scheduler, surveyor, .. }: &mut Runtime, back: usize, count: usize) {
    state.slot -= back;
    let slots = state.slot..state.slot + count;
    if state.surveying {
        surveyor.cancel(state, &slots);
    }
    scheduler.remove(state, slots);
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_await(runtime: &mut Runtime, watch: Option<WatchRef>, low: u64, high: u64) {
    match watch {
        Some(watch) => runtime.scheduler.await_splits(runtime.state.slot, watch, number(low, high)),
        None => runtime.scheduler.await_nothing(runtime.state.slot),
    }
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_release(runtime: &mut Runtime, watch: WatchRef) -> u64 {
    runtime.scheduler.release(&mut runtime.state, watch).into()
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_allocate(runtime: &mut Runtime, bytes: usize) -> *mut u8 {
    let object = runtime.heap.allocate(bytes);
    runtime.state.collecting = runtime.heap.wants_collection();
    object.unwrap_or_else(|| exit(runtime.state.host.finish(Ending::OutOfMemory).into()))
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_fault(runtime: &mut Runtime, code: Text, message: Text, help: Text, place: Text) -> ! {
    let [code, message, help, place] = [code, message, help, place].map(|text| runtime.text(text));
    exit(runtime.state.host.finish(Ending::Fault { code, message, help, place }).into())
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_divide(runtime: &mut Runtime, low: u64, high: u64, by_low: u64, by_high: u64) {
    runtime.state.deadline = Time(number(low, high).0.checked_div(number(by_low, by_high).0).unwrap_or(0));
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_skip(Runtime { state, scheduler, surveyor, .. }: &mut Runtime, id: LoopId, slots: usize) {
    state.deadline = surveyor.end_turn(state, scheduler, id, slots);
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_leave_loop(runtime: &mut Runtime, id: LoopId) {
    runtime.surveyor.leave_loop(&mut runtime.state, id);
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_touch(runtime: &mut Runtime, watch: WatchRef, touch: Touch, low: u64, high: u64) {
    runtime.surveyor.touch(runtime.state.slot, watch, touch, number(low, high));
}
