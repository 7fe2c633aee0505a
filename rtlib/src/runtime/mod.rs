//! The runtime of a compiled program: one loop that resumes tasks, and the services that they call.

mod builtins;
mod freestanding;
mod heap;
mod lines;
mod queue;
mod region;
mod roots;
mod scheduler;
mod services;
mod skip;
mod slot_set;
mod sort;
mod stack;
mod survey;
mod surveyor;
mod task_stacks;
mod texts;
mod timers;
mod waiters;
mod watch;

use alloc::vec::Vec;
use core::ptr;

use self::builtins::Aside;
use self::heap::Heap;
use self::region::Region;
use self::scheduler::Scheduler;
use self::surveyor::Surveyor;
use self::task_stacks::TaskStacks;
use self::texts::Texts;
use self::timers::Timers;
use crate::abi::{Image, Resume, Roots, State, Status, Text, Variable, Variant};
use crate::host::{Ending, Halt, Host, Wait};
use crate::time::Time;

/// Some tens of microseconds of work, which is lost if the task is then cancelled.
const FIRST_FUEL: u64 = 1 << 14;

/// Compiled code knows this only as the [`State`] that it starts with.
#[repr(C)]
struct Runtime {
    state: State,
    scheduler: Scheduler,
    surveyor: Surveyor,
    timers: Timers,
    heap: Heap,
    aside: Aside,
    stacks: TaskStacks,
    /// The globals and every frame.
    roots: Region,
    image: &'static Image,
    variant: &'static Variant,
    /// Whether the prelude takes its time.
    is_timed: bool,
}

/// Runs a program to its end, and gives its exit status.
fn run(image: &'static Image, variant: &'static Variant, mut host: Host) -> u8 {
    let globals_bytes = variant.globals * size_of::<Variable>();
    let resumes = Region::zeroed(variant.slots.saturating_mul(size_of::<Resume>()));
    let (Some(roots), Some(resumes)) = (Region::zeroed(globals_bytes.saturating_add(variant.frame_bytes)), resumes)
    else {
        return host.finish(Ending::OutOfMemory);
    };
    let frame = roots.start().wrapping_add(globals_bytes).cast();
    let state = State {
        host,
        horizon: Time::ZERO,
        deadline: Time::ZERO,
        origin: Time::ZERO,
        slot: 0,
        resumes: resumes.start().cast(),
        globals: roots.start().cast(),
        unwatched_turns: 0,
        epoch: 0,
        fuel: 0,
        initial_fuel: FIRST_FUEL,
        surveying: false,
        collecting: false,
    };
    let scheduler = Scheduler::new(variant.slots, Texts(image.texts));
    let (surveyor, heap, stacks) = (Surveyor::new(), Heap::new(), TaskStacks::new());
    let is_timed = image.timed.is_some_and(|timed| ptr::eq(timed, variant));
    let (timers, aside) = Default::default();
    let mut runtime =
        Runtime { state, scheduler, surveyor, timers, heap, aside, stacks, roots, image, variant, is_timed };
    *runtime.resume(0) =
        Resume { code: Some(variant.entry), frame, entry: 0, place: Text::default(), roots: Roots::default() };
    runtime.scheduler.make_ready(&mut runtime.state, 0);
    let end = if image.for_debugger {
        runtime.run_tasks(Runtime::enter_on_own_stack)
    } else {
        runtime.run_tasks(Runtime::enter)
    };
    match end {
        Ok(status) => runtime.state.host.finish(Ending::Status(status)),
        Err(halt) => runtime.report(halt),
    }
}

impl Runtime {
    fn run_tasks(&mut self, enter: impl Fn(&mut Self) -> (Status, *mut Resume)) -> Result<u8, Halt> {
        self.scheduler.choose(&mut self.state)?;
        loop {
            let (status, frame) = enter(self);
            if status == Status::Sleeps {
                self.scheduler.sleep_and_choose(&mut self.state)?;
            } else if let Some(exit_status) = self.go_on_after(status, frame)? {
                return Ok(exit_status);
            }
        }
    }

