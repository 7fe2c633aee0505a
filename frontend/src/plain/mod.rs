//! Writes a program as one file of plain Stopwatch, for any other implementation.
//!
//! The result has only what GDavid's page shows: no prelude, no `;`, no `var x = e`, no bare `return`, decimal numbers,
//! and names of ASCII letters and digits. It relies on as little as it can of what that page leaves open, so no name
//! shadows another, and functions are defined before the assignments that could call them.

mod names;
mod writer;

use cranelift_entity::EntitySet;

use crate::Program;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::names::{VariableId, startup_order};
use crate::source::{MAX_SOURCE_BYTES, Sources, Span};
use crate::syntax::{Expression, NameId};

impl Program {
    /// A runnable program as plain Stopwatch, or why it has no such form.
    #[doc(hidden)]
    pub fn to_plain(&self) -> Result<String, Box<Diagnostic>> {
        if let Some(&line) = self.instant_lines().first() {
            return Err(Diagnostic::error(Code::Syntax, line, "a program with `use instant` has no plain form")
                .label("in plain Stopwatch, all arithmetic takes time")
                .help("remove this line, if the program can do with a prelude that takes time")
                .into());
        }
        let main = self.names().main.expect("a runnable program has a `Main`");
        let needed = needed_variables(self);
        let mut assignments = startup_order(self.tree());
        assignments.retain(|&(name, _)| needed.contains(self.variable_of(name)));
        let plain = writer::write(self, names::choose(self, &needed), &assignments);

        // Texts are no longer one function, and they and the prelude now count as source.
        let mut sources = Sources::new(false);
        sources.refuse_extensions();
        sources.add("plain", plain.as_bytes());
        let cause = match plain.len() > MAX_SOURCE_BYTES {
            true => format!("it has more than {} MiB of source", MAX_SOURCE_BYTES >> 20),
            false => match Self::analyse(sources).diagnostics().iter().find(|it| it.severity == Severity::Error) {
                Some(error) => error.message.clone(),
                None => return Ok(plain),
            },
        };
        let place = self.tree().names[self.names().variables[main].name].span;
        Err(Diagnostic::error(Code::Limit, place, "written out as plain Stopwatch, this program would be refused")
            .label(cause)
            .help("each text becomes a function of its own, with a statement for each character; use fewer or shorter ones")
            .into())
    }

    fn variable_of(&self, name: NameId) -> VariableId {
        self.names().bindings[name].expect("every name of a runnable program is resolved")
    }
}

/// Every variable that the user's files mention, or a definition of the prelude that they lead to.
fn needed_variables(program: &Program) -> EntitySet<VariableId> {
    let tree = program.tree();
    let (in_prelude, mut pending): (Vec<_>, Vec<_>) =
        tree.names.keys().partition(|&name| tree.names[name].span.in_prelude());
    let definitions: Vec<(NameId, &Expression)> =
        tree.files[0].items.iter().filter_map(|item| item.assignment()).collect();
    let mut needed = EntitySet::new();
    while let Some(name) = pending.pop() {
        let variable = program.variable_of(name);
        if needed.insert(variable) && tree.names[program.names().variables[variable].name].span.in_prelude() {
            let definition = definitions.iter().find(|&&(defined, _)| program.variable_of(defined) == variable);
            let text: Option<Span> = definition.map(|(_, value)| value.span);
            pending.extend(
                in_prelude.iter().filter(|&&inner| text.is_some_and(|text| text.contains(tree.names[inner].span))),
            );
        }
    }
    needed
}
