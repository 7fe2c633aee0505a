//! Errors and warnings, and the edits that mend them.

use lsp_types::{
    CodeAction, CodeActionContext, CodeActionKind, CodeActionResponse, DiagnosticRelatedInformation,
    DiagnosticSeverity, NumberOrString, Range, TextEdit, WorkspaceEdit,
};
use stopwatch_frontend::diagnostic::{Diagnostic, Fix, Severity};

use crate::analysis::View;

pub(crate) fn all(view: &View) -> Vec<lsp_types::Diagnostic> {
    in_file(view).map(|diagnostic| translate(view, diagnostic)).collect()
}

/// The fixes for the lines of a range, since a cursor is seldom on the very word.
pub(crate) fn quick_fixes(view: &View, range: Range, context: &CodeActionContext) -> CodeActionResponse {
    let covers_fixes = |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    if context.only.as_ref().is_some_and(|kinds| !kinds.iter().any(covers_fixes)) {
        return Vec::new();
    }
    let is_near = |diagnostic: &&Diagnostic| {
        let place = view.range(diagnostic.primary.span);
        place.start.line <= range.end.line && range.start.line <= place.end.line
    };
    let actions = in_file(view).filter(is_near).filter_map(|diagnostic| {
        let fix = diagnostic.fix.as_ref()?;
        let place = view.location(fix.span)?;
        let edit = WorkspaceEdit::new([(place.uri, vec![TextEdit::new(place.range, fix.replacement.clone())])].into());
        Some(CodeAction {
            title: title(view, fix),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![translate(view, diagnostic)]),
            edit: Some(edit),
            is_preferred: Some(true),
            ..Default::default()
        })
    });
    actions.map(Into::into).collect()
}

fn in_file(view: &View) -> impl Iterator<Item = &Diagnostic> {
    let is_here = |diagnostic: &&Diagnostic| diagnostic.primary.span.file == view.file;
    view.program().diagnostics().iter().filter(is_here).filter(|diagnostic| !diagnostic.primary.span.in_prelude())
}

fn translate(view: &View, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let related = diagnostic.related.iter().filter_map(|label| {
        Some(DiagnosticRelatedInformation { location: view.location(label.span)?, message: label.message.clone() })
    });
    lsp_types::Diagnostic {
        range: view.range(diagnostic.primary.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.as_str().to_owned())),
        source: Some("stopwatch".to_owned()),
        message: format!("{}\nhelp: {}", diagnostic.message, diagnostic.help),
        related_information: Some(related.collect()),
        ..Default::default()
    }
}

fn title(view: &View, fix: &Fix) -> String {
    match (view.sources().slice(fix.span).trim(), fix.replacement.trim()) {
        (old, "") => format!("Remove `{}`", old.escape_debug()),
        ("", new) => format!("Insert `{new}`"),
        (_, new) => format!("Change to `{new}`"),
    }
}