    /// Gives the exit status if the program has ended. Inlined, it would put a table of jumps in the way of every sleep.
    #[inline(never)]
    fn go_on_after(&mut self, status: Status, frame: *mut Resume) -> Result<Option<u8>, Halt> {
        match status {
            Status::Returned => {
                // SAFETY: a frame starts with the point where its caller goes on.
                let caller = unsafe { *frame };
                if caller.code.is_none() {
                    // SAFETY: the outermost frame's result, a word, follows that point.
                    return Ok(Some(u8::try_from(unsafe { *frame.add(1).cast::<u64>() }).unwrap_or(u8::MAX)));
                }
                *self.resume(self.state.slot) = caller;
            }
            Status::Polls if self.state.collecting => self.collect(),
            Status::Polls => {}
            Status::Parked => self.scheduler.choose(&mut self.state)?,
            Status::Sleeps | Status::GaveUp => unreachable!(),
        }
        Ok(None)
    }

    /// Runs the chosen task from its resume point. Gives why it came back, and the frame of the function that did.
    #[inline(always)]
    fn enter(&mut self) -> (Status, *mut Resume) {
        let Resume { code: Some(code), frame, entry, .. } = *self.resume(self.state.slot) else { unreachable!() };
        // SAFETY: compiled code left this point to be resumed from, and `self` starts with the state.
        (unsafe { code(ptr::from_mut(self).cast(), frame, entry) }, frame)
    }

    fn resume(&mut self, slot: usize) -> &mut Resume {
        // SAFETY: there is one for each of the image's slots, and zeros are a valid one.
        unsafe { &mut *self.state.resumes.add(slot) }
    }

    /// No compiled code is running, so every reference is in a frame, a global or the scheduler.
    #[cold]
    fn collect(&mut self) {
        let (parts, awaited) = (self.live_parts(), self.scheduler.awaited_watches());
        let references = parts.iter().flat_map(|part| self.roots.references(part.start, part.len()));
        self.heap.collect(references.chain(awaited), self.roots.len());
        self.aside.sweep(|address| self.roots.contains(address) || self.heap.has_kept(address));
        self.state.collecting = false;
    }

    /// A turn that read a box or a cell no longer stands for the next once another task has changed one.
    #[inline]
    fn forget_other_surveys(&mut self) {
        if self.state.surveying {
            self.surveyor.forget_others(&mut self.state);
        }
    }

    fn bytes(&self, text: Text) -> &'static [u8] {
        Texts(self.image.texts).bytes(text)
    }

    fn text(&self, text: Text) -> &'static str {
        Texts(self.image.texts).text(text)
    }

    fn place_of(&mut self, slot: usize) -> &'static str {
        let place = self.resume(slot).place;
        self.text(place)
    }

    #[cold]
    fn report(&mut self, halt: Halt) -> u8 {
        let mut waits = Vec::new();
        let ending = match halt {
            Halt::MaxTime => Ending::MaxTime,
            Halt::Overflow => {
                let first = self.scheduler.first();
                let place = self.timers.overflowing_before(first).unwrap_or(self.resume(first.slot).place);
                if place.is_arithmetic() {
                    let place = self.text(place);
                    return self.state.host.finish_with_overflow_in_call(place);
                }
                Ending::Overflow { place: self.text(place) }
            }
            Halt::Idle if let Some(reader) = self.scheduler.first_reader() => {
                let call = Some(self.place_of(reader)).filter(|place| !place.is_empty());
                return self.state.host.finish_out_of_keys(call);
            }
            Halt::Idle => {
                for (slot, splits) in self.scheduler.stuck() {
                    waits.push(Wait { place: self.place_of(slot), splits });
                }
                Ending::Deadlock(&waits)
            }
        };
        self.state.host.finish(ending)
    }
}
