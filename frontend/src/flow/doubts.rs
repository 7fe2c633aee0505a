//! What syntax errors leave in doubt, so that the rest of the program can still be checked.
//!
//! A top-level item with an error is not read. Its value is *unknown*, which suits every use, and it is taken to do
//! anything that its words allow: to call each function that it mentions or is given, and to assign each `var` that it
//! mentions, with unknown values. So whatever is then found wrong stays wrong however the item is mended.

use rustc_hash::FxHashSet;

use crate::names::{Names, VariableId};
use crate::source::{FileId, Sources, Span};
use crate::syntax::{Damage, StatementKind, Tree};

pub(super) struct Doubts {
    /// From the start of each damaged item to that of the next item.
    pub(super) stretches: Vec<Span>,
    /// The globals that those stretches define, or may have been meant to.
    pub(super) unknown: FxHashSet<VariableId>,
    pub(super) mentioned: Vec<VariableId>,
}

impl Doubts {
    pub(super) fn new(sources: &Sources, tree: &Tree, names: &Names, damage: &Damage, errors: &[Span]) -> Self {
        let (mut stretches, mut unknown) = (Vec::new(), FxHashSet::default());
        for file in tree.files.iter().filter(|file| file.id != FileId::PRELUDE) {
            for error in errors.iter().filter(|error| error.file == file.id) {
                // An error at the very start of an item may be about what the one before it lacks.
                let last = file.items.partition_point(|item| item.span.start <= error.end);
                let first = file.items.partition_point(|item| item.span.start < error.start).checked_sub(1);
                let start = first.map_or(0, |first| file.items[first].span.start);
                let end = file.items.get(last).map_or(sources.text(file.id).len() as u32, |next| next.span.start);
                stretches.push(Span { file: file.id, start, end });
                for item in &file.items[first.unwrap_or(0)..last] {
                    if let StatementKind::Var(name, _) | StatementKind::Assign(name, _) = item.kind {
                        unknown.extend(names.bindings[name]);
                    }
                }
            }
        }
        stretches.sort();
        stretches.dedup();

        let is_gap =
            |character: char| character.is_whitespace() || character.is_ascii_punctuation() && character != '_';
        let words: FxHashSet<_> = stretches.iter().flat_map(|&stretch| sources.slice(stretch).split(is_gap)).collect();
        let mut mentioned = Vec::new();
        for (id, global) in names.variables.iter().filter(|(_, variable)| variable.owner.is_none()) {
            let name = tree.names[global.name].text.as_str();
            if words.contains(name) {
                mentioned.push(id);
            }
            if damage.skipped_names.contains(name) {
                unknown.insert(id);
            }
        }
        Self { stretches, unknown, mentioned }
    }

    pub(super) fn cover(&self, place: Span) -> bool {
        self.stretches.iter().any(|stretch| stretch.contains(place))
    }
}
