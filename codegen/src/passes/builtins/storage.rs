//! The native forms of `boxes.sw` and `cells.sw`. Only these see the objects that stand for the text's closures.

use stopwatch_frontend::ir::{Op, Placement, Routine, Site, Type};

use super::form::Form;
use crate::Error;

pub(super) fn new_variable(form: &mut Form<'_>) -> Result<(), Error> {
    let [value] = form.params()?;
    let variable = form.code.value(Type::Closure, Op::NewBox(Placement::Heap), &[value]);
    form.give(variable)
}

pub(super) fn read(form: &mut Form<'_>) -> Result<(), Error> {
    let [variable] = form.params()?;
    let value = form.code.value(Type::Number, Op::Read, &[variable]);
    form.give(value)
}

pub(super) fn write(form: &mut Form<'_>) -> Result<(), Error> {
    let [variable, value] = form.params()?;
    form.code.effect(Op::Write, &[variable, value]);
    form.give(value)
}

pub(super) fn new_table(form: &mut Form<'_>) -> Result<(), Error> {
    let [size] = form.params()?;
    let length = form.code.value(Type::Word, Op::Ceiling, &[size]);
    let table = form.routine(Routine::NewTable, &[length])[0];
    form.give(table)
}

pub(super) fn element(form: &mut Form<'_>) -> Result<(), Error> {
    let [table, index] = form.params()?;
    let index = form.code.value(Type::Word, Op::Ceiling, &[index]);
    let length = form.code.value(Type::Word, Op::Length, &[table]);
    let within = form.code.below(index, length);
    form.fault_unless(within, true, "index_beyond_the_end_of_the_array");
    let variable = form.code.value(Type::Closure, Op::Element, &[table, index]);
    form.give(variable)
}

/// The cell stands for both of the closures that the text pairs.
pub(super) fn cell(form: &mut Form<'_>) -> Result<(), Error> {
    let pairs_closures = |args: &[_]| form.text.types_of(args) == [Type::Closure; 2];
    let pair = form.text.insts().filter(|inst| pairs_closures(&inst.args)).find_map(|inst| inst.op.callee());
    let pair = pair.ok_or_else(|| Error::internal("`cell` makes no pair"))?;
    let ([value], second) = (form.params()?, form.seconds(1));
    let duration = form.code.arithmetic(Op::Add, &[value, second]);
    form.sleep(duration);
    let cell = form.code.value(Type::Closure, Op::NewCell(Placement::Heap), &[value]);
    let both = form.code.value(Type::Closure, Op::Call(pair, Site::Caller), &[cell, cell]);
    form.give(both)
}

pub(super) fn get_cell(form: &mut Form<'_>) -> Result<(), Error> {
    let [cell] = form.params()?;
    let value = form.routine(Routine::GetCell, &[cell])[0];
    form.give(value)
}

pub(super) fn set_cell(form: &mut Form<'_>) -> Result<(), Error> {
    let [cell, value] = form.params()?;
    form.routine(Routine::SetCell, &[cell, value]);
    form.give(value)
}
