//! The native forms of `boxes.sw` and `cells.sw`. Only these see the objects that stand for the text's closures.

use stopwatch_frontend::ir::{Op, Placement, Routine, Site, Type, Value};

use super::body::Body;
use crate::runtime::SECOND;
use crate::{Error, Timing};

fn new_box(body: &mut Body<'_>, value: Value) -> Value {
    let place = body.code.value(Type::Box, Op::NewBox(Placement::Heap), &[]);
    body.code.effect(Op::Write, &[place, value]);
    body.cast(Type::Closure, place)
}

pub(super) fn new_variable(body: &mut Body<'_>) -> Result<(), Error> {
    let [value] = body.params()?;
    let variable = new_box(body, value);
    body.give(variable)
}

pub(super) fn read(body: &mut Body<'_>) -> Result<(), Error> {
    let [place] = body.params()?.map(|variable| body.cast(Type::Box, variable));
    let value = body.code.value(Type::Number, Op::Read, &[place]);
    body.give(value)
}

pub(super) fn write(body: &mut Body<'_>) -> Result<(), Error> {
    let [variable, value] = body.params()?;
    let place = body.cast(Type::Box, variable);
    body.code.effect(Op::Write, &[place, value]);
    body.give(value)
}

pub(super) fn new_table(body: &mut Body<'_>) -> Result<(), Error> {
    let [size] = body.params()?;
    let length = body.code.value(Type::Word, Op::Ceiling, &[size]);
    let table = body.routine(Routine::NewTable, &[length])[0];
    let table = body.cast(Type::Closure, table);
    body.give(table)
}

pub(super) fn element(body: &mut Body<'_>) -> Result<(), Error> {
    let [table, index] = body.params()?;
    let (table, index) = (body.cast(Type::Table, table), body.code.value(Type::Word, Op::Ceiling, &[index]));
    let length = body.code.value(Type::Word, Op::Length, &[table]);
    let within = body.code.below(index, length);
    body.fault_unless(within, true, "index_beyond_the_end_of_the_array");
    let place = body.code.value(Type::Box, Op::Element, &[table, index]);
    let variable = body.cast(Type::Closure, place);
    body.give(variable)
}

/// The cell stands for both of the closures that the text pairs. One that takes no time is a box.
pub(super) fn cell(body: &mut Body<'_>) -> Result<(), Error> {
    let ([value], pair) = (body.params()?, body.last_callee_taking(&[Type::Closure; 2])?);
    body.sleep(|code| {
        let second = code.constant(Type::Number, SECOND);
        code.arithmetic(Op::Add, &[value, second])
    });
    let cell = if body.timing == Timing::Timed {
        let cell = body.code.value(Type::Cell, Op::NewCell(Placement::Heap), &[value]);
        body.cast(Type::Closure, cell)
    } else {
        new_box(body, value)
    };
    let both = body.code.value(Type::Closure, Op::Call(pair, Site::Caller), &[cell, cell]);
    body.give(both)
}

pub(super) fn get_cell(body: &mut Body<'_>) -> Result<(), Error> {
    if body.timing == Timing::Untimed {
        return read(body);
    }
    let [cell] = body.params()?.map(|cell| body.cast(Type::Cell, cell));
    let value = body.routine(Routine::GetCell, &[cell])[0];
    body.give(value)
}

pub(super) fn set_cell(body: &mut Body<'_>) -> Result<(), Error> {
    if body.timing == Timing::Untimed {
        return write(body);
    }
    let [cell, value] = body.params()?;
    let cell = body.cast(Type::Cell, cell);
    body.routine(Routine::SetCell, &[cell, value]);
    body.give(value)
}
