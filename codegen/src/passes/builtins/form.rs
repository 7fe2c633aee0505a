//! The means of writing a native form.

use cranelift_entity::PrimaryMap;
use stopwatch_frontend::fault::Fault;
use stopwatch_frontend::ir::{
    Cursor, Exit, ExitKind, FaultId, FuncId, Function, Module, Op, Routine, Site, Tag, Type, Value, Values,
};

use crate::Error;
use crate::passes::SECOND;

/// A function's new body, as it is being written.
pub(super) struct Form<'a> {
    pub(super) code: Cursor<'a>,
    /// The body that its text gave.
    pub(super) text: &'a Function,
    faults: &'a mut PrimaryMap<FaultId, Fault>,
}

impl Form<'_> {
    pub(super) fn replace(
        module: &mut Module,
        id: FuncId,
        write: fn(&mut Form<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let text = &module.functions[id];
        let mut function =
            Function::new(text.name.clone(), text.span, &text.types_of(text.params()), text.results.clone());
        write(&mut Form { code: function.at(Function::ENTRY), text, faults: &mut module.faults })?;
        module.functions[id] = function;
        Ok(())
    }

    pub(super) fn params<const N: usize>(&self) -> Result<[Value; N], Error> {
        let params = self.code.function.params();
        params.try_into().map_err(|_| Error::internal(format!("`{}` takes {} values", self.text.name, params.len())))
    }

    pub(super) fn seconds(&mut self, seconds: u128) -> Value {
        self.code.constant(Type::Number, seconds * SECOND)
    }

    pub(super) fn select(&mut self, condition: Value, yes: Value, no: Value) -> Value {
        self.code.arithmetic(Op::Select, &[condition, yes, no])
    }

    pub(super) fn is_true(&mut self, number: Value) -> Value {
        let zero = self.seconds(0);
        self.code.below(zero, number)
    }

    pub(super) fn sleep(&mut self, duration: Value) {
        self.code.effect(Op::Sleep(Site::Caller), &[duration]);
    }

    pub(super) fn routine(&mut self, routine: Routine, args: &[Value]) -> Values {
        let results: Values = routine.signature().1.iter().map(|&ty| self.code.function.types.push(ty)).collect();
        self.code.define(&results, Op::Routine(routine, Site::Caller), args);
        results
    }

    /// Goes on if `condition` is as expected. Otherwise faults as the text does by reading `variable`.
    pub(super) fn fault_unless(&mut self, condition: Value, expected: bool, variable: &str) {
        let fault = Fault::of_prelude(variable);
        let known = self.faults.iter().find(|(_, other)| **other == fault).map(|(id, _)| id);
        let id = known.unwrap_or_else(|| self.faults.push(fault));
        let failed = self.code.function.add_block(&[]);
        self.code.function.blocks[failed].exit = Exit::dead_end(ExitKind::Fault(id, Site::Caller));
        self.code.continue_if(condition, expected, failed);
    }

    /// Returns a value. Where the flow check could not rule out other kinds, a number goes back in a union.
    pub(super) fn give(&mut self, mut value: Value) -> Result<(), Error> {
        match (self.code.function.types[value], self.code.function.results[0]) {
            (Type::Number, Type::Any) => value = self.code.value(Type::Any, Op::Wrap(Tag::NUMBER), &[value]),
            (own, wanted) if own == wanted => {}
            (own, wanted) => return Err(Error::internal(format!("`{}` gives {own}, not {wanted}", self.text.name))),
        }
        self.code.exit(Exit::returning(&[value]));
        Ok(())
    }

    /// Returns 1 if `condition` is as expected, and otherwise 0.
    pub(super) fn give_truth(&mut self, condition: Value, expected: bool) -> Result<(), Error> {
        let (yes, no) = (self.seconds(expected.into()), self.seconds((!expected).into()));
        let truth = self.select(condition, yes, no);
        self.give(truth)
    }
}
