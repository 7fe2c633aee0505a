//! Moves a loop that only calculates into a function of its own, so that it can be collapsed although the code
//! around it does I/O or shares watches.
//!
//! ```text
//!     n = key                         n = key
//! b1(x): ...                  =>      way, x = call Main.loop(now, n, 0)
//!     turn -> b1(y)                   out x
//! b2: out x
//! ```
//!
//! The call runs the same blocks in the same task. What the loop uses goes in as arguments, and what it leaves comes
//! back as results, with the number of the exit that it took.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{
    Block, BlockId, Edge, Exit, ExitKind, FuncId, Function, Graph, Local, Op, Site, Type, Value,
};

use crate::analysis::definitions;
use crate::analysis::loops::Loop;
use crate::edit::ssa::promote_locals;
use crate::edit::{demote, keep, rewrite};
use crate::runtime::SECOND;

/// A function that is ready to have a loop replaced by a call.
pub(crate) struct Outline {
    host: Function,
    header: BlockId,
    /// The values from before the loop that it uses.
    inputs: Vec<Value>,
    /// The locals that carry its values to the code after it.
    outputs: Vec<Local>,
    /// Where each way out leads. The call's first result counts which was taken.
    exits: Vec<BlockId>,
}

impl Outline {
    /// Also gives the loop as a function. Gives nothing unless only numbers come out of it, and no watch goes in.
    pub(crate) fn of(function: &Function, found: &Loop) -> Option<(Self, Function)> {
        let defined: FxHashSet<_> = found.blocks.iter().flat_map(|&id| function.blocks[id].definitions()).collect();
        let used = found.blocks.iter().flat_map(|&id| function.blocks[id].uses());
        let inputs: BTreeSet<_> = used.filter(|value| !defined.contains(value)).collect();
        let mut entering = inputs.iter().chain(&function.blocks[found.header].params);
        // The tasks of a fork must go on sharing their join.
        let joins_outside = |exit: &Exit| exit.kind == ExitKind::EndTask && !found.contains(exit.edges[0].to);
        if found.has_side_entry(&Graph::of(function))
            || found.blocks.iter().any(|&id| joins_outside(&function.blocks[id].exit))
            || entering.any(|&value| matches!(function.types[value], Type::Watch | Type::Word))
        {
            return None;
        }

        let (mut host, mut exits) = (function.clone(), Vec::new());
        for &id in &found.blocks {
            for (index, edge) in function.blocks[id].exit.edges.iter().enumerate() {
                if found.contains(edge.to) {
                    continue;
                }
                let landing = host.add_block(&[]);
                host.blocks[id].exit.edges[index] = Edge::new(landing, &[]);
                host.blocks[landing].exit = Exit::jump(edge.to, &edge.args);
                exits.push(landing);
            }
        }
        demote(&mut host, &found.blocks);
        let outside = host.blocks.iter().filter(|&(id, _)| !found.contains(id)).flat_map(|(_, block)| &block.body);
        let outputs: BTreeSet<_> =
            outside.filter_map(|inst| if let Op::Get(local) = inst.op { Some(local) } else { None }).collect();
        if exits.is_empty() || outputs.iter().any(|&local| !matches!(host.locals[local], Type::Number | Type::Bool)) {
            return None;
        }
        let mut outline = Self {
            host,
            header: found.header,
            inputs: Vec::from_iter(inputs),
            outputs: Vec::from_iter(outputs),
            exits,
        };
        let body = outline.extract(found);
        Some((outline, body))
    }

    /// The loop takes the clock, the inputs and its header's parameters. Constants are no inputs, but are copied.
    fn extract(&mut self, found: &Loop) -> Function {
        let mut body = self.host.clone();
        body.name.push_str(".loop");
        body.results = [Type::Number].into_iter().chain(self.outputs.iter().map(|&local| body.locals[local])).collect();
        body.blocks[Function::ENTRY] = Block::default();
        let definitions = definitions(&self.host);
        let mut code = body.at(Function::ENTRY);
        for input in std::mem::take(&mut self.inputs) {
            match definitions[input] {
                Some((op @ (Op::Const(_) | Op::Global(_)), _)) => code.define(&[input], op, &[]),
                _ => self.inputs.push(input),
            }
        }

        // Values from outside may be moments, but a pure function has a clock of its own. This is the difference.
        let (clock, now) = (code.function.types.push(Type::Number), code.value(Type::Number, Op::Now, &[]));
        let shift = code.arithmetic(Op::Sub, &[clock, now]);
        let first: Vec<_> =
            self.host.blocks[self.header].params.iter().map(|&param| body.types.push(self.host.types[param])).collect();
        body.blocks[Function::ENTRY].params = [&[clock], &self.inputs[..], &first].concat().into();
        body.blocks[Function::ENTRY].exit = Exit::jump(self.header, &first);
        for &block in &found.blocks {
            rewrite(&mut body, block, |code, mut inst| {
                if inst.op == Op::Now {
                    let own = code.value(Type::Number, Op::Now, &[]);
                    return code.define(&inst.results, Op::Add, &[own, shift]);
                }
                if let Op::SleepUntil(_) = inst.op {
                    inst.args[0] = code.arithmetic(Op::Sub, &[inst.args[0], shift]);
                }
                keep(code, inst);
            });
        }

        for (number, &exit) in (0..).zip(&self.exits) {
            body.blocks[exit] = Block::default();
            let mut code = body.at(exit);
            let mut results = vec![code.constant(Type::Number, number * SECOND)];
            results.extend(self.outputs.iter().map(|&local| code.get(local)));
            code.exit(Exit::returning(&results));
        }
        promote_locals(&mut body);
        body
    }

    /// The function, with a call of `callee` in the loop's place.
    pub(crate) fn call(mut self, callee: FuncId) -> Function {
        self.host.blocks[self.header].body.clear();
        let params = self.host.blocks[self.header].params.clone();
        let taken = self.host.types.push(Type::Number);
        let results: Vec<_> = self.outputs.iter().map(|&local| self.host.types.push(self.host.locals[local])).collect();
        let mut code = self.host.at(self.header);
        let now = code.value(Type::Number, Op::Now, &[]);
        let args = [&[now], &self.inputs[..], &params].concat();
        code.define(&[&[taken], &results[..]].concat(), Op::Call(callee, Site::Caller), &args);
        for (&local, result) in self.outputs.iter().zip(results) {
            code.effect(Op::Set(local), &[result]);
        }
        for (next, &exit) in (1..).zip(&self.exits[..self.exits.len() - 1]) {
            let next = code.constant(Type::Number, next * SECOND);
            let is_taken = code.below(taken, next);
            code.continue_if(is_taken, false, exit);
        }
        code.exit(Exit::jump(self.exits[self.exits.len() - 1], &[]));
        promote_locals(&mut self.host);
        self.host
    }
}
