//! Pairs up brackets in one pass, since what follows a `)` decides what its `(` means.

use std::num::NonZeroU32;

use crate::syntax::{Token, TokenKind};

pub(super) struct Brackets {
    /// For the index of each `(` that is closed, the index of its `)`.
    closing: Vec<Option<NonZeroU32>>,
    /// How many `{` have no `}`.
    pub unclosed_braces: usize,
}

impl Brackets {
    /// Round brackets never pair across a brace, so one mistake stays within its block.
    pub(super) fn new(tokens: &[Token]) -> Self {
        let mut closing = vec![None; tokens.len()];
        let mut open: Vec<u32> = Vec::new();
        let is_paren = |index: &mut u32| tokens[*index as usize].kind == TokenKind::OpenParen;
        for (index, token) in (0..).zip(tokens) {
            match token.kind {
                TokenKind::OpenParen | TokenKind::OpenBrace => open.push(index),
                TokenKind::CloseParen => {
                    if let Some(opening) = open.pop_if(is_paren) {
                        closing[opening as usize] = NonZeroU32::new(index);
                    }
                }
                TokenKind::CloseBrace => {
                    while open.pop_if(is_paren).is_some() {}
                    open.pop();
                }
                _ => {}
            }
        }
        let unclosed_braces = open.iter().filter(|&&index| tokens[index as usize].kind == TokenKind::OpenBrace).count();
        Self { closing, unclosed_braces }
    }

    /// The index of the `)` that closes the token at an index, if that is a `(` and has one.
    pub(super) fn closing_paren(&self, index: usize) -> Option<usize> {
        self.closing.get(index).copied().flatten().map(|close| close.get() as usize)
    }
}
