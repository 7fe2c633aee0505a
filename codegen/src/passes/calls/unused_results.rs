//! Gives a function whose result a loop ignores a twin that returns nothing of interest.
//!
//! A helper often ends with `return stop w`. That reading differs from turn to turn, which would keep the loop
//! from being skipped although nothing looks at it. In the twin it is dead code.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{Block, ExitKind, FuncId, Function, Module, Op, Type};

use crate::analysis::loops::repeated_blocks;
use crate::passes::simplify::tidy::remove_dead_code;

pub(crate) fn drop_unused_results(module: &mut Module) -> bool {
    let order = module.callees_first();
    let (mut reading, mut telling) = (EntitySet::new(), EntitySet::new());
    for &id in &order {
        let function = &mut module.functions[id];
        remove_dead_code(function);
        if function.insts().any(|inst| inst.op == Op::Time) || function.callees().any(|id| reading.contains(id)) {
            reading.insert(id);
            telling.extend(gives_varying_number(function).then_some(id));
        }
    }
    let mut twins = SecondaryMap::<FuncId, Option<FuncId>>::new();
    let mut repeated = EntitySet::new();
    for &original in order.iter().rev() {
        for id in [Some(original), twins[original]].into_iter().flatten() {
            let function = &module.functions[id];
            let in_loops = repeated_blocks(function);
            let used: FxHashSet<_> = function.blocks.values().flat_map(Block::uses).collect();
            let mut calls = Vec::new();
            for (block, body) in function.blocks.iter().filter(|(at, _)| repeated.contains(id) || in_loops.contains(at))
            {
                for (index, inst) in body.body.iter().enumerate() {
                    let Op::Call(callee, site) = inst.op else { continue };
                    let ignores = telling.contains(callee) && !used.contains(&inst.result());
                    calls.push((block, index, callee, site, ignores));
                }
            }
            for (block, index, mut callee, site, ignores) in calls {
                if ignores {
                    let twin =
                        twins[callee].unwrap_or_else(|| module.functions.push(twin_of(&module.functions[callee])));
                    callee = *twins[callee].insert(twin);
                    module.functions[id].blocks[block].body[index].op = Op::Call(callee, site);
                }
                repeated.insert(callee);
            }
        }
    }
    twins.values().any(Option::is_some)
}

fn gives_varying_number(function: &Function) -> bool {
    let is_constant =
        |block: &Block, value| block.body.iter().any(|inst| matches!(inst.op, Op::Const(_)) && inst.result() == value);
    let mut returns = function.blocks.values().filter(|block| block.exit.kind == ExitKind::Return);
    matches!(function.results[..], [Type::Number | Type::Any])
        && returns.any(|block| !is_constant(block, block.exit.args[0]))
}

fn twin_of(original: &Function) -> Function {
    let mut twin = original.clone();
    for block in twin.blocks.keys() {
        if twin.blocks[block].exit.kind == ExitKind::Return {
            twin.blocks[block].exit.args[0] = twin.at(block).constant(original.results[0], 0);
        }
    }
    remove_dead_code(&mut twin);
    twin
}
