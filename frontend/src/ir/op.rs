//! What instructions and exits can do.

use super::{FaultId, FuncId, GlobalId, Local, Tag, Type};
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
}

/// An operation. Each line names its operands and, after the arrow, its results.
///
/// All arithmetic is on values that are not negative and do not overflow. An operation that *gives up*
/// ends its pure function without a result; the caller then does the same work the slow way.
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
    /// `a, k -> a * k`; gives up unless the product [fits](Op::Fits).
    Scale,
    /// `a, k -> a * k`, for words whose product is known not to overflow.
    Mul,
    /// `a, b -> k`: how often `b`, which is not 0, goes into `a`.
    Quotient,
    /// `a, b -> a < b`.
    Below,
    /// `a, b -> a = b`.
    Equal,
    /// `c, a, b -> a` if `c`, else `b`.
    Select,
    /// `n -> w`: a number's whole seconds; all ones if it has a fraction or is too large.
    ToWord,
    /// `w -> n`: that many seconds.
    ToNumber,
    /// `n -> w`: a number's seconds, rounded up; all ones if they are too many.
    Ceiling,

    /// `x -> u`: a value as a member of a union.
    Wrap(Tag),
    /// `u -> c`: whether a union holds that member.
    Is(Tag),
    /// `u -> x`: the member that a union is known to hold.
    Unwrap(Tag),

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

    /// `n -> b`: a box, which holds a number that can change.
    NewBox(Placement),
    /// `b -> n`: the number in a box.
    Read,
    /// `b, n`: puts a number in a box.
    Write,
    /// `t -> w`: how many boxes a table has.
    Length,
    /// `t, w -> b`: a box of a table, which is long enough.
    Element,
    /// `n -> c`: a cell of the prelude, for its [routines](Routine) to use.
    NewCell(Placement),

    /// `-> w`.
    NewWatch(Placement),
    /// `w`: runs a watch.
    Start,
    /// `w`: pauses a watch.
    Stop,
    /// `w`: counts a split, and hands over to an earlier task that it releases.
    Split,
    /// `w -> n`: a watch's reading.
    Time,
    /// `w, n -> c`: whether a watch has fewer than `n` splits.
    FewerSplits,
    /// `w, n`: waits until a watch has `n` splits.
    Await(Site),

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
    /// `arguments... -> results...`.
    Call(FuncId, Site),
    /// `arguments... -> results...`: a call of the runtime's form of a prelude function.
    Routine(Routine, Site),

    /// `start, arguments... -> done, results...`: calls a pure function, whose last result is how long the
    /// work that it stands for takes. `start` is the clock, and only serves [`Op::BurnFuel`].
    Try(FuncId),
    /// `start, arguments... -> results...`: calls a pure function from another, and gives up if it does.
    Compute(FuncId),
    /// `c`: gives up unless `c` is as expected.
    Guard(bool),
    /// `x`: gives up unless `x` leaves room for a few additions: below 2^126, or 2^60 for a word.
    Fits,
    /// `start, t`: gives up after many turns in which `start + t` has reached the horizon, where the task may be
    /// cancelled.
    BurnFuel,
    /// Resets what [`Op::BurnFuel`] counts.
    ResetFuel,
    /// Adapts what [`Op::ResetFuel`] gives: less each time a pure function gives up, and much more if the slow way
    /// then *finishes*, since running on would have been no waste.
    AdaptFuel { finished: bool },

    /// `c`: at the end of a turn of the numbered loop, takes at once as many further turns as nothing could tell from
    /// stepping. `c` is whether the loop may read a box or a cell.
    Skip(u32),
    /// `w -> n`: a reading that the numbered loop uses only once it has ended, so that its turns stay alike.
    FinalTime(u32),
    /// Tells the runtime that the numbered loop has ended.
    LeaveLoop(u32),
    /// Enters the word form of the numbered region. It stands alone in its block.
    EnterWords(u32),
    /// Leaves a word form for the general form.
    LeaveWords,
    /// Lets the collector run, if it wants to.
    Poll,
    /// A statement starts here, and a debugger may stop.
    Line,

    /// `-> x`: reads a local.
    Get(Local),
    /// `x`: writes a local.
    Set(Local),
}

impl Op {
    /// Whether equal operands always give an equal result, and nothing else happens.
    pub fn is_arithmetic(self) -> bool {
        use Op::*;
        matches!(self, Const(_) | Tick | Add | Sub | Monus | Scale | Mul | Quotient | Below | Equal | Select)
            || matches!(self, ToWord | ToNumber | Ceiling | Wrap(_) | Is(_) | Unwrap(_) | Capture(_) | Global(_))
            || matches!(self, Length | Element)
    }

    /// Whether it can go when nothing uses its result.
    pub fn is_removable(self) -> bool {
        use Op::*;
        self.is_arithmetic()
            || self.placement().is_some()
            || matches!(self, IsSet | Load | Read | Time | FewerSplits | Now | Get(_))
    }

    /// Whether it can end a pure function without a result.
    pub fn may_give_up(self) -> bool {
        matches!(self, Self::Scale | Self::Compute(_) | Self::Guard(_) | Self::Fits | Self::BurnFuel)
    }

    /// Whether a pure function may contain it. A variable that has its value keeps it, so it can be read early.
    pub fn is_pure(self) -> bool {
        self.is_arithmetic() || self.may_give_up() || matches!(self, Self::IsSet | Self::Load)
    }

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
            | Self::SleepUntil(site)
            | Self::Sleep(site)
            | Self::Key(Some(site))
            | Self::Call(_, site)
            | Self::Routine(_, site) => Some(site),
            _ => None,
        }
    }
}

/// A native form that the runtime holds. It takes the time that the prelude's text does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    /// `mul`.
    Mul,
    /// `div`, by a number that is not 0.
    Div,
    /// `mod`, by a number that is not 0.
    Mod,
    /// `pow`.
    Pow,
    /// `sqrt`.
    Sqrt,
    /// `print`.
    Print,
    /// `read_number`.
    ReadNumber,
    /// The next word for `each_number`: its number, and a code for what was found.
    ReadWord,
    /// A table of that many boxes, which hold 0.
    NewTable,
    /// Notes that an `every` with this period has begun.
    StartBeat,
    /// `moment, period`: sleeps until the next beat of an `every` whose turn began at that moment.
    AwaitBeat,
    /// `get` of a cell.
    GetCell,
    /// `set` of a cell.
    SetCell,
}

impl Routine {
    /// The types that it takes, and those that it gives.
    pub fn signature(self) -> (&'static [Type], &'static [Type]) {
        use Type::{Closure, Number, Word};
        match self {
            Self::Mul | Self::Div | Self::Mod | Self::Pow => (&[Number, Number], &[Number]),
            Self::Sqrt => (&[Number], &[Number]),
            Self::AwaitBeat => (&[Number, Number], &[]),
            Self::Print | Self::StartBeat => (&[Number], &[]),
            Self::ReadNumber => (&[], &[Number]),
            Self::ReadWord => (&[], &[Number, Word]),
            Self::NewTable => (&[Word], &[Closure]),
            Self::GetCell => (&[Closure], &[Number]),
            Self::SetCell => (&[Closure, Number], &[]),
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
    /// Ends a pure function without a result.
    GiveUp,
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
}
