//! The words that could be typed at the cursor.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionResponse, Documentation};
use stopwatch_frontend::names::VariableId;
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::KEYWORDS;

use super::{keywords, markdown};
use crate::analysis::View;

/// Nearer names come first in the list.
#[derive(Clone, Copy)]
enum Rank {
    Local,
    Global,
    Keyword,
    Prelude,
}

pub(crate) fn at(view: &View, cursor: Span) -> Option<CompletionResponse> {
    let is_in = |comment: &Span| {
        let ends_here = cursor.start == comment.end && view.sources().slice(*comment).starts_with("/*");
        comment.start < cursor.start && comment.contains(cursor) && !ends_here
    };
    if view.comments(view.file).iter().any(is_in) {
        return None;
    }
    let variables = view.visible_at(cursor).into_values().map(|variable| variable_item(view, variable));
    let reserved = KEYWORDS.iter().filter_map(|&(word, kind)| {
        let (usage, meaning) = keywords::explain(kind)?;
        Some(item(word, Rank::Keyword, CompletionItemKind::KEYWORD, usage.to_owned(), Some(meaning.to_owned())))
    });
    Some(CompletionResponse::Array(variables.chain(reserved).collect()))
}

fn variable_item(view: &View, variable: VariableId) -> CompletionItem {
    let name = view.declaration(variable);
    let rank = match view.program().names().variables[variable].owner {
        Some(_) => Rank::Local,
        None if name.span.in_prelude() => Rank::Prelude,
        None => Rank::Global,
    };
    let kind =
        if view.function_of(variable).is_some() { CompletionItemKind::FUNCTION } else { CompletionItemKind::VARIABLE };
    item(&name.text, rank, kind, view.signature(variable), view.documentation(variable))
}

fn item(label: &str, rank: Rank, kind: CompletionItemKind, detail: String, about: Option<String>) -> CompletionItem {
    CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        detail: Some(detail),
        documentation: about.map(|text| Documentation::MarkupContent(markdown(text))),
        sort_text: Some(format!("{}{label}", rank as u8)),
        ..Default::default()
    }
}
