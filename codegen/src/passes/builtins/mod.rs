//! Gives the prelude's functions their native forms.
//!
//! ```text
//! function lt(a, b)                        function lt(a, b)
//!     fork -> b1, b2                  =>       c = below a, b
//!     ...two tasks that race...                sleep (select c, a, b)
//!                                              return (select c, 1, 0)
//! ```
//!
//! A native form does exactly what the text does: the same value and the same clock, and nothing that another task could see
//! in between. It is chosen by the definition that a function was lowered from, so a user's own `lt` is ordinary code.
//! A copy whose arguments are of other kinds keeps its text, which raises the fault.
//!
//! The forms for an untimed run are the same without their sleeps, and check the results that those kept below 10^29.

mod arithmetic;
mod body;
mod every;
mod io;
mod permits;
mod storage;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use stopwatch_frontend::Program;
use stopwatch_frontend::ir::Type::{Closure, Number, Watch};
use stopwatch_frontend::ir::{FuncId, Module, Type};
use stopwatch_frontend::source::Span;

use self::body::Body;
use crate::{Error, Timing};

/// A definition in the prelude, the types that its native form takes, and what writes that form.
type Builtin = (&'static str, &'static [Type], fn(&mut Body<'_>) -> Result<(), Error>);

/// Every native form. `cell.read` is the function `read` inside `cell`.
const BUILTINS: &[Builtin] = &[
    ("add", &[Number, Number], arithmetic::add),
    ("sub", &[Number, Number], arithmetic::sub),
    ("min", &[Number, Number], arithmetic::min),
    ("max", &[Number, Number], arithmetic::max),
    ("mul", &[Number, Number], arithmetic::mul),
    ("div", &[Number, Number], arithmetic::div),
    ("mod", &[Number, Number], arithmetic::modulo),
    ("floor", &[Number], arithmetic::floor),
    ("pow", &[Number, Number], arithmetic::pow),
    ("sqrt", &[Number], arithmetic::sqrt),
    ("eq", &[Number, Number], arithmetic::eq),
    ("ne", &[Number, Number], arithmetic::ne),
    ("lt", &[Number, Number], arithmetic::lt),
    ("le", &[Number, Number], arithmetic::le),
    ("gt", &[Number, Number], arithmetic::gt),
    ("ge", &[Number, Number], arithmetic::ge),
    ("not", &[Number], arithmetic::not),
    ("and", &[Number, Number], arithmetic::and),
    ("or", &[Number, Number], arithmetic::or),
    ("_advance", &[Watch, Number], arithmetic::advance),
    ("_beyond", &[Number, Number], arithmetic::beyond),
    ("_new_variable", &[Number], storage::new_variable),
    ("_read", &[Closure], storage::read),
    ("_write", &[Closure, Number], storage::write),
    ("_new_table", &[Number], storage::new_table),
    ("_element", &[Closure, Number], storage::element),
    ("cell", &[Number], storage::cell),
    ("cell.read", &[Closure], storage::get_cell),
    ("cell.write", &[Closure, Number], storage::set_cell),
    ("_acquire", &[Watch], permits::acquire),
    ("_release", &[Watch], permits::release),
    ("every", &[Number, Closure], every::every),
    ("print", &[Number], io::print),
    ("print", &[Watch], io::print_no_number),
    ("print", &[Closure], io::print_no_number),
    ("read_signed", &[], io::read_signed),
    ("read_number", &[], io::read_number),
    ("_take_word", &[Watch, Watch], io::take_word),
];

/// Replaces the bodies, and adds the functions that are always to be inlined to `replaced`.
pub(crate) fn use_native_forms(
    module: &mut Module,
    program: &Program,
    timing: Timing,
    replaced: &mut EntitySet<FuncId>,
) -> Result<bool, Error> {
    // An instant program's `cell` is another function, which makes a box.
    let builtins = BUILTINS.iter().filter(|builtin| !(program.is_instant() && builtin.0.starts_with("cell")));
    let mut by_span = FxHashMap::<Span, Vec<&Builtin>>::default();
    for (span, builtin) in builtins.filter_map(|builtin| Some((definition(program, builtin.0)?, builtin))) {
        by_span.entry(span).or_default().push(builtin);
    }
    let mut chosen = Vec::new();
    let mut cells_keep_their_text = false;
    for (id, function) in &module.functions {
        let Some(builtins) = by_span.get(&function.span) else { continue };
        match builtins.iter().find(|(_, params, _)| function.types_of(function.params()) == *params) {
            Some(("every", ..)) if !every::applies(module, function) => {}
            Some(&&(name, _, write)) => chosen.push((id, name, write)),
            // The text faults half-way through the write, and needs the cell to be its own watches until then.
            None => cells_keep_their_text |= builtins[0].0 == "cell.write",
        }
    }
    chosen.retain(|(_, name, _)| !(cells_keep_their_text && name.starts_with("cell")));
    for &(id, name, write) in &chosen {
        Body::replace(module, id, timing, write)?;
        // One that calls the user's code is inlined as that is.
        if name != "every" {
            replaced.insert(id);
        }
    }
    Ok(!chosen.is_empty())
}

/// Where the prelude defines a function; nothing if the program has no prelude.
fn definition(program: &Program, path: &str) -> Option<Span> {
    let tree = program.tree();
    let Some((outer, inner)) = path.split_once('.') else {
        return Some(tree.functions[program.prelude_function(path)?].span);
    };
    let outer = definition(program, outer)?;
    let mut nested = tree.functions.values().filter(|function| outer.contains(function.span));
    nested.find(|function| function.name.is_some_and(|name| tree.names[name].text == inner)).map(|found| found.span)
}

#[cfg(test)]
mod tests {
    use stopwatch_frontend::source::Sources;

    use super::*;

    #[test]
    fn every_form_has_its_definition() {
        let program = Program::analyse(Sources::new(true));
        for (name, ..) in BUILTINS {
            assert!(definition(&program, name).is_some(), "the prelude has no {name}");
        }
    }
}
