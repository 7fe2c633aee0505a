//! The functions that compiled code calls, as [`Service`](crate::abi::Service) lists them.
//!
//! Exporting a name is unsafe only if another symbol has it; these all start with `stopwatch_`.

use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int};
use core::mem::MaybeUninit;
use core::slice;

use super::survey::{Loop, LoopId, Usage};
use super::watch::WatchRef;
use super::{Runtime, stack, task_stacks};
use crate::abi::{Calculation, Cell, Image, NO_KEY, NumberBox, Resume, Service, Signature, Spawn, Status, Text, Touch};
use crate::c;
use crate::host::{Ending, Host, Options};
use crate::time::{NANOS_PER_SECOND, Time};

/// The signature of a service, which does not compile unless the function has one parameter for each `_`.
macro_rules! signature {
    ($function:ident($($parameter:tt),*)) => {{
        fn any<T>() -> T {
            unreachable!()
        }
        fn words<R>(_: impl FnOnce() -> R) -> usize {
            size_of::<R>().div_ceil(size_of::<u64>())
        }
        let function: unsafe extern "C" fn($($parameter),*) -> _ = $function;
        // SAFETY: the closure only names the type of the result, and is never called.
        let results = words(|| unsafe { function($(any::<$parameter>()),*) });
        Signature { symbol: stringify!($function), parameters: [$(stringify!($parameter)),*].len(), results }
    }};
}

impl Service {
    /// How it is called.
    pub fn signature(self) -> Signature {
        match self {
            Self::Main => signature!(stopwatch_main(_, _, _)),
            Self::Out => signature!(stopwatch_out(_, _)),
            Self::Key => signature!(stopwatch_key(_)),
            Self::Fork => signature!(stopwatch_fork(_, _, _, _)),
            Self::Cancel => signature!(stopwatch_cancel(_, _, _)),
            Self::Await => signature!(stopwatch_await(_, _, _, _)),
            Self::Release => signature!(stopwatch_release(_, _)),
            Self::JoinLine => signature!(stopwatch_join_line(_, _)),
            Self::Serve => signature!(stopwatch_serve(_, _)),
            Self::Allocate => signature!(stopwatch_allocate(_, _)),
            Self::Fault => signature!(stopwatch_fault(_, _, _, _, _)),
            Self::Divide => signature!(stopwatch_divide(_, _, _, _, _)),
            Self::Ceiling => signature!(stopwatch_ceiling(_, _, _)),
            Self::Calculate => signature!(stopwatch_calculate(_, _, _, _, _, _)),
            Self::Duration => signature!(stopwatch_duration(_, _, _, _, _, _)),
            Self::Read => signature!(stopwatch_read(_, _)),
            Self::Write => signature!(stopwatch_write(_, _, _, _)),
            Self::InitCell => signature!(stopwatch_init_cell(_, _, _, _)),
            Self::ForgetSurveys => signature!(stopwatch_forget_surveys(_)),
            Self::Skip => signature!(stopwatch_skip(_, _, _, _)),
            Self::LeaveLoop => signature!(stopwatch_leave_loop(_, _)),
            Self::Touch => signature!(stopwatch_touch(_, _, _, _, _, _)),
            Self::Hold => signature!(stopwatch_hold(_, _, _)),
        }
    }
}

impl Runtime {
    #[inline]
    pub(super) fn allocate(&mut self, bytes: usize) -> *mut u8 {
        let object = self.heap.allocate(bytes);
        self.state.collecting = self.heap.wants_collection();
        object.unwrap_or_else(|| self.run_out_of_memory())
    }

    #[cold]
    pub(super) fn run_out_of_memory(&mut self) -> ! {
        exit(self.state.host.finish(Ending::OutOfMemory))
    }
}

fn exit(status: u8) -> ! {
    // SAFETY: the runtime has one thread, and this is no exit handler.
    unsafe { c::exit(status.into()) }
}

