//! What `use instant` changes in the front end: some of the prelude's definitions, and what is refused.

use crate::diagnostic::{Code, Diagnostic, MAX_DIAGNOSTICS};
use crate::names::Names;
use crate::source::{Sources, Span};
use crate::syntax::{NameId, Statement, Tree};

/// Gives each name that has a definition in `instant.sw` to that one.
pub(crate) fn swap_definitions(tree: &mut Tree) {
    let items = tree.files[0].items.iter();
    let defined: Vec<NameId> = items.filter_map(Statement::assignment).map(|(name, _)| name).collect();
    for &instant in &defined {
        let Some(public) = tree.names[instant].text.strip_prefix("_instant_").map(str::to_owned) else { continue };
        let timed = defined.iter().find(|&&name| tree.names[name].text == public).expect("it replaces a definition");
        tree.names[*timed].text = format!("_timed_{public}");
        tree.names[instant].text = public;
    }
}

/// The errors of a program that says `use instant` in these `lines`.
pub(crate) fn refusals(lines: &[Span], sources: &Sources, tree: &Tree, names: &Names) -> Vec<Diagnostic> {
    let Some(&first) = lines.first() else { return Vec::new() };
    let Some(&line) = lines.iter().find(|line| sources.is_named(line.file)) else {
        let error = Diagnostic::error(Code::Syntax, first, "only a used file says `use instant`")
            .label("this would change the clock of the whole program")
            .help("write `use instant` in the main file too");
        return vec![error];
    };
    let means_simulate = |name: NameId| {
        let definition = names.bindings[name].map(|variable| &tree.names[names.variables[variable].name]);
        definition.is_some_and(|definition| definition.span.in_prelude() && definition.text == "simulate")
    };
    let mentions = tree.names.iter().filter(|&(id, name)| !name.span.in_prelude() && means_simulate(id));
    let refusal = |place| {
        Diagnostic::error(Code::Syntax, place, "`simulate` cannot be used with `use instant`")
            .related(line, "arithmetic takes no time here already")
            .help("let time pass with `sleep`, and read it from a watch that you start at the beginning")
    };
    mentions.take(MAX_DIAGNOSTICS + 1).map(|(_, name)| refusal(name.span)).collect()
}
