//! The contracts of boxes and arrays, which take no time.
//!
//! A box and an array stay the closures that the text makes, so that they can be called like any function. What they
//! capture is a place in a [`Row`] of numbers, where the text has a log or a tree of logs.

use std::rc::Rc;

use stopwatch_frontend::Program;
use stopwatch_frontend::fault::Fault;
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{ExpressionKind, FunctionId, StatementKind};
use stopwatch_rtlib::time::Time;

use super::{Contract, count};
use crate::machine::{Machine, Progress};
use crate::memory::{Value, Variable};
use crate::row::Row;
use crate::{End, Event};

#[derive(Clone, Copy)]
pub(super) enum BoxContract {
    NewBox,
    NewArray,
    /// A call of an array.
    Index,
    Get,
    Set,
    /// The two halves of a box, for a program that takes it apart as a pair.
    Read,
    Write,
}

/// The function literals that every box and every array are closures of.
#[derive(Clone, Copy)]
pub(super) struct Literals {
    of_box: FunctionId,
    of_array: FunctionId,
}

/// All of them or none, since they share a representation.
pub(super) fn contracts(program: &Program) -> Option<[(FunctionId, Contract); 7]> {
    let named = |name| program.prelude_function(name);
    let returned_by = |name| match &program.tree().functions[named(name)?].body.statements.last()?.kind {
        StatementKind::Return(Some(value)) if let ExpressionKind::Function(literal) = value.kind => Some(literal),
        _ => None,
    };
    let literals = Literals { of_box: returned_by("_box_of")?, of_array: returned_by("array")? };
    let contracts = [
        (named("box")?, BoxContract::NewBox),
        (named("array")?, BoxContract::NewArray),
        (literals.of_array, BoxContract::Index),
        (named("get")?, BoxContract::Get),
        (named("set")?, BoxContract::Set),
        (named("_read")?, BoxContract::Read),
        (named("_write")?, BoxContract::Write),
    ];
    Some(contracts.map(|(function, contract)| (function, Contract::Box(contract, literals))))
}

impl Machine<'_, '_> {
    /// As [`Self::call_by_contract`].
    pub(super) fn use_box(
        &mut self,
        contract: BoxContract,
        literals: Literals,
        first: usize,
        span: Span,
    ) -> Progress<bool> {
        let result = match (contract, &self.tasks.running.values[first - 1..]) {
            (BoxContract::NewBox, &[_, Value::Number(value)]) => {
                let row = self.memory.rows.make_single(value);
                self.tell(Event::MakesBox { boxes: row.id, value: Some(value), span });
                self.enclose(literals.of_box, row, 0)
            }
            (BoxContract::NewArray, &[_, Value::Number(size)]) => {
                let row = self.make_array(count(size.0))?;
                self.tell(Event::MakesBox { boxes: row.id, value: None, span });
                self.enclose(literals.of_array, row, 0)
            }
            (BoxContract::Index, [array, Value::Number(index)]) if let Some((row, _)) = array.element() => {
                let Some(index) = usize::try_from(count(index.0)).ok().filter(|&index| index < row.len()) else {
                    return Err(self.fault(Fault::of_prelude("index_beyond_the_end_of_the_array"), span));
                };
                self.enclose(literals.of_box, Rc::clone(row), index)
            }
            (BoxContract::Get, [_, held]) if let Some((row, index)) = Self::inside_box(held, literals) => {
                Value::Number(row.get(index))
            }
            (BoxContract::Set, [_, held, Value::Number(value)])
                if let Some((row, index)) = Self::inside_box(held, literals) =>
            {
                self.store(Rc::clone(row), index, *value, span)
            }
            (BoxContract::Read, [_, Value::Element(row, index)]) => Value::Number(row.get(*index)),
            (BoxContract::Write, [_, Value::Element(row, index), Value::Number(value)]) => {
                self.store(Rc::clone(row), *index, *value, span)
            }
            _ => return Ok(false),
        };
        self.task().values.truncate(first - 1);
        self.push(result);
        self.tell(Event::Returns);
        Ok(true)
    }

    fn inside_box(value: &Value, literals: Literals) -> Option<(&Rc<Row>, usize)> {
        let is_box = matches!(value, Value::Function(closure) if closure.function == literals.of_box);
        value.element().filter(|_| is_box)
    }

    fn enclose(&mut self, function: FunctionId, row: Rc<Row>, index: usize) -> Value {
        let captures = Box::new([Variable::Assigned(Value::Element(row, index))]);
        Value::Function(self.memory.make_closure(function, captures))
    }

    fn store(&mut self, row: Rc<Row>, index: usize, value: Time, span: Span) -> Value {
        row.set(index, value);
        self.tell(Event::SetsBox { boxes: row.id, index, value, span: self.user_place(span) });
        Value::Number(value)
    }

    fn make_array(&mut self, size: u128) -> Progress<Rc<Row>> {
        let size = usize::try_from(size).map_err(|_| End::OutOfMemory)?;
        if self.memory.charge(size) {
            self.collect_garbage()?;
        }
        Ok(self.memory.rows.make_array(size).ok_or(End::OutOfMemory)?)
    }
}
