//! The words that could be typed at the cursor.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionResponse, Documentation};
use stopwatch_frontend::names::VariableId;
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{KEYWORDS, TokenKind};

use super::{keywords, markdown, paths};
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
    let tokens = view.tokens();
    let earlier = &tokens[..tokens.partition_point(|token| token.span.start < cursor.start)];
    if let [before @ .., last] = earlier {
        let is_path = before.last().is_some_and(|word| view.sources().slice(word.span) == "use");
        let is_inside = match last.kind {
            TokenKind::Text | TokenKind::Character => cursor.start < last.span.end,
            TokenKind::Quoted => cursor.start <= last.span.end,
            _ => false,
        };
        if is_inside && is_path && view.sources().slice(last.span).starts_with('"') {
            return paths::after(view, Span { start: last.span.start + 1, ..cursor }).map(CompletionResponse::Array);
        }
        // An editor asks after each quote and slash, for the sake of paths.
        let follows_mark = last.span.end == cursor.start && matches!(last.kind, TokenKind::Text | TokenKind::Foreign);
        if is_inside || follows_mark {
            return None;
        }
    }
    let variables = view.visible_at(cursor).into_values().map(|variable| variable_item(view, variable));
    let reserved = KEYWORDS.iter().filter_map(|&(word, kind)| Some((word, keywords::explain(kind)?)));
    let count = |kind| earlier.iter().filter(|token| token.kind == kind).count();
    let is_top_level = count(TokenKind::OpenBrace) <= count(TokenKind::CloseBrace);
    let unreserved = [("use", keywords::USE), ("instant", keywords::INSTANT)].into_iter().filter(|_| is_top_level);
    let words = reserved.chain(unreserved).map(|(word, (usage, meaning))| {
        item(word, Rank::Keyword, CompletionItemKind::KEYWORD, usage.to_owned(), Some(meaning.to_owned()))
    });
    Some(CompletionResponse::Array(variables.chain(words).collect()))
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
