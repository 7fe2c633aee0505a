//! The use of a cell whose numbers are whole, as arithmetic on its five words. Anything else gives up.

use stopwatch_frontend::ir::{CellField, Cursor, Op, Type, Unit, Value};
use stopwatch_rtlib::abi::CELL_LIMIT;

use super::budget::Budget;
use crate::runtime::SECOND;

/// A read takes the rises, if there are any falls.
pub(super) fn get(code: &mut Cursor<'_>, cell: Value, result: Value, budget: Budget) {
    let [rises, falls] = [CellField::Rises, CellField::Falls].map(|field| read(code, cell, field));
    let zero = code.constant(Type::Number, 0);
    let has_fallen = code.below(zero, falls);
    let duration = code.select(has_fallen, rises, zero);
    budget.spend(code, duration);
    code.define(&[result], Op::Sub, &[rises, falls]);
}

/// With the spare copy's rises r, and a goal g of its falls and the value, a write takes 1 + g, then 2g - r if g is the
/// greater and else 2r, and then the time to switch. All of that must be in time if the cell is shared.
pub(super) fn set(code: &mut Cursor<'_>, cell: Value, value: Value, budget: Budget, is_shared: bool) {
    use CellField::*;
    let fields = [Rises, Falls, SpareRises, SpareFalls, Switch];
    let [old_rises, old_falls, rises, falls, switch] = fields.map(|field| read(code, cell, field));
    let [zero, second] = [0, SECOND].map(|nanos| code.constant(Type::Number, nanos));
    let goal = code.arithmetic(Op::Add, &[falls, value]);
    code.guard_below(goal, u128::from(CELL_LIMIT) * SECOND);
    let has_risen = code.below(rises, goal);
    let (new_rises, saved) = (code.select(has_risen, goal, rises), code.select(has_risen, rises, zero));
    let advancing = code.arithmetic(Op::Sub, &[new_rises, saved]);
    for duration in [second, goal, new_rises, advancing, switch] {
        budget.spend(code, duration);
    }
    if is_shared {
        budget.guard_in_time(code);
    }
    let (new_falls, new_switch) =
        (code.arithmetic(Op::Sub, &[new_rises, value]), code.arithmetic(Op::Sub, &[second, switch]));
    let numbers = [new_rises, new_falls, old_rises, old_falls, new_switch];
    let words = numbers.map(|number| code.value(Type::Word, Op::ToWord(Unit::Seconds), &[number]));
    // The guards above bound them all, and nothing may give up between the writes.
    for (field, word) in fields.into_iter().zip(words) {
        let place = code.value(Type::Box, Op::Field(field), &[cell]);
        code.effect(Op::WriteWord(Unit::Seconds), &[place, word]);
    }
}

fn read(code: &mut Cursor<'_>, cell: Value, field: CellField) -> Value {
    let place = code.value(Type::Box, Op::Field(field), &[cell]);
    let word = code.value(Type::Word, Op::ReadWord(Unit::Seconds), &[place]);
    code.guard_below(word, CELL_LIMIT.into());
    code.value(Type::Number, Op::ToNumber(Unit::Seconds), &[word])
}
