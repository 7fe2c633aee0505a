//! The means of writing a native form.

use cranelift_entity::PrimaryMap;
use stopwatch_frontend::fault::Fault;
use stopwatch_frontend::ir::{
    Cursor, Exit, FaultId, FuncId, Function, Module, Op, Routine, Site, Tag, Type, Value, Values,
};
use stopwatch_frontend::number::Number;

use crate::runtime::SECOND;
use crate::{Error, Timing};

/// A function's new body, as it is being written.
pub(super) struct Body<'a> {
    pub(super) code: Cursor<'a>,
    /// The body that its text gave.
    pub(super) text: &'a Function,
    pub(super) timing: Timing,
    faults: &'a mut PrimaryMap<FaultId, Fault>,
}

impl Body<'_> {
    pub(super) fn replace(
        module: &mut Module,
        id: FuncId,
        timing: Timing,
        write: fn(&mut Body<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let text = &module.functions[id];
        let mut function =
            Function::new(text.name.clone(), text.span, &text.types_of(text.params()), text.results.clone());
        write(&mut Body { code: function.at(Function::ENTRY), text, timing, faults: &mut module.faults })?;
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

    pub(super) fn is_true(&mut self, number: Value) -> Value {
        let zero = self.seconds(0);
        self.code.below(zero, number)
    }

    /// Takes as long as the text does, in a timed run.
    pub(super) fn sleep(&mut self, duration: impl FnOnce(&mut Cursor<'_>) -> Value) {
        if self.timing == Timing::Timed {
            let duration = duration(&mut self.code);
            self.code.effect(Op::Sleep(Site::Caller), &[duration]);
        }
    }

    /// Returns a result that may be too large. In a timed run, the clock would have run out before.
    pub(super) fn give_checked(&mut self, result: Value) -> Result<(), Error> {
        self.check_size(result);
        self.give(result)
    }

    pub(super) fn check_size(&mut self, result: Value) {
        if self.timing == Timing::Untimed {
            let limit = self.code.constant(Type::Number, Number::NANOS_LIMIT);
            let is_number = self.code.below(result, limit);
            self.fault_unless(is_number, true, "result_of_1e29_or_more");
        }
    }

    pub(super) fn cast(&mut self, ty: Type, value: Value) -> Value {
        self.code.value(ty, Op::Cast, &[value])
    }

    /// The function that the text's last call with arguments of these types calls.
    pub(super) fn last_callee_taking(&self, types: &[Type]) -> Result<FuncId, Error> {
        let calls =
            self.text.insts().filter(|inst| self.text.types_of(&inst.args) == types && inst.op.callee().is_some());
        let last = calls.max_by_key(|call| call.span.start).and_then(|call| call.op.callee());
        last.ok_or_else(|| Error::internal(format!("`{}` lacks a call that its native form needs", self.text.name)))
    }

    pub(super) fn routine(&mut self, routine: Routine, args: &[Value]) -> Values {
        let results: Values = routine.signature().1.iter().map(|&ty| self.code.function.types.push(ty)).collect();
        self.code.define(&results, Op::Routine(routine, Site::Caller), args);
        results
    }

    /// Goes on if `condition` is as expected. Otherwise faults as the text does by reading `variable`.
    pub(super) fn fault_unless(&mut self, condition: Value, expected: bool, variable: &str) {
        let fault = self.fault(Fault::of_prelude(variable));
        self.code.effect(Op::Check(expected, fault, Site::Caller), &[condition]);
    }

    pub(super) fn fault(&mut self, fault: Fault) -> FaultId {
        let known = self.faults.iter().find(|(_, other)| **other == fault).map(|(id, _)| id);
        known.unwrap_or_else(|| self.faults.push(fault))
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
        let truth = self.code.select(condition, yes, no);
        self.give(truth)
    }
}
