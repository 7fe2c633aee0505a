//! Declaring, reading, assigning and capturing variables.

use std::rc::Rc;

use super::storage::Storage;
use super::{Lowered, Lowerer, Typed, representation};
use crate::fault::Fault;
use crate::flow::TypeId;
use crate::ir::{Op, Placement, Type, Value};
use crate::names::VariableId;
use crate::source::Span;
use crate::syntax::{Block, Expression, FunctionId, NameId};

impl Lowerer<'_, '_> {
    pub(super) fn declare(&mut self, block: &Block) {
        for &variable in &self.names.locals[block.id] {
            if matches!(self.shared.storage[variable], Storage::Memory) {
                self.bound.insert(variable, self.code.value(Type::Variable, Op::NewVariable(Placement::Heap), &[]));
            }
        }
    }

    pub(super) fn read(&mut self, variable: VariableId, span: Span) -> Lowered<Typed> {
        let types = self.types_of(variable);
        let value = match self.shared.storage[variable] {
            Storage::Constant(_, literal) => return self.expression(literal),
            _ if types.is_empty() => return self.fault(Fault::Unassigned(self.name_of(variable)), span),
            Storage::Parameter | Storage::Value => self.place_of(variable)?,
            Storage::Memory => {
                let place = self.checked_variable(variable, true, Fault::Unassigned, span)?;
                self.code.value(representation(&types), Op::Load, &[place])
            }
        };
        Ok(Typed { value, types })
    }

    pub(super) fn assign(&mut self, name: NameId, expression: &Expression) -> Lowered<()> {
        let Some(variable) = self.names.bindings[name] else { return self.unreachable() };
        let storage = self.shared.storage[variable];
        if matches!(storage, Storage::Constant(first, _) if first == name) {
            return Ok(());
        }
        let typed = self.expression(expression)?;
        let span = self.tree.names[name].span;
        let place = representation(&self.types_of(variable));
        let value = self.widen(&typed, place);
        match storage {
            Storage::Constant(..) | Storage::Parameter => {
                self.fault(Fault::AssignedTwice(self.name_of(variable)), span)?
            }
            Storage::Value => _ = self.bound.insert(variable, value),
            Storage::Memory => {
                let place = self.checked_variable(variable, false, Fault::AssignedTwice, span)?;
                self.code.effect(Op::Store, &[place, value]);
            }
        }
        Ok(())
    }

    pub(super) fn closure(&mut self, function: FunctionId) -> Lowered<Typed> {
        let Some(ty) = self.flow.literal_type(self.names, function, self.copy) else { return self.unreachable() };
        let captures = self.names.captures[function].iter().map(|&variable| self.place_of(variable));
        let captures = captures.collect::<Lowered<Vec<_>>>()?;
        let op = if captures.is_empty() { Op::Const(0) } else { Op::NewClosure(Placement::Heap) };
        Ok(Typed::exactly(self.code.value(Type::Closure, op, &captures), ty))
    }

    pub(super) fn unpack_captures(&mut self, function: FunctionId, closure: Value) {
        for (index, &variable) in (0..).zip(&self.names.captures[function]) {
            let ty = match self.shared.storage[variable] {
                Storage::Memory => Type::Variable,
                _ => representation(&self.types_of(variable)),
            };
            self.bound.insert(variable, self.code.value(ty, Op::Capture(index), &[closure]));
        }
    }

    /// A variable's place, after a check that it has its value, or has none.
    fn checked_variable(
        &mut self,
        variable: VariableId,
        set: bool,
        fault: fn(String) -> Fault,
        span: Span,
    ) -> Lowered<Value> {
        let place = self.place_of(variable)?;
        let is_set = self.code.value(Type::Bool, Op::IsSet, &[place]);
        let otherwise = self.fault_block(fault(self.name_of(variable)), span);
        self.code.continue_if(is_set, set, otherwise);
        Ok(place)
    }

    /// The value or the place that stands for a variable.
    fn place_of(&mut self, variable: VariableId) -> Lowered<Value> {
        if self.names.variables[variable].owner.is_some() {
            return self.bound.get(&variable).copied().map_or_else(|| self.unreachable(), Ok);
        }
        let name = self.name_of(variable);
        let shared = &mut *self.shared;
        let global = *shared.global_ids.entry(variable).or_insert_with(|| shared.globals.push(name));
        Ok(self.code.value(Type::Variable, Op::Global(global), &[]))
    }

    fn types_of(&mut self, variable: VariableId) -> Rc<[TypeId]> {
        self.flow.variable(self.names, self.copy, variable).map(|set| self.types(set)).unwrap_or_default()
    }

    fn name_of(&self, variable: VariableId) -> String {
        self.tree.names[self.names.variables[variable].name].text.clone()
    }
}
