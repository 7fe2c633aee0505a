//! Renames a variable, unless that would change what the program means.

use std::collections::HashMap;

use lsp_types::{PrepareRenameResponse, TextEdit, WorkspaceEdit};
use stopwatch_frontend::Program;
use stopwatch_frontend::diagnostic::Code;
use stopwatch_frontend::names::VariableId;
use stopwatch_frontend::source::{Sources, Span};
use stopwatch_frontend::syntax::{Name, NameId, is_name};

use crate::analysis::View;

pub(crate) fn prepare(view: &View, cursor: Span) -> Result<Option<PrepareRenameResponse>, String> {
    Ok(target(view, cursor)?.map(|(name, _)| PrepareRenameResponse::Range(view.range(name.span))))
}

pub(crate) fn to(view: &View, cursor: Span, new_name: &str) -> Result<Option<WorkspaceEdit>, String> {
    let Some((_, variable)) = target(view, cursor)? else { return Ok(None) };
    if !is_name(new_name) {
        return Err(format!("`{new_name}` is a reserved word, or not a name"));
    }
    let mentions: Vec<Span> = view.mentions(variable).collect();
    let renamed = Program::analyse(with_replacements(view.sources(), &mentions, new_name));
    if !keeps_meaning(view.program(), &renamed) {
        return Err(format!("`{new_name}` would collide with another name, or change what one means"));
    }
    #[expect(clippy::mutable_key_type, reason = "the protocol's type; the cell in a `Uri` is no part of its hash")]
    let mut changes = HashMap::<_, Vec<_>>::new();
    for location in mentions.into_iter().filter_map(|span| view.location(span)) {
        changes.entry(location.uri).or_default().push(TextEdit::new(location.range, new_name.to_owned()));
    }
    Ok(Some(WorkspaceEdit::new(changes)))
}

fn target(view: &View, cursor: Span) -> Result<Option<(&Name, VariableId)>, String> {
    match view.variable_at(cursor) {
        Some((name, variable)) if view.declaration(variable).span.in_prelude() => {
            Err(format!("`{}` belongs to the prelude", name.text))
        }
        Some((_, variable)) if view.program().names().main == Some(variable) => {
            Err("a program starts in `Main`, so it must keep that name".to_owned())
        }
        found => Ok(found),
    }
}

fn with_replacements(sources: &Sources, spans: &[Span], replacement: &str) -> Sources {
    sources.rewritten(|file| {
        let (old, mut new, mut copied) = (sources.text(file), String::new(), 0);
        for span in spans.iter().filter(|span| span.file == file) {
            new.extend([&old[copied..span.range().start], replacement]);
            copied = span.range().end;
        }
        new + &old[copied..]
    })
}

/// Whether each name that meant something still has the same declaration, and none collides anew.
fn keeps_meaning(before: &Program, after: &Program) -> bool {
    let declaration = |program: &Program, name: NameId| {
        program.names().bindings[name].map(|variable| program.names().variables[variable].name)
    };
    let collisions =
        |program: &Program| program.diagnostics().iter().filter(|it| it.code == Code::NameCollision).count();
    let is_kept = |name| declaration(before, name).is_none_or(|old| declaration(after, name) == Some(old));
    before.tree().names.keys().all(is_kept) && collisions(after) <= collisions(before)
}
