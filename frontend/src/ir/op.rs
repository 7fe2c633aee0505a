//! What instructions and exits can do.

use super::{CheckpointId, FaultId, FuncId, GlobalId, Local, SpillSlot, Tag, Type};
use crate::number::Number;
use crate::source::Span;

/// The place that a fault or a wait is reported at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// A place in the user's text.
    At(Span),
    /// The site of the call that entered this function. The prelude's faults point there.
    Caller,
}

/// Where a new object lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Placement {
    /// Until the collector finds it unreachable.
    Heap,
    /// In the frame, until the instruction runs again or the function ends.
    Frame,
    /// In the memory of its last operand, which [`Op::Reserve`] made.
    Reserved,
}

/// What a word counts when it stands for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    /// Whole numbers.
    Seconds,
    /// Billionths.
    Nanos,
}

impl Unit {
    /// The nanoseconds in one of it.
    pub fn nanos(self) -> u128 {
        match self {
            Self::Seconds => Number::NANOS_PER_UNIT,
            Self::Nanos => 1,
        }
    }
}

/// A function of the prelude that only calculates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Calculation {
    /// `mul`.
    Mul,
    /// `div`, by a number that is not 0.
    Div,
    /// `mod`, by a number that is not 0.
    Mod,
    /// `pow`.
    Pow,
    /// `sqrt`, which ignores its second operand.
    Sqrt,
}

/// One of the words that a cell consists of while its numbers are whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CellField {
    /// The sum of the rises of the copy in use.
    Rises,
    /// The sum of its falls.
    Falls,
    /// The sum of the rises of the copy that the next write prepares.
    SpareRises,
    /// The sum of its falls.
    SpareFalls,
    /// The seconds that the next write takes to switch copies.
    Switch,
}

/// The part of an operation that needs no help from the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FastPath {
    /// `w -> done`: [`Op::Out`], of one byte that the buffer has room for.
    Out,
    /// `-> done, w`: [`Op::Key`], of one byte that is in the buffer.
    Key,
    /// `w -> done`: [`Op::Split`], of a watch that no task waits for.
    Split,
    /// `w -> done`: [`Op::Acquire`], of a permit that is there and that no task waits for.
    Acquire,
    /// `w -> done`: [`Op::Release`], where that serves no task.
    Release,
    /// `-> done`: [`Op::Skip`], while the runtime surveys no loops.
    Skip,
}

