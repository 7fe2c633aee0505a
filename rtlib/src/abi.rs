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
    /// What the clock reads when the latest budget is spent exactly.
    pub origin: Time,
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
    /// How many more turns a pure or a specialised function may take past the horizon.
    pub fuel: u64,
    /// The fuel that a pure call starts with.
    pub initial_fuel: u64,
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
    /// The function; nothing for the caller of the outermost frame, and for a task that never goes on.
    pub code: Option<Code>,
    /// Its frame.
    pub frame: *mut Resume,
    /// Where in the function.
    pub entry: u32,
    /// For a task, the place of its wait. For a frame, the place of the user's call.
    pub place: Text,
    /// Which parts of the frame the collector must look at.
    pub roots: Roots,
}

/// The references in a frame, at one point of its function.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub struct Roots {
    /// The function's stack map, a list of [`LiveRange`]s. A routine has none, and only its first argument counts.
    pub map: Text,
    /// The position in the function.
    pub position: u32,
}

/// A part of a frame that may hold references, and the positions at which something may still use them.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct LiveRange {
    /// Where it starts in the frame.
    pub offset: u32,
    /// How long it is.
    pub bytes: u32,
    /// The first position.
    pub first: u32,
    /// The last position.
    pub last: u32,
}

/// The offset in [`Image::texts`] of a 32-bit length, followed by that many bytes: UTF-8, unless it is a list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Text(pub u32);

impl Text {
    /// A bit beside the offset of a place. It marks a call of the prelude, if a sleep there is only arithmetic.
    pub const ARITHMETIC: u32 = 1 << 31;

    /// The same place, with that mark.
    #[must_use]
    pub fn as_arithmetic(self) -> Self {
        Self(self.0 | Self::ARITHMETIC)
    }

    /// Whether it has that mark.
    pub fn is_arithmetic(self) -> bool {
        self.0 & Self::ARITHMETIC != 0
    }
}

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

/// What a box of the prelude holds. Its top two bits say how to read the rest:
///
/// | Bits | The rest |
/// | --- | --- |
/// | `0x` | whole seconds, with the second bit |
/// | `10` | nanoseconds |
/// | `11` | the index of a number that the runtime keeps aside |
#[repr(transparent)]
pub struct NumberBox(pub u64);

impl NumberBox {
    /// The seconds in a box are below this. It is also the tag of nanoseconds.
    pub const SECONDS_LIMIT: u64 = 1 << 63;
    /// The nanoseconds in a box are below this.
    pub const NANOS_LIMIT: u64 = 1 << 62;
}

/// The start of an array's table. Its boxes follow.
#[repr(C)]
pub struct Table {
    /// How many boxes it has.
    pub length: u64,
}

/// The language's limit on the length of an array.
pub const MAX_TABLE_LENGTH: u64 = 1 << 26;

/// A cell of the prelude: two copies of a number, each the sum of its rises less the sum of its falls.
#[repr(C, align(16))]
pub struct Cell {
    /// An object of the heap, or null until the cell is first more than its words.
    pub watches: *mut CellWatches,
    /// The rises of the copy in use, in whole seconds; [`NOT_A_WORD`] while the cell is `watches`.
    pub rises: u64,
    /// Its falls.
    pub falls: u64,
    /// The rises of the copy that the next write prepares; [`NOT_A_WORD`] while the cell is `watches`.
    pub spare_rises: u64,
    /// Its falls.
    pub spare_falls: u64,
    /// The time that the next write takes to switch copies: 1 and 0 in turn.
    pub switch_seconds: u64,
}

/// The sums of a cell that is words are below this, so that the time of a write fits in one.
pub const CELL_LIMIT: u64 = 1 << 61;
/// What stands for a number that is not whole, or too large.
pub const NOT_A_WORD: u64 = u64::MAX;

/// The watches of a cell's text, as far as they make a difference.
#[derive(Default)]
#[cfg_attr(target_family = "wasm", expect(dead_code, reason = "the browser has no runtime"))]
pub struct CellWatches {
    pub(crate) running: [bool; 6],
    /// Each as [`Watch::base`].
    pub(crate) bases: [Time; 6],
    pub(crate) side_splits: Time,
    pub(crate) issued_splits: Time,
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
    /// What it needs of the frame until it first waits.
    pub roots: Roots,
}

/// A compiled program.
#[repr(C)]
pub struct Image {
    /// The variant in which the prelude takes its time, unless no run will need it.
    pub timed: Option<&'static Variant>,
    /// The variant in which it takes none, if there is one. It serves each run that cannot tell, and without the other
    /// every run.
    pub untimed: Option<&'static Variant>,
    /// Messages, places and stack maps.
    pub texts: *const u8,
    /// Whether the real clock is the default.
    pub real_clock: bool,
    /// Whether the code calls [`Service::Hold`].
    pub for_debugger: bool,
}

