//! Colours by meaning. An editor needs no grammar of its own for Stopwatch.

use std::collections::{HashMap, HashSet};

use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
    SemanticTokensResult,
};
use stopwatch_frontend::names::{Declaration, VariableId};
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::TokenKind;

use crate::analysis::View;

/// In the order of the legend.
#[derive(Clone, Copy)]
enum Class {
    Keyword,
    Number,
    Comment,
    Function,
    Parameter,
    Variable,
    Text,
}

const DECLARATION: u32 = 1 << 0;
const DEFAULT_LIBRARY: u32 = 1 << 1;

pub(crate) fn legend() -> SemanticTokensLegend {
    use SemanticTokenType as Type;
    SemanticTokensLegend {
        token_types: vec![
            Type::KEYWORD,
            Type::NUMBER,
            Type::COMMENT,
            Type::FUNCTION,
            Type::PARAMETER,
            Type::VARIABLE,
            Type::STRING,
        ],
        token_modifiers: vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY],
    }
}

pub(crate) fn tokens(view: &View) -> SemanticTokensResult {
    let names = view.program().tree().names.iter().filter(|(_, name)| name.span.file == view.file);
    let variables: HashMap<Span, VariableId> =
        names.filter_map(|(id, name)| Some((name.span, view.program().names().bindings[id]?))).collect();
    let uses = view.program().uses().iter().map(|line| line.keyword);
    let instant = view.program().instant_lines().iter().flat_map(|&line| {
        [
            Span { end: line.start + "use".len() as u32, ..line },
            Span { start: line.end - "instant".len() as u32, ..line },
        ]
    });
    let keywords: HashSet<Span> = uses.chain(instant).collect();
    let words = view.tokens().into_iter().filter_map(|token| match (token.kind, variables.get(&token.span)) {
        (_, Some(&variable)) => Some(classify(view, token.span, variable)),
        (TokenKind::Name, None) if keywords.contains(&token.span) => Some((token.span, Class::Keyword, 0)),
        (TokenKind::Name, None) => Some((token.span, Class::Variable, 0)),
        (TokenKind::Number, _) => Some((token.span, Class::Number, 0)),
        (TokenKind::Text | TokenKind::Character, _) => Some((token.span, Class::Text, 0)),
        (kind, _) => kind.is_keyword().then_some((token.span, Class::Keyword, 0)),
    });
    let comments = view.comments(view.file).iter().flat_map(|&comment| lines_of(view, comment));
    let mut pieces: Vec<_> = words.chain(comments.map(|line| (line, Class::Comment, 0))).collect();
    pieces.sort_by_key(|&(span, ..)| span);

    let mut last = Position::default();
    let data = pieces.into_iter().map(|(span, class, modifiers)| {
        let range = view.range(span);
        let before = std::mem::replace(&mut last, range.start);
        SemanticToken {
            delta_line: range.start.line - before.line,
            delta_start: range.start.character - if range.start.line == before.line { before.character } else { 0 },
            length: range.end.character - range.start.character,
            token_type: class as u32,
            token_modifiers_bitset: modifiers,
        }
    });
    SemanticTokens { result_id: None, data: data.collect() }.into()
}

fn classify(view: &View, span: Span, variable: VariableId) -> (Span, Class, u32) {
    let class = match view.program().names().variables[variable].declaration {
        Declaration::Parameter => Class::Parameter,
        _ if view.function_of(variable).is_some() => Class::Function,
        _ => Class::Variable,
    };
    let modifiers = match view.declaration(variable).span {
        declaration if declaration == span => DECLARATION,
        declaration if declaration.file != span.file && declaration.in_prelude() => DEFAULT_LIBRARY,
        _ => 0,
    };
    (span, class, modifiers)
}

/// A token may not cross a line end.
fn lines_of(view: &View, comment: Span) -> impl Iterator<Item = Span> {
    let mut next = comment.start;
    view.sources().slice(comment).split(['\n', '\r']).filter_map(move |line| {
        let span = Span { start: next, end: next + line.len() as u32, ..comment };
        next = span.end + 1;
        (!line.is_empty()).then_some(span)
    })
}