/// An operation. Each line names its operands and, after the arrow, its results. [`Op::effects`] says what else it does.
///
/// All arithmetic is on values that are not negative and do not overflow. An operation that *gives up* ends a pure
/// function without a result, or takes a specialised function's side exit. General code then does the same work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `-> c`, of any type. For a reference, only zero.
    Const(u128),
    /// `-> t`: the least step between two numbers, whatever unit they are counted in.
    Tick,
    /// `a, b -> a + b`.
    Add,
    /// `a, b -> a - b`.
    Sub,
    /// `a, b -> a - b`, or 0 if `b` is greater.
    Monus,
    /// `a, k -> a * k`, in 128 bits; gives up unless the product [fits](Op::Fits).
    Scale,
    /// `a, b -> a * b`, for words.
    Mul,
    /// `a, b -> a * b, c`, for words below 2^63. `c` is whether the product is not below that.
    CheckedMul,
    /// `a, b -> w, c`: the product of two words of nanoseconds, rounded down. `c` is whether it is not below 2^62.
    CheckedMulNanos,
    /// `a, b -> k`: how often `b`, which is not 0, goes into `a`.
    Quotient,
    /// `a, b -> r`: what that leaves, for words.
    Remainder,
    /// `a, b -> w`: the bits that either word has.
    Or,
    /// `a, b -> a < b`.
    Below,
    /// `a, b -> a = b`.
    Equal,
    /// `c, a, b -> a` if `c`, else `b`.
    Select,
    /// `n -> w`: a number in this unit; all ones if it is not exact in it, or is too large.
    ToWord(Unit),
    /// `w -> n`: that many of the unit.
    ToNumber(Unit),
    /// `n -> w`: a number's seconds, rounded up; all ones if they are too many.
    Ceiling,
    /// `w -> w`: the code point at an index of [the module's characters](super::Module::characters).
    Character,
    /// `a, b -> n`: the result of a function of the prelude; 10^29 if it is that or more.
    Calculate(Calculation),
    /// `a, b -> n`: how long its text takes; 10^29 if it is that or more.
    Duration(Calculation),

    /// `x -> u`: a value as a member of a union.
    Wrap(Tag),
    /// `u -> c`: whether a union holds that member.
    Is(Tag),
    /// `u -> x`: the member that a union is known to hold.
    Unwrap(Tag),
    /// `x -> y`: a box, a table or a cell as the closure that it stands for in the prelude's text, or the reverse.
    Cast,

    /// `-> r`: that many bytes of the frame, for an object that is [placed](Placement::Reserved) there.
    Reserve(u64),
    /// `captures... -> f`.
    NewClosure(Placement),
    /// `f -> x`: one of a closure's captures.
    Capture(u32),
    /// `-> c`: a variable with no value.
    NewVariable(Placement),
    /// `-> c`: a global variable.
    Global(GlobalId),
    /// `c -> b`: whether a variable has its value.
    IsSet,
    /// `c -> x`: the value of a variable that has one.
    Load,
    /// `c, x`: gives a variable its value.
    Store,

    /// `-> b`: a box that holds 0.
    NewBox(Placement),
    /// `b -> n`: the number in a box.
    Read,
    /// `b, n`: puts a number in a box.
    Write,
    /// `b -> w`: the number in a box, in this unit; at least the most that a box holds in it, if it is no such word.
    ReadWord(Unit),
    /// `b, w`: puts a word that is below that limit in a box.
    WriteWord(Unit),
    /// `t -> w`: how many boxes a table has.
    Length,
    /// `t, w -> b`: a box of a table, which is long enough.
    Element,
    /// `n -> c`: a cell of the prelude, for its [routines](Routine) to use.
    NewCell(Placement),
    /// `c -> b`: one of a cell's words, as a box of seconds.
    Field(CellField),

    /// `-> w`.
    NewWatch(Placement),
    /// `w`: runs a watch.
    Start,
    /// `w`: pauses a watch.
    Stop,
    /// `w, n`: adds to the reading of a watch that is stopped.
    Advance,
    /// `w`: counts a split, and hands over to an earlier task that it releases.
    Split,
    /// `w -> n`: a watch's reading.
    Time,
    /// `w, n -> c`: whether a watch has fewer than `n` splits.
    FewerSplits,
    /// `w, n`: waits until a watch has `n` splits.
    Await(Site),
    /// `w`: takes one of a watch's splits as a permit. It waits in line for that, by the rule of instant channels.
    Acquire(Site),
    /// `w`: adds such a permit, and keeps the turn.
    Release,

    /// `-> t`: the clock.
    Now,
    /// `t`: waits until the clock reads `t`, which is not in the past.
    SleepUntil(Site),
    /// `n`: waits for that long.
    Sleep(Site),
    /// `-> w`: takes the next key. Where the prelude reads, a run that ends for want of the key names the site.
    Key(Option<Site>),
    /// `w`: writes a code point, if it is one.
    Out,
    /// Does an operation if that is quick, and otherwise nothing.
    Attempt(FastPath),
    /// `c`: stops the program with a fault unless `c` is as expected.
    Check(bool, FaultId, Site),
    /// `arguments... -> results...`.
    Call(FuncId, Site),
    /// `arguments... -> results...`: a call of the runtime's code for a prelude function.
    Routine(Routine, Site),

    /// `-> left`: a budget of at most the time that is left before the horizon.
    StartBudget,
    /// `-> t`: the same as a number, or as a word of seconds that leaves room for a few additions.
    Allowance,
    /// `left, amount -> left`: takes a number, or a word in its own unit, from a budget.
    Spend,
    /// `left -> c`: whether a budget is below zero.
    Overdrawn,
    /// `left -> t`: what the clock reads when this much is left of the latest budget.
    BudgetClock,
    /// `t`: moves the clock to a moment before the horizon.
    SetClock,
    /// `-> c`: takes one unit of fuel, and tells whether there is more. Fuel bounds the work that is done past the
    /// horizon, where the task may be cancelled.
    TakeFuel,
    /// `c`: unless `c`, takes one unit of fuel, and gives up if it was the last.
    BurnFuel,
    /// Gives the fuel that a call of a pure function starts with.
    Refuel,
    /// Adapts what [`Op::Refuel`] gives: less each time a pure function gives up, and much more if the general code
    /// then *finishes*, since running on would have been no waste.
    AdaptFuel { finished: bool },

    /// `allowance, arguments... -> done, results...`: calls a pure function, whose last result is how long the work
    /// that it stands for takes. The allowance is the time before the horizon, after which it burns fuel.
    Try(FuncId),
    /// `allowance, arguments... -> results...`: calls a pure function from another, and gives up if it does.
    Compute(FuncId),
    /// `c`: gives up unless `c` is as expected.
    Guard(bool),
    /// `n`: gives up unless a number is below 2^126 ns, which leaves room for a few additions. On a word it only
    /// keeps what computes it from being dropped before its range is checked.
    Fits,
    /// `values...`: until the next one, giving up resumes the general code at this point with these values.
    Checkpoint(CheckpointId),
    /// `x`: sets the numbered result of a specialised function, which is about to return.
    SetResult(u32),
    /// `-> x`: the numbered result of the specialised function that this task has called last.
    Result(u32),

    /// `c`: at the end of a turn of the numbered loop, takes at once as many further turns as nothing could tell from
    /// stepping. `c` is whether the loop may read a box or a cell.
    Skip(u32),
    /// `w -> n`: a reading that the numbered loop uses only once it has ended, so that its turns stay alike.
    FinalTime(u32),
    /// Tells the runtime that the numbered loop has ended.
    LeaveLoop(u32),
    /// Lets the collector run, if it wants to.
    Poll,
    /// A statement starts here, and a debugger may stop.
    Line,

    /// `x`: puts a value in a slot of the frame.
    Spill(SpillSlot),
    /// `-> x`: the value in a slot of the frame.
    Reload(SpillSlot),
    /// `-> x`: reads a local.
    Get(Local),
    /// `x`: writes a local.
    Set(Local),
}

