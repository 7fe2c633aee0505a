//! Expressions, and the checks on their operands.

use super::{Lowered, Lowerer, Typed, site, tag_of};
use crate::fault::{Fault, Kind};
use crate::flow::TypeId;
use crate::ir::{Op, Placement, Site, Type, Unit, Value};
use crate::source::Span;
use crate::syntax::{Expression, ExpressionKind, Operator};

impl Lowerer<'_, '_> {
    pub(super) fn expression(&mut self, expression: &Expression) -> Lowered<Typed> {
        match &expression.kind {
            ExpressionKind::Number(number) => Ok(self.number(number.nanos())),
            ExpressionKind::Name(name) => match self.names.bindings[*name] {
                Some(variable) => self.read(variable, self.tree.names[*name].span),
                None => self.unreachable(),
            },
            ExpressionKind::Watch => {
                Ok(Typed::exactly(self.code.value(Type::Watch, Op::NewWatch(Placement::Heap), &[]), TypeId::WATCH))
            }
            ExpressionKind::WaitIn => {
                let reader = expression.span.in_prelude().then_some(Site::Caller);
                let key = self.code.value(Type::Word, Op::Key(reader), &[]);
                Ok(Typed::exactly(self.code.value(Type::Number, Op::ToNumber(Unit::Seconds), &[key]), TypeId::NUMBER))
            }
            ExpressionKind::Operation(operator, keyword, operand) => {
                let (operand, result) = self.operation(*operator, *keyword, operand)?;
                let value = result.map_or(operand, |op| self.code.value(Type::Number, op, &[operand]));
                Ok(Typed::exactly(value, TypeId::NUMBER))
            }
            ExpressionKind::Function(function) if self.tree.is_text(*function) => self.text(*function, expression.span),
            ExpressionKind::Function(function) => self.closure(*function),
            ExpressionKind::Call(callee, arguments) => {
                let operands = std::iter::once(&**callee).chain(arguments).map(|operand| self.expression(operand));
                let operands = operands.collect::<Lowered<Vec<_>>>()?;
                self.call(&operands, expression.span)
            }
            ExpressionKind::Group(inner) => self.expression(inner),
            ExpressionKind::Error => self.unreachable(),
        }
    }

    /// An expression whose value nothing uses.
    pub(super) fn effect(&mut self, expression: &Expression) -> Lowered<()> {
        match &expression.ungrouped().kind {
            ExpressionKind::Operation(operator, keyword, operand) => {
                self.operation(*operator, *keyword, operand).map(drop)
            }
            _ => self.expression(expression).map(drop),
        }
    }

    /// Has an operator's effect. Returns its operand and, unless that is its value too, how to get the value.
    ///
    /// After a split, the value is read when the splitter has the turn again. The clock has not moved by
    /// then, so the reading is the same.
    fn operation(&mut self, operator: Operator, keyword: Span, operand: &Expression) -> Lowered<(Value, Option<Op>)> {
        let typed = self.expression(operand)?;
        let takes_number = matches!(operator, Operator::Sleep | Operator::Out);
        let expected = if takes_number { TypeId::NUMBER } else { TypeId::WATCH };
        let value = self.operand(&typed, expected, operator.keyword(), keyword)?;
        match operator {
            Operator::Start => self.code.effect(Op::Start, &[value]),
            Operator::Stop => self.code.effect(Op::Stop, &[value]),
            Operator::Split => self.code.effect(Op::Split, &[value]),
            Operator::Time => {}
            Operator::Sleep => {
                let now = self.code.value(Type::Number, Op::Now, &[]);
                let deadline = self.code.arithmetic(Op::Add, &[now, value]);
                self.code.effect(Op::SleepUntil(site(keyword)), &[deadline]);
            }
            Operator::Out => {
                let code = self.code.value(Type::Word, Op::ToWord(Unit::Seconds), &[value]);
                self.code.effect(Op::Out, &[code]);
            }
        }
        Ok((value, (!takes_number).then_some(Op::Time)))
    }

    /// Goes on if a value is a number or a watch, as expected, and otherwise faults with the kind it has.
    pub(super) fn operand(
        &mut self,
        typed: &Typed,
        ty: TypeId,
        operator: &'static str,
        keyword: Span,
    ) -> Lowered<Value> {
        if *typed.types == [ty] {
            return Ok(typed.value);
        }
        let fault = |found| Fault::Operand { operator, expected: ty.kind(), found };
        let other = if ty == TypeId::NUMBER { TypeId::WATCH } else { TypeId::NUMBER };
        let can_be_function = typed.types.iter().any(|member| member.kind() == Kind::Function);
        if can_be_function && typed.types.contains(&other) {
            let is_other = self.code.value(Type::Bool, Op::Is(tag_of(other)), &[typed.value]);
            let wrong = self.fault_block(fault(other.kind()), keyword);
            self.code.continue_if(is_other, false, wrong);
        }
        let wrong = self.fault_block(fault(if can_be_function { Kind::Function } else { other.kind() }), keyword);
        self.narrow_to(typed, ty, wrong)
    }
}
