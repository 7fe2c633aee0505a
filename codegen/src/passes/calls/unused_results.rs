//! Gives a function whose result a loop ignores a twin that returns nothing of interest.
//!
//! ```text
//! stop w                      =>      stop w
//! t = time w                          return (const 0)
//! return t
//! ```
//!
//! A helper often ends with `return stop w`. That reading differs from turn to turn, which would keep the loop
//! from being skipped although nothing looks at it. The twin has every effect of the original, and only calls whose
//! result has no use go to it.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;
use stopwatch_frontend::ir::{Block, ExitKind, FuncId, Function, Module, Op, Type};

use crate::analysis::loops::repeated_blocks;
use crate::passes::simplify::tidy::remove_dead_code;

pub(crate) fn drop_unused_results(module: &mut Module) -> bool {
    let order = module.callees_first();
    for &id in &order {
        remove_dead_code(&mut module.functions[id]);
    }
    let giving_readings = giving_readings(module, &order);
    let mut twins = SecondaryMap::<FuncId, Option<FuncId>>::new();
    let mut repeated = EntitySet::new();
    // Callers first, so that a function's twin is there when its own calls are looked at.
    for &original in order.iter().rev() {
        for id in [Some(original), twins[original]].into_iter().flatten() {
            let in_loops = repeated_blocks(&module.functions[id]);
            let used: FxHashSet<_> = module.functions[id].blocks.values().flat_map(Block::uses).collect();
            for block in module.functions[id].blocks.keys() {
                if !repeated.contains(id) && !in_loops.contains(&block) {
                    continue;
                }
                for index in 0..module.functions[id].blocks[block].body.len() {
                    let inst = &module.functions[id].blocks[block].body[index];
                    let Op::Call(mut callee, site) = inst.op else { continue };
                    if giving_readings.contains(callee) && !used.contains(&inst.result()) {
                        callee = *twins[callee]
                            .get_or_insert_with(|| module.functions.push(twin_of(&module.functions[callee])));
                        module.functions[id].blocks[block].body[index].op = Op::Call(callee, site);
                    }
                    repeated.insert(callee);
                }
            }
        }
    }
    twins.values().any(Option::is_some)
}

/// The functions whose result may come from the reading of a watch.
fn giving_readings(module: &Module, callees_first: &[FuncId]) -> EntitySet<FuncId> {
    let (mut reading, mut giving) = (EntitySet::new(), EntitySet::new());
    for &id in callees_first {
        let function = &module.functions[id];
        if function.insts().any(|inst| inst.op == Op::Time) || function.callees().any(|id| reading.contains(id)) {
            reading.insert(id);
            if gives_varying_number(function) {
                giving.insert(id);
            }
        }
    }
    giving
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
