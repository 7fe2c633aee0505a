//! What the passes, the layout and the emitter all need to know of the runtime.

use stopwatch_frontend::ir::{Calculation, Inst, Op, Routine, Unit};
use stopwatch_frontend::number::Number;
use stopwatch_rtlib::abi;

/// A second, in nanoseconds.
pub(crate) const SECOND: u128 = Number::NANOS_PER_UNIT;
/// The room for a value of any type. The collector looks for references at these intervals.
pub(crate) const VALUE_BYTES: u64 = 16;

/// The numbers that [`Op::Fits`] allows are below this.
pub(crate) const FITTING_NUMBERS: u128 = 1 << 126;
/// The words that a pure function takes, gives and carries round a loop are below this, so sixteen can be added.
pub(crate) const FITTING_WORDS: u64 = 1 << 60;

/// No budget reaches past this moment, and none starts after it. What a specialised function can overdraw does not
/// reach from here to the end of the clock, so it is general code that overflows, and names the right sleep.
pub(crate) const LAST_BUDGET: u128 = 1 << 126;
/// The sleeps that a budget can take are shorter than this.
pub(crate) const LONGEST_SPEND: u128 = 1 << 98;
/// How many turns may be taken on an overdrawn budget. They are wasted if the task is then cancelled.
pub(crate) const OVERDRAWN_TURNS: u64 = 1 << 12;
/// A longer function gets only the passes whose cost is strictly linear.
pub(crate) const MAX_RESHAPED_SIZE: usize = 6_000;
const _: () =
    assert!(LAST_BUDGET + LONGEST_SPEND * MAX_RESHAPED_SIZE as u128 * OVERDRAWN_TURNS as u128 <= Number::NANOS_LIMIT);

/// The words that a box can hold in a unit are below this.
pub(crate) fn box_limit(unit: Unit) -> u64 {
    match unit {
        Unit::Seconds => abi::NumberBox::SECONDS_LIMIT,
        Unit::Nanos => abi::NumberBox::NANOS_LIMIT,
    }
}

/// The size of the object that an instruction makes.
pub(crate) fn object_bytes(inst: &Inst) -> u64 {
    let bytes = match inst.op {
        Op::NewWatch(_) => size_of::<abi::Watch>() as u64,
        Op::NewVariable(_) => size_of::<abi::Variable>() as u64,
        Op::NewBox(_) => size_of::<abi::NumberBox>() as u64,
        Op::NewCell(_) => size_of::<abi::Cell>() as u64,
        Op::NewClosure(_) => VALUE_BYTES * inst.args.len() as u64,
        Op::Reserve(bytes) => bytes,
        op => unreachable!("{op:?} makes no object"),
    };
    bytes.next_multiple_of(VALUE_BYTES)
}

/// The runtime's name for a calculation of the IR.
pub(crate) fn calculation(calculation: Calculation) -> abi::Calculation {
    match calculation {
        Calculation::Mul => abi::Calculation::Mul,
        Calculation::Div => abi::Calculation::Div,
        Calculation::Mod => abi::Calculation::Mod,
        Calculation::Pow => abi::Calculation::Pow,
        Calculation::Sqrt => abi::Calculation::Sqrt,
    }
}

/// The runtime's name for a routine of the IR.
pub(crate) fn routine(routine: Routine) -> abi::Routine {
    match routine {
        Routine::Print => abi::Routine::Print,
        Routine::ReadNumber => abi::Routine::ReadNumber,
        Routine::ReadSigned => abi::Routine::ReadSigned,
        Routine::ReadToken => abi::Routine::ReadToken,
        Routine::NewTable => abi::Routine::NewTable,
        Routine::StartTimer => abi::Routine::StartTimer,
        Routine::AwaitTimer => abi::Routine::AwaitTimer,
        Routine::GetCell => abi::Routine::GetCell,
        Routine::SetCell => abi::Routine::SetCell,
    }
}