impl Op {
    /// Where the object that it makes lives.
    pub fn placement(mut self) -> Option<Placement> {
        self.placement_mut().copied()
    }

    /// The same, to be changed.
    pub fn placement_mut(&mut self) -> Option<&mut Placement> {
        match self {
            Self::NewClosure(placement)
            | Self::NewVariable(placement)
            | Self::NewWatch(placement)
            | Self::NewBox(placement)
            | Self::NewCell(placement) => Some(placement),
            _ => None,
        }
    }

    /// The function that it calls.
    pub fn callee(self) -> Option<FuncId> {
        match self {
            Self::Call(callee, _) | Self::Try(callee) | Self::Compute(callee) => Some(callee),
            _ => None,
        }
    }

    /// The site that it reports.
    pub fn site_mut(&mut self) -> Option<&mut Site> {
        match self {
            Self::Await(site)
            | Self::Acquire(site)
            | Self::SleepUntil(site)
            | Self::Sleep(site)
            | Self::Key(Some(site))
            | Self::Check(.., site)
            | Self::Call(_, site)
            | Self::Routine(_, site) => Some(site),
            _ => None,
        }
    }
}

/// A function of the prelude whose native form is in the runtime. In a timed run it takes the time that its text does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    /// `print`.
    Print,
    /// `read_number`.
    ReadNumber,
    /// `read_signed`: the magnitude, and 1 if there was a minus sign.
    ReadSigned,
    /// The next token for `each_number`: its number, and a code for what was found.
    ReadToken,
    /// A table of that many boxes, which hold 0.
    NewTable,
    /// Notes that an `every` with this period has begun.
    StartTimer,
    /// `moment, period`: sleeps until the next period ends, for an `every` whose turn began at that moment.
    AwaitTimer,
    /// `get` of a cell.
    GetCell,
    /// `set` of a cell.
    SetCell,
}

impl Routine {
    /// The types that it takes, and those that it gives.
    pub fn signature(self) -> (&'static [Type], &'static [Type]) {
        use Type::{Cell, Number, Table, Word};
        match self {
            Self::AwaitTimer => (&[Number, Number], &[]),
            Self::Print | Self::StartTimer => (&[Number], &[]),
            Self::ReadNumber => (&[], &[Number]),
            Self::ReadSigned | Self::ReadToken => (&[], &[Number, Word]),
            Self::NewTable => (&[Word], &[Table]),
            Self::GetCell => (&[Cell], &[Number]),
            Self::SetCell => (&[Cell, Number], &[]),
        }
    }
}

/// How a block ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitKind {
    /// Takes its edge.
    Jump,
    /// Takes its edge, which starts another turn of a source loop.
    Turn(Turn),
    /// `c`: takes the first edge if `c`, else the second.
    Branch,
    /// `w`: takes the edge with that index, or else the last.
    Switch,
    /// Runs each edge as a task.
    Fork,
    /// Ends this task. The last of a fork's tasks to end takes its edge.
    EndTask,
    /// Cancels the other tasks of this task's fork, and takes its edge as their parent.
    Cancel,
    /// `results...`.
    Return,
    /// Stops the program.
    Fault(FaultId, Site),
    /// Waits until it is cancelled.
    Idle(Site),
    /// Gives up.
    GiveUp,
    /// Ends a specialised function at its latest [checkpoint](Op::Checkpoint), where its region ends.
    Leave,
    /// Is never reached.
    Unreachable,
}

impl ExitKind {
    /// The site that it reports.
    pub fn site_mut(&mut self) -> Option<&mut Site> {
        match self {
            Self::Fault(_, site) | Self::Idle(site) => Some(site),
            _ => None,
        }
    }
}

/// What is known of a source loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    /// The loop's keyword, which tells it from others. For a loop of the prelude, it may be a call's place.
    pub keyword: Span,
    /// Why its turns differ, once a pass has found that they do.
    pub irregular: Option<Irregular>,
}

/// Why the turns of a loop cannot be skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Irregular {
    /// It writes output.
    Writes,
    /// It takes keys.
    Reads,
    /// It assigns a variable that outlives the turn.
    Assigns,
    /// It uses the reading of a watch that advances as it goes.
    UsesReading,
    /// It goes through a text.
    Spells,
}
