//! What the word under the pointer is.

use lsp_types::{Hover, HoverContents};
use stopwatch_frontend::fault::Kind;
use stopwatch_frontend::names::{Declaration, VariableId};
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{TokenKind, code_point};

use super::{keywords, markdown};
use crate::analysis::View;

pub(crate) fn at(view: &View, cursor: Span) -> Option<Hover> {
    let (span, heading, paragraphs) = match view.variable_at(cursor) {
        Some((name, variable)) => {
            let paragraphs = [Some(summary(view, variable)), view.documentation(variable)];
            (name.span, view.signature(variable), paragraphs.into_iter().flatten().collect())
        }
        None => view.tokens().iter().filter(|token| token.span.contains(cursor)).find_map(|token| {
            if token.kind == TokenKind::Character {
                let literal = view.sources().slice(token.span);
                return Some((token.span, literal.to_owned(), vec![format!("the number {}", code_point(literal))]));
            }
            let (usage, meaning) = if view.program().uses().iter().any(|line| line.keyword == token.span) {
                keywords::USE
            } else if view.program().instant_lines().iter().any(|line| line.contains(token.span)) {
                keywords::INSTANT
            } else {
                keywords::explain(token.kind)?
            };
            Some((token.span, usage.to_owned(), vec![meaning.to_owned()]))
        })?,
    };
    let value = format!("```stopwatch\n{heading}\n```\n\n{}", paragraphs.join("\n\n"));
    Some(Hover { contents: HoverContents::Markup(markdown(value)), range: Some(view.range(span)) })
}

/// Where a variable lives, and the kinds that the flow check finds in it.
fn summary(view: &View, variable: VariableId) -> String {
    let declared = &view.program().names().variables[variable];
    let place = match (declared.declaration, declared.owner) {
        (Declaration::Parameter, _) => "parameter",
        (_, Some(_)) => "local",
        (_, None) if view.declaration(variable).span.in_prelude() => "prelude",
        (_, None) => "global",
    };
    let mut kinds: Vec<_> = view.program().kinds_of(variable).into_iter().map(Kind::as_str).collect();
    if kinds.is_empty() && view.function_of(variable).is_some() {
        kinds.push(Kind::Function.as_str());
    }
    if kinds.is_empty() { place.to_owned() } else { format!("{place}: {}", kinds.join(" or ")) }
}