/// One translation of a whole program.
#[repr(C)]
pub struct Variant {
    /// The top level. Its result is the exit status, as a 64-bit word.
    pub entry: Code,
    /// How many global variables there are.
    pub globals: usize,
    /// The size of the outermost frame, which holds all others.
    pub frame_bytes: usize,
    /// The most native stack that compiled code can use.
    pub stack_bytes: usize,
    /// The most tasks that can be alive at once.
    pub slots: usize,
}

/// How an operation uses a watch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Touch {
    /// It starts or stops it.
    Switches,
    /// It takes its reading. The loop is one whose turns do not depend on it, or 0.
    Reads,
    /// It splits it.
    Splits,
    /// It compares its splits with the number.
    Tests,
}

/// What [`Service::Key`] gives when no key has arrived.
pub const NO_KEY: u64 = u64::MAX;
/// What [`Service::Hold`] returns when the function has to return its status after all.
pub const NOT_HELD: u64 = u64::MAX;

/// The functions that compiled code calls. Every parameter and result is 64 bits wide, and a number is
/// passed or given as its low half and then its high half. All but the first take the [`State`] first.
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
    /// `watch`: registers the task as waiting for a permit, which it has taken when it goes on.
    JoinLine,
    /// `watch`: adds a permit where there was none, for the first task that waits.
    Serve,
    /// `bytes -> address`: a new object with any contents.
    Allocate,
    /// `code, message, help, place`: stops the program.
    Fault,
    /// `number, number -> count`: their quotient.
    Divide,
    /// `number -> word`: rounds up to whole seconds, or to the largest word.
    Ceiling,
    /// `calculation, number, number -> number`: [`Calculation::result`].
    Calculate,
    /// `calculation, number, number -> number`: [`Calculation::duration`].
    Duration,
    /// `box -> number`.
    Read,
    /// `box, number`.
    Write,
    /// `cell, number`: gives a new cell its first value.
    InitCell,
    /// The task changes a box or a cell, so no other task's measured turn stands any longer.
    ForgetSurveys,
    /// `loop, slots -> moment`: skips turns, and gives the moment when they end.
    Skip,
    /// `loop`: the loop has ended.
    LeaveLoop,
    /// `watch, touch, loop, number`: the watch is about to be used.
    Touch,
    /// `frame, status -> entry`: waits as a return of the status would, but inside a call that a debugger steps over.
    Hold,
}

/// How a [`Service`] is called.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    /// Its name in the runtime's object.
    pub symbol: &'static str,
    /// How many words it takes.
    pub parameters: usize,
    /// How many words it gives.
    pub results: usize,
}

/// A function of the prelude that only calculates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Calculation {
    /// `mul`.
    Mul,
    /// `div`.
    Div,
    /// `mod`.
    Mod,
    /// `pow`.
    Pow,
    /// `sqrt`, which ignores its second operand.
    Sqrt,
}

/// The native forms that the runtime holds. Each is a [`Code`], whose frame has room for [`ROUTINE_VALUES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    /// `number`.
    Print,
    /// `-> number`.
    ReadNumber,
    /// `-> number, word`: a magnitude, and 1 if a minus sign came before it.
    ReadSigned,
    /// `-> number, word`: the next token of the input, and a [`Token`].
    ReadToken,
    /// `word -> table`: that many boxes, which hold 0.
    NewTable,
    /// `period, slots`: notes an `every` that has begun, and the slots that it and its subtasks have.
    StartTimer,
    /// `moment, period`: sleeps until the next end of a period, counting from that moment.
    AwaitTimer,
    /// `cell -> number`.
    GetCell,
    /// `cell, number`.
    SetCell,
}

/// How many values of 16 bytes follow the [`Resume`] in a routine's frame.
pub const ROUTINE_VALUES: usize = 8;

/// What [`Routine::ReadToken`] has found before a separator. From `Negative` on, they are faults.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// Nothing.
    Nothing,
    /// A number.
    Number,
    /// A number, and the end of the input.
    LastNumber,
    /// Only the end of the input.
    End,
    /// A minus sign.
    Negative,
    /// A word or an exponent.
    Letter,
    /// A sign or a second point within a number.
    MisplacedSign,
    /// A sign or a point alone.
    NoDigits,
    /// A tenth decimal place that is not 0.
    TooManyPlaces,
    /// What text in another encoding turns into.
    NotUtf8,
    /// Any other character.
    OtherCharacter,
}
