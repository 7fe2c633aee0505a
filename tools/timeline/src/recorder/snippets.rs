//! Source text on one line, for labels.

use std::collections::BTreeMap;

use stopwatch_frontend::Program;
use stopwatch_frontend::source::{FileId, Sources, Span};
use stopwatch_frontend::syntax::{Block, StatementKind};

use crate::text::{clipped, printable};

/// The most columns of source in a title, and the most bytes that are read to fill them.
pub(super) const SNIPPET_COLUMNS: usize = 60;
const SNIPPET_BYTES: usize = 1024;

pub(super) struct Snippets<'p> {
    sources: &'p Sources,
    /// The stretches of text to replace, by where they start: where they end, and what stands for them.
    edits: BTreeMap<(FileId, usize), (usize, &'static str)>,
}

impl<'p> Snippets<'p> {
    pub(super) fn new(program: &'p Program) -> Self {
        let (tree, mut edits) = (program.tree(), BTreeMap::new());
        for comment in tree.files.iter().flat_map(|file| &file.comments) {
            edits.insert((comment.file, comment.range().start), (comment.range().end, " "));
        }
        let mut blocks: Vec<&Block> = tree.functions.values().map(|function| &function.body).collect();
        while let Some(block) = blocks.pop() {
            for [before, after] in block.statements.array_windows() {
                edits.insert((before.span.file, before.span.range().end), (after.span.range().start, "; "));
            }
            blocks.extend(block.statements.iter().filter_map(|statement| match &statement.kind {
                StatementKind::Do(inner) | StatementKind::Parallel(inner) => Some(inner),
                StatementKind::Loop(repeated) => Some(&repeated.body),
                _ => None,
            }));
        }
        Self { sources: program.sources(), edits }
    }

    /// The start of some source, without comments and with `;` between its statements.
    pub(super) fn of(&self, span: Span) -> String {
        let (source, mut at) = (self.sources.text(span.file), span.range().start);
        let end = source.floor_char_boundary(span.range().end.min(at + SNIPPET_BYTES));
        let mut text = String::new();
        for (&(_, from), &(to, replacement)) in self.edits.range((span.file, at)..(span.file, end)) {
            // A comment between two statements has already gone with their gap.
            if from >= at {
                text.extend([&source[at..from], replacement]);
                at = to.min(end);
            }
        }
        let words = text + &source[at..end] + if end < span.range().end { " …" } else { "" };
        clipped(&printable(&words.split_whitespace().collect::<Vec<_>>().join(" ")), SNIPPET_COLUMNS)
    }
}
