//! Passes zero for each argument that the callee ignores, so that what computed it can go.
//!
//! ```text
//! t = time w                  =>      t = time w
//! call body(t)                        call body(const 0)
//! ```
//!
//! Nothing in the callee uses the parameter, so nothing can tell. A `times` whose body ignores its index is then a
//! uniform loop.

use stopwatch_frontend::ir::{Function, Op};

use crate::analysis::effects::Summaries;
use crate::edit::{keep, rewrite};

pub(crate) fn drop_ignored_arguments(function: &mut Function, summaries: &Summaries) -> bool {
    let mut changed = false;
    for block in function.blocks.keys() {
        if function.blocks[block].callees().all(|callee| summaries.of(callee).ignored_params.is_empty()) {
            continue;
        }
        changed = true;
        rewrite(function, block, |code, mut inst| {
            if let Op::Call(callee, _) = inst.op {
                for &at in &summaries.of(callee).ignored_params {
                    inst.args[at] = code.constant(code.function.types[inst.args[at]], 0);
                }
            }
            keep(code, inst);
        });
    }
    changed
}
