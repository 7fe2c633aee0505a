//! The errors for names that are missing, with the likeliest thing that was meant.

use super::{Declaration, Names, Variable};
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::hints;
use crate::source::{FileId, Span, prelude_offers};
use crate::spelling::nearest;
use crate::syntax::{Damage, KEYWORDS, Name, NameId, Tree, describe_character, is_invisible};

/// How many names one error looks through, which bounds its cost in a huge program.
const MAX_CANDIDATES: usize = 2000;

/// The error for a name that nothing declares. `visible` has the names in scope, the nearest first.
pub(super) fn name<'a>(tree: &Tree, names: &Names, name: NameId, visible: impl Iterator<Item = &'a str>) -> Diagnostic {
    let Name { text, span } = &tree.names[name];
    let error = Diagnostic::error(Code::UnknownName, *span, format!("nothing is named {} here", quoted(text)));
    if let Some(invisible) = text.chars().find(|&character| is_invisible(character)) {
        return error
            .label(format!("this has the invisible character {} in it", describe_character(invisible)))
            .help("delete that character")
            .fix(*span, text.replace(is_invisible, ""));
    }
    if let Some(hidden) = out_of_scope(tree, names, text, *span) {
        return error
            .label("outside the block that declares it")
            .related(tree.names[hidden.name].span, "`var` declares it for this block only")
            .help("move the `var` to a block around both places");
    }
    let error = error.label("not declared");
    if !span.in_prelude() && prelude_offers(text) {
        return error.help("the prelude has it, but `--no-prelude` leaves the prelude out");
    }
    if let Some(hint) = hints::foreign_name(text) {
        return error.help(hint);
    }
    let keywords = KEYWORDS.iter().map(|&(keyword, _)| keyword);
    match nearest(text, visible.take(MAX_CANDIDATES).chain(keywords)) {
        Some(meant) => error.help(format!("did you mean {}?", quoted(meant))).fix(*span, meant),
        None => error.help("a name is declared by `name = value`, by `name() { ... }`, or as a parameter"),
    }
}

/// A `var` of this name in a block that has ended, in a function that has not.
fn out_of_scope<'a>(tree: &Tree, names: &'a Names, text: &str, place: Span) -> Option<&'a Variable> {
    names.variables.values().rev().take(MAX_CANDIDATES).find(|variable| {
        variable.declaration == Declaration::Var
            && tree.names[variable.name].text == text
            && variable.owner.is_some_and(|owner| tree.functions[owner].span.contains(place))
    })
}

/// The error for a program with no `Main`, unless a syntax error may be the cause.
pub(super) fn no_main(tree: &Tree, names: &Names, file: FileId, damage: &Damage) -> Option<Diagnostic> {
    let declared = |global: bool| {
        let variables = names.variables.values().filter(move |variable| variable.owner.is_none() == global);
        variables.map(|variable| &tree.names[variable.name]).filter(|name| !name.span.in_prelude())
    };
    let error = |span| Diagnostic::error(Code::NoMain, span, "the program has no `Main`");
    let misspelt = nearest("Main", declared(true).take(MAX_CANDIDATES).map(|name| name.text.as_str()));
    if let Some(name) = declared(true).find(|name| Some(name.text.as_str()) == misspelt) {
        let error = error(name.span).label("a program starts in `Main`, spelt exactly so");
        return Some(error.help("did you mean `Main`?").fix(name.span, "Main"));
    }
    if damage.any {
        return None;
    }
    Some(match declared(false).find(|name| name.text == "Main") {
        Some(name) => error(name.span).label("this one is inside a function").help("move it to the top level"),
        None => error(Span { file, start: 0, end: 0 }).help("a program starts in `Main`: add `Main() { ... }`"),
    })
}
