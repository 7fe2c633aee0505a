//! What compiled code and the runtime agree on. The code generator reads these layouts with `offset_of!`.
//!
//! This is the contract with the code generator of the same version. It is not a stable interface.

use crate::host::Host;
use crate::time::Time;

/// A compiled function. It starts at entry 0, and is resumed at the entries that it leaves in a [`Resume`].
pub type Code = unsafe extern "C" fn(state: *mut State, frame: *mut Resume, entry: u32) -> Status;

/// Why compiled code returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Status {
    /// The function has put its results in its frame.
    Returned,
    /// The task goes on at [`State::deadline`].
    Sleeps,
    /// The task has ended, or has told the runtime what it waits for.
    Parked,
    /// The task can go on once the collector has run.
    Polls,
    /// A pure function has no result. Only compiled code sees this.
    GaveUp,
}

/// The part of the runtime that compiled code works on inline.
#[repr(C)]
pub struct State {
    /// The clock and the buffers.
    pub host: Host,
    /// Before this moment nothing else can happen, so a sleep that ends sooner only moves the clock.
    pub horizon: Time,
    /// When the sleep ends that [`Status::Sleeps`] reports.
    pub deadline: Time,
    /// The slot of the running task. Slots are numbered in the order in which tasks take turns.
    pub slot: usize,
    /// For each slot, where its task goes on.
    pub resumes: *mut Resume,
    /// The global variables.
    pub globals: *mut Variable,
    /// How many more turns of loops may end before [`Service::Skip`] wants to hear of one.
    pub unwatched_turns: i64,
    /// What a new watch stores as [`Watch::born`].
    pub epoch: u64,
    /// How many more turns a pure function may take past the horizon.
    pub fuel: u64,
    /// The fuel that a pure call starts with.
    pub initial_fuel: u64,
    /// At most the whole seconds from the start of a pure call to the horizon.
    pub horizon_seconds: u64,
    /// Whether [`Service::Touch`] and [`Service::LeaveLoop`] want to be called.
    pub surveying: bool,
    /// Whether the collector wants to run.
    pub collecting: bool,
}

/// A point to go on from. Every frame starts with one for its caller, followed by its arguments, which
/// its results replace. The caller fills it in only when the callee first waits.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Resume {
    /// The function; nothing for the caller of the outermost frame.
    pub code: Option<Code>,
    /// Its frame.
    pub frame: *mut Resume,
    /// Where in the function.
    pub entry: u32,
    /// For a task, the place of its wait. For a frame, the place of the user's call.
    pub place: Text,
}

/// The offset in [`Image::texts`] of a 32-bit length, followed by that much UTF-8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Text(pub u32);

/// A stopwatch. Time passing does not change it.
#[repr(C)]
pub struct Watch {
    /// The reading while it is stopped; while it runs, the moment at which it would have read 0.
    pub base: Time,
    /// Its splits, as a number: each counts one second.
    pub splits: Time,
    /// The value of [`State::epoch`] when it was made.
    pub born: u64,
    /// The slot of the task that made it.
    pub maker: usize,
    /// The tasks that wait for its splits; zero for none.
    pub waiters: u32,
    /// Whether it runs.
    pub running: bool,
}

/// A variable in memory.
#[repr(C)]
pub struct Variable {
    /// Its value, in any representation.
    pub value: u128,
    /// Whether it has been assigned.
    pub is_set: bool,
}

/// A task that a fork starts beside the running one.
#[repr(C)]
pub struct Spawn {
    /// The function that it is part of.
    pub code: Code,
    /// Where in the function.
    pub entry: u32,
    /// Its slot, counted from the forking task's.
    pub slot: u32,
}

/// A compiled program.
#[repr(C)]
pub struct Image {
    /// The top level. Its result is the exit status, as a 64-bit word.
    pub entry: Code,
    /// Messages and places.
    pub texts: *const u8,
    /// How many global variables there are.
    pub globals: usize,
    /// The size of the outermost frame, which holds all others.
    pub frame_bytes: usize,
    /// The most native stack that compiled code can use.
    pub stack_bytes: usize,
    /// The most tasks that can be alive at once.
    pub slots: usize,
    /// Whether the real clock is the default.
    pub real_clock: bool,
    /// Whether the code calls [`Service::Hold`].
    pub for_debugger: bool,
}

/// How an operation uses a watch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Touch {
    /// It starts or stops it.
    Switches,
    /// It takes its reading. The number is that of a loop whose turns do not depend on it, or 0.
    Reads,
    /// It splits it.
    Splits,
    /// It compares its splits with the number.
    Tests,
}

/// What [`Service::Key`] returns when the task has to wait.
pub const NO_KEY: u64 = u64::MAX;
/// What [`Service::Hold`] returns when the function has to return its status after all.
pub const NOT_HELD: u64 = u64::MAX;

/// The functions that compiled code calls. Every parameter and result is 64 bits wide, and a number is
/// passed as its low half and then its high half. All but the first take the [`State`] first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Service {
    /// `image, argc, argv -> status`: runs the program.
    Main,
    /// `code`: writes a code point.
    Out,
    /// `-> code`: takes a key, or registers the task as waiting for one.
    Key,
    /// `frame, spawns, count`: makes tasks ready.
    Fork,
    /// `back, count`: cancels the slots from `back` before the running one, and goes on in the first.
    Cancel,
    /// `watch, number`: registers the task as waiting for splits; for ever, if the watch is null.
    Await,
    /// `watch -> hands_over`: makes the tasks ready whose splits have come.
    Release,
    /// `bytes -> address`: a new object with any contents.
    Allocate,
    /// `code, message, help, place`: stops the program.
    Fault,
    /// `number, number`: leaves their quotient in [`State::deadline`].
    Divide,
    /// `loop, slots`: skips turns, and leaves the moment when they end in [`State::deadline`].
    Skip,
    /// `loop`: the loop has ended.
    LeaveLoop,
    /// `watch, touch, number`: the watch is about to be used.
    Touch,
    /// `frame, status -> entry`: waits as a return of the status would, but inside a call that a debugger steps over.
    Hold,
}

impl Service {
    /// Its symbol, how many parameters it has, and whether it has a result.
    pub fn signature(self) -> (&'static str, usize, bool) {
        match self {
            Self::Main => ("stopwatch_main", 3, true),
            Self::Out => ("stopwatch_out", 2, false),
            Self::Key => ("stopwatch_key", 1, true),
            Self::Fork => ("stopwatch_fork", 4, false),
            Self::Cancel => ("stopwatch_cancel", 3, false),
            Self::Await => ("stopwatch_await", 4, false),
            Self::Release => ("stopwatch_release", 2, true),
            Self::Allocate => ("stopwatch_allocate", 2, true),
            Self::Fault => ("stopwatch_fault", 5, false),
            Self::Divide => ("stopwatch_divide", 5, false),
            Self::Skip => ("stopwatch_skip", 3, false),
            Self::LeaveLoop => ("stopwatch_leave_loop", 2, false),
            Self::Touch => ("stopwatch_touch", 5, false),
            Self::Hold => ("stopwatch_hold", 3, true),
        }
    }
}