fn number(low: u64, high: u64) -> Time {
    Time(u128::from(high) << 64 | u128::from(low))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn stopwatch_main(image: &'static Image, argc: c_int, argv: *const *const c_char) -> u64 {
    // SAFETY: these are the arguments of C's `main`: that many strings, which last as long as the process.
    let args: Vec<_> = (1..argc as usize).map(|index| unsafe { CStr::from_ptr(*argv.add(index)) }.to_bytes()).collect();
    let started =
        Options::parse(&args, image.real_clock).and_then(|options| Ok((options.is_timed(), Host::new(options)?)));
    let (is_timed, mut host) = match started {
        Ok((is_timed, host)) => (is_timed, Some(host)),
        Err(stop) => return stop.report().into(),
    };
    let variant = if is_timed { image.timed.or(image.untimed) } else { image.untimed.or(image.timed) };
    let Some(variant) = variant else { unreachable!() };
    let mut status = 0;
    stack::with_room(variant.stack_bytes, &mut || {
        status = host.take().map_or(0, |host| super::run(image, variant, host))
    });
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
        *runtime.resume(slot) =
            Resume { code: Some(spawn.code), frame, entry: spawn.entry, place: Text::default(), roots: spawn.roots };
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
extern "C" fn stopwatch_cancel(
    Runtime { state, scheduler, surveyor, timers, .. }: &mut Runtime,
    back: usize,
    count: usize,
) {
    state.slot -= back;
    let slots = state.slot..state.slot + count;
    if state.surveying {
        surveyor.cancel(state, &slots);
    }
    timers.cancel(&slots);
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
extern "C" fn stopwatch_join_line(runtime: &mut Runtime, permits: WatchRef) {
    runtime.scheduler.await_permit(runtime.state.slot, permits);
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_serve(runtime: &mut Runtime, permits: WatchRef) {
    permits.advance(0, NANOS_PER_SECOND);
    runtime.scheduler.serve(&mut runtime.state, permits);
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_allocate(runtime: &mut Runtime, bytes: usize) -> *mut u8 {
    runtime.allocate(bytes)
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_fault(runtime: &mut Runtime, code: Text, message: Text, help: Text, place: Text) {
    let [code, message, help, place] = [code, message, help, place].map(|text| runtime.text(text));
    exit(runtime.state.host.finish(Ending::Fault { code, message, help, place }))
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_divide(_: &mut Runtime, low: u64, high: u64, by_low: u64, by_high: u64) -> u128 {
    number(low, high).0 / number(by_low, by_high).0
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_ceiling(_: &mut Runtime, low: u64, high: u64) -> u64 {
    let number = number(low, high);
    number.whole_seconds().unwrap_or_else(|| number.0.div_ceil(NANOS_PER_SECOND).try_into().unwrap_or(u64::MAX))
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_calculate(
    _: &mut Runtime,
    what: Calculation,
    a_low: u64,
    a_high: u64,
    b_low: u64,
    b_high: u64,
) -> u128 {
    what.result(number(a_low, a_high), number(b_low, b_high)).0
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_duration(
    _: &mut Runtime,
    what: Calculation,
    a_low: u64,
    a_high: u64,
    b_low: u64,
    b_high: u64,
) -> u128 {
    what.duration(number(a_low, a_high), number(b_low, b_high)).0
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_read(runtime: &mut Runtime, place: &NumberBox) -> u128 {
    runtime.aside.read(place).0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn stopwatch_write(runtime: &mut Runtime, place: *mut NumberBox, low: u64, high: u64) {
    // SAFETY: compiled code passes a living box. It is no reference, since a sweep may look at the box meanwhile.
    unsafe { place.write(runtime.aside.encode(number(low, high), place.read(), place.expose_provenance())) };
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_init_cell(runtime: &mut Runtime, cell: &mut MaybeUninit<Cell>, low: u64, high: u64) {
    cell.write(Cell::new(number(low, high), runtime));
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_forget_surveys(runtime: &mut Runtime) {
    runtime.forget_other_surveys();
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_skip(
    Runtime { state, scheduler, surveyor, .. }: &mut Runtime,
    id: LoopId,
    slots: usize,
    reads_boxes: u64,
) -> u128 {
    surveyor.end_turn(state, scheduler, Loop { id, slots, reads_boxes: reads_boxes != 0 }).0
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_leave_loop(runtime: &mut Runtime, id: LoopId) {
    runtime.surveyor.leave_loop(&mut runtime.state, id);
}

#[unsafe(no_mangle)]
extern "C" fn stopwatch_touch(runtime: &mut Runtime, watch: WatchRef, touch: Touch, id: LoopId, low: u64, high: u64) {
    let usage = match touch {
        Touch::Switches => Usage::Switches,
        Touch::Reads => Usage::Reads { ignored_by: id },
        Touch::Splits => Usage::Splits,
        Touch::Tests => Usage::Tests { count: number(low, high) },
    };
    runtime.surveyor.touch(&mut runtime.state, watch, usage);
}
