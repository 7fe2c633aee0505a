//! What the extensions add to a program, in tables beside the tree.
//!
//! The tree itself has only the nodes of plain Stopwatch. A character is a number there. Every text is the same
//! function literal, `(visit) { visit(0) }`, which has the kinds of any text and stands in the prelude with an empty
//! span. A `use` line is no item.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::{FunctionId, Tree};
use crate::source::Span;

/// One text literal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TextId(u32);
entity_impl!(TextId, "text");

#[derive(Debug, Default)]
pub(crate) struct Extensions {
    /// The function that every text is, if there is a text.
    pub(crate) text_function: Option<FunctionId>,
    pub(crate) texts: PrimaryMap<TextId, String>,
    pub(crate) text_at: FxHashMap<Span, TextId>,
    pub(crate) uses: Vec<Use>,
    /// Each `use instant`.
    pub(crate) instant: Vec<Span>,
}

/// A line such as `use "helpers.sw"`.
#[derive(Clone, Debug)]
pub struct Use {
    /// The word `use`.
    pub keyword: Span,
    /// The text after it, with its quotes.
    pub span: Span,
    /// What that text holds.
    pub path: String,
}

/// What one file says about the program that it belongs to.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// The paths of its `use` lines, in order.
    pub paths: Vec<String>,
    /// Whether it declares or assigns the global `Main`.
    pub has_main: bool,
}

impl Tree {
    /// Whether this is the function that stands for every text.
    #[doc(hidden)]
    pub fn is_text(&self, function: FunctionId) -> bool {
        let span = self.functions[function].span;
        span.in_prelude() && span.range().is_empty()
    }
}
