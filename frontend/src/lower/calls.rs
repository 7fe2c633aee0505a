//! Calls. Each is direct; where an operand has several types, tests of its tag choose the copy.

use std::rc::Rc;

use super::{Lowered, Lowerer, Typed, function_of, representation, site, tag_of};
use crate::fault::Fault;
use crate::flow::TypeId;
use crate::ir::{BlockId, Exit, Op, Type};
use crate::source::Span;

impl Lowerer<'_, '_> {
    /// `operands` are the callee and then the arguments.
    pub(super) fn call(&mut self, operands: &[Typed], span: Span) -> Lowered<Typed> {
        let mut returns = Vec::new();
        // Blocks that are reached with the first few operands' types known.
        let mut pending = vec![(self.code.block, Vec::new())];
        while let Some((block, mut known)) = pending.pop() {
            self.code.block = block;
            if let Some(fault) = known.first().and_then(|&callee| self.refusal(callee, operands.len() - 1)) {
                let _ = self.fault::<()>(fault, span);
            } else if let Some(next) = operands.get(known.len()) {
                let Some((&last, others)) = next.types.split_last() else { continue };
                for &ty in others {
                    let chosen = self.code.function.add_block(&[]);
                    let matches = self.code.value(Type::Bool, Op::Is(tag_of(ty)), &[next.value]);
                    self.code.continue_if(matches, false, chosen);
                    pending.push((chosen, [&known[..], &[ty]].concat()));
                }
                known.push(last);
                pending.push((self.code.block, known));
            } else if let Ok(result) = self.direct_call(operands, &known, span) {
                returns.push((self.code.block, result));
            }
        }
        self.merge(returns)
    }

    fn refusal(&self, callee: TypeId, arguments: usize) -> Option<Fault> {
        let Some(closure) = self.flow.closure(callee) else { return Some(Fault::NotCallable(callee.kind())) };
        let parameters = self.tree.functions[closure.function].parameters.len();
        (parameters != arguments).then_some(Fault::Arity { parameters, arguments })
    }

    fn direct_call(&mut self, operands: &[Typed], known: &[TypeId], span: Span) -> Lowered<Typed> {
        let (Some(target), Some(closure)) = (self.flow.target(known), self.flow.closure(known[0])) else {
            return self.unreachable();
        };
        let holds_nothing = self.names.captures[closure.function].is_empty() && !self.tree.is_text(closure.function);
        let without_callee = usize::from(holds_nothing);
        let args = operands.iter().zip(known).skip(without_callee).map(|(operand, &ty)| self.unwrap(operand, ty));
        let args: Vec<_> = args.collect();
        let types = self.types(self.flow.copies[target].result);
        let value = self.code.value(representation(&types), Op::Call(function_of(target), site(span)), &args);
        if types.is_empty() { self.unreachable() } else { Ok(Typed { value, types }) }
    }

    /// Joins the blocks in which the copies have returned.
    fn merge(&mut self, mut returns: Vec<(BlockId, Typed)>) -> Lowered<Typed> {
        if returns.len() <= 1 {
            let (block, result) = returns.pop().ok_or(super::Diverges)?;
            self.code.block = block;
            return Ok(result);
        }
        let mut types: Vec<_> = returns.iter().flat_map(|(_, result)| result.types.iter().copied()).collect();
        types.sort();
        types.dedup();
        let place = representation(&types);
        let join = self.code.function.add_block(&[place]);
        for (block, result) in returns {
            self.code.block = block;
            let value = self.widen(&result, place);
            self.code.exit(Exit::jump(join, &[value]));
        }
        self.code.block = join;
        Ok(Typed { value: self.code.function.blocks[join].params[0], types: Rc::from(types) })
    }
}
