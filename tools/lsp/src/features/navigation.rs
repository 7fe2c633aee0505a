//! From a name to its declaration and its other mentions, and from a path to its file.

use lsp_types::{DocumentHighlight, GotoDefinitionResponse, Location, ReferenceContext};
use stopwatch_frontend::source::Span;

use crate::analysis::View;

pub(crate) fn definition(view: &View, cursor: Span) -> Option<GotoDefinitionResponse> {
    if let Some(line) = view.program().uses().iter().find(|line| line.span.contains(cursor)) {
        let file = view.sources().used_by(line)?;
        return view.location(Span { file, start: 0, end: 0 }).map(GotoDefinitionResponse::Scalar);
    }
    let (_, variable) = view.variable_at(cursor)?;
    view.location(view.declaration(variable).span).map(GotoDefinitionResponse::Scalar)
}

/// The prelude's own uses of its functions are left out, unless the question comes from there.
pub(crate) fn references(view: &View, cursor: Span, context: ReferenceContext) -> Option<Vec<Location>> {
    let (_, variable) = view.variable_at(cursor)?;
    let declaration = view.declaration(variable).span;
    let is_wanted = |span: &Span| match *span == declaration {
        true => context.include_declaration,
        false => span.in_prelude() == cursor.in_prelude(),
    };
    Some(view.mentions(variable).filter(is_wanted).filter_map(|span| view.location(span)).collect())
}

pub(crate) fn highlights(view: &View, cursor: Span) -> Option<Vec<DocumentHighlight>> {
    let (_, variable) = view.variable_at(cursor)?;
    let in_file = view.mentions(variable).filter(|span| span.file == view.file);
    Some(in_file.map(|span| DocumentHighlight { range: view.range(span), kind: None }).collect())
}
