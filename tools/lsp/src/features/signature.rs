//! The parameters of the call that is being typed. It reads tokens, since such a call seldom parses.

use lsp_types::{Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation};
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{Token, TokenKind};

use super::{keywords, markdown};
use crate::analysis::View;

pub(crate) fn at(view: &View, cursor: Span) -> Option<SignatureHelp> {
    let (callee, commas) = open_call(&view.tokens(), cursor)?;
    let name = view.sources().slice(callee.span);
    let (parameters, about) = if callee.kind == TokenKind::Forsplits {
        (vec!["w", "n"], keywords::explain(callee.kind).map(|(_, meaning)| meaning.to_owned()))
    } else {
        let bound = view.variable_at(callee.span).map(|(_, variable)| variable);
        let variable = bound.or_else(|| view.visible_at(cursor).get(name).copied())?;
        let parameters = view.function_of(variable)?.parameters.iter().map(|&parameter| view.spelling(parameter));
        (parameters.collect(), view.documentation(variable))
    };

    // Offsets, since a label such as `a` would also be found in `add`.
    let units = |text: &str| text.encode_utf16().count() as u32;
    let mut next = units(name) + units("(");
    let labels = parameters.iter().map(|parameter| {
        let start = next;
        next += units(parameter) + units(", ");
        ParameterInformation {
            label: ParameterLabel::LabelOffsets([start, start + units(parameter)]),
            documentation: None,
        }
    });
    let signature = SignatureInformation {
        label: format!("{name}({})", parameters.join(", ")),
        documentation: about.map(|text| Documentation::MarkupContent(markdown(text))),
        parameters: Some(labels.collect()),
        active_parameter: None,
    };
    Some(SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter: Some(commas) })
}

/// The callee of the innermost call that is open at the cursor, and how many commas it has so far.
fn open_call(tokens: &[Token], cursor: Span) -> Option<(Token, u32)> {
    let before = &tokens[..tokens.partition_point(|token| token.span.end <= cursor.start)];
    let (mut closed, mut commas) = (0_usize, 0);
    for [callee, token] in before.array_windows().rev() {
        match token.kind {
            TokenKind::CloseParen | TokenKind::CloseBrace => closed += 1,
            TokenKind::OpenParen | TokenKind::OpenBrace if closed > 0 => closed -= 1,
            TokenKind::Comma if closed == 0 => commas += 1,
            TokenKind::OpenBrace => return None,
            TokenKind::OpenParen if matches!(callee.kind, TokenKind::Name | TokenKind::Forsplits) => {
                return Some((*callee, commas));
            }
            TokenKind::OpenParen => commas = 0,
            _ => {}
        }
    }
    None
}
