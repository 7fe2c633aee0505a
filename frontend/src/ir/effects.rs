//! The one table of what each operation does, besides giving its results.

use super::{FastPath, Op, Routine};

bitflags::bitflags! {
    /// What an operation may do. One with no effects gives equal results for equal operands.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Effects: u32 {
        /// It makes an object.
        const MAKES_OBJECT = 1;
        /// It loads the value of a variable, which never changes once it is there.
        const LOADS = 1 << 1;
        /// It tests whether a variable has its value.
        const TESTS_VARIABLE = 1 << 2;
        /// It gives a variable its value.
        const ASSIGNS = 1 << 3;
        /// It reads a box or a cell.
        const READS_BOX = 1 << 4;
        /// It changes a box or a cell.
        const WRITES_BOX = 1 << 5;
        /// It looks at a watch's reading or splits.
        const READS_WATCH = 1 << 6;
        /// It changes a watch.
        const CHANGES_WATCH = 1 << 7;
        /// It needs to know the time.
        const READS_CLOCK = 1 << 8;
        /// The clock may move during it.
        const TAKES_TIME = 1 << 9;
        /// Other tasks or the collector may run during it.
        const SUSPENDS = 1 << 10;
        /// It writes output.
        const WRITES_OUTPUT = 1 << 11;
        /// It takes keys.
        const TAKES_KEYS = 1 << 12;
        /// It may stop the program.
        const FAULTS = 1 << 13;
        /// It may give up.
        const GIVES_UP = 1 << 14;
        /// It reads something that only the compiler and the runtime know of, such as a local or the fuel.
        const READS_BOOKKEEPING = 1 << 15;
        /// It changes such a thing, or marks a place.
        const BOOKKEEPING = 1 << 16;

        /// It waits on the clock.
        const WAITS = Self::READS_CLOCK.bits() | Self::TAKES_TIME.bits() | Self::SUSPENDS.bits();
        /// The effects that a program could notice if they happened twice.
        const IRREVERSIBLE = Self::ASSIGNS.bits() | Self::WRITES_BOX.bits() | Self::CHANGES_WATCH.bits()
            | Self::TAKES_TIME.bits() | Self::WRITES_OUTPUT.bits() | Self::TAKES_KEYS.bits();
    }
}

impl Op {
    /// What it may do. A call may do anything; the code generator knows better once it has seen the callee.
    #[inline]
    pub fn effects(self) -> Effects {
        use Effects as E;
        use Op::*;
        // With no arm for the rest, a new operation cannot pass for one that has no effect.
        match self {
            Const(_) | Tick | Add | Sub | Monus | Mul | CheckedMul | CheckedMulNanos | Quotient | Remainder | Or
            | Below | Equal | Select | ToWord(_) | ToNumber(_) | Ceiling | Calculate(_) | Duration(_) | Wrap(_)
            | Is(_) | Unwrap(_) | Cast | Capture(_) | Global(_) | Length | Element | Field(_) | Character | Spend
            | Overdrawn => E::empty(),
            Reserve(_) | NewClosure(_) | NewVariable(_) | NewBox(_) | NewCell(_) | NewWatch(_) => E::MAKES_OBJECT,
            IsSet => E::TESTS_VARIABLE,
            Load => E::LOADS,
            Store => E::ASSIGNS,
            Read | ReadWord(_) => E::READS_BOX,
            Write | WriteWord(_) => E::WRITES_BOX,
            Start | Stop => E::CHANGES_WATCH | E::READS_CLOCK,
            Advance | Attempt(FastPath::Split | FastPath::Acquire | FastPath::Release) => E::CHANGES_WATCH,
            Acquire(_) => E::READS_WATCH | E::CHANGES_WATCH | E::WAITS,
            // A release never suspends, but it may bring the horizon near, as another task's turn would.
            Split | Release => E::CHANGES_WATCH | E::READS_CLOCK | E::SUSPENDS,
            Time | FinalTime(_) => E::READS_WATCH | E::READS_CLOCK,
            FewerSplits => E::READS_WATCH,
            Await(_) => E::READS_WATCH | E::WAITS,
            Now => E::READS_CLOCK,
            SleepUntil(_) | Sleep(_) | Skip(_) => E::WAITS,
            Key(_) => E::TAKES_KEYS | E::WAITS,
            Attempt(FastPath::Key) => E::TAKES_KEYS,
            Out => E::WRITES_OUTPUT | E::READS_CLOCK,
            Attempt(FastPath::Out) => E::WRITES_OUTPUT,
            Check(..) => E::FAULTS,
            Call(..) => E::all() - E::GIVES_UP,
            Routine(routine, _) => routine.effects(),
            Scale | Compute(_) | Guard(_) | Fits | BurnFuel => E::GIVES_UP,
            Poll => E::SUSPENDS,
            Allowance | BudgetClock | Result(_) | Reload(_) | Get(_) => E::READS_BOOKKEEPING,
            StartBudget
            | SetClock
            | TakeFuel
            | Refuel
            | AdaptFuel { .. }
            | Try(_)
            | Checkpoint(_)
            | SetResult(_)
            | Attempt(FastPath::Skip)
            | LeaveLoop(_)
            | Line
            | Spill(_)
            | Set(_) => E::BOOKKEEPING,
        }
    }

    /// Whether it has one result, which equal operands always make equal, and does nothing else but perhaps give up.
    #[inline]
    pub fn is_arithmetic(self) -> bool {
        self.effects().is_empty() && !matches!(self, Self::CheckedMul | Self::CheckedMulNanos) || self == Self::Scale
    }

    /// Whether it can go when nothing uses its result.
    #[inline]
    pub fn is_removable(self) -> bool {
        use Effects as E;
        let reads =
            E::LOADS | E::TESTS_VARIABLE | E::READS_BOX | E::READS_WATCH | E::READS_CLOCK | E::READS_BOOKKEEPING;
        self == Self::Scale || (reads | E::MAKES_OBJECT).contains(self.effects())
    }

    /// Whether it may give up.
    pub fn may_give_up(self) -> bool {
        self.effects().contains(Effects::GIVES_UP)
    }

    /// Whether a pure function may contain it. A variable that has its value keeps it, so it can be read early.
    pub fn is_pure(self) -> bool {
        (Effects::GIVES_UP | Effects::TESTS_VARIABLE | Effects::LOADS).contains(self.effects())
            && self != Self::Character
    }
}

impl Routine {
    fn effects(self) -> Effects {
        use Effects as E;
        match self {
            Self::Print => E::WRITES_OUTPUT | E::WAITS,
            Self::ReadNumber | Self::ReadSigned | Self::ReadToken => E::TAKES_KEYS | E::WAITS,
            // It may end the program for want of memory, and then the clock must be right.
            Self::NewTable => E::MAKES_OBJECT | E::FAULTS | E::READS_CLOCK | E::SUSPENDS,
            Self::StartTimer | Self::AwaitTimer => E::WAITS,
            Self::GetCell => E::READS_BOX | E::WAITS,
            Self::SetCell => E::WRITES_BOX | E::WAITS,
        }
    }
}
