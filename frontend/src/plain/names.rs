//! Chooses the names of an exported program.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Program;
use crate::names::VariableId;
use crate::syntax::is_name;

pub(super) struct Spellings {
    pub(super) of: SecondaryMap<VariableId, String>,
    taken: FxHashSet<String>,
    /// The last number that was put after each stem.
    numbered: FxHashMap<String, u32>,
}

/// Each global gets a name of its own, which no local has. Locals that were spelt alike still are, so each name finds
/// the variable that it did. The user's names are the last to change.
pub(super) fn choose(program: &Program, needed: &EntitySet<VariableId>) -> Spellings {
    let (tree, names) = (program.tree(), program.names());
    let mut variables: Vec<_> = names.variables.iter().filter(|&(id, _)| needed.contains(id)).collect();
    variables.sort_by_key(|(_, variable)| {
        let name = &tree.names[variable.name];
        (name.span.in_prelude(), simplified(&name.text) != name.text, variable.owner.is_some())
    });
    let mut spellings =
        Spellings { of: SecondaryMap::new(), taken: FxHashSet::default(), numbered: FxHashMap::default() };
    let mut locals = FxHashMap::default();
    for (id, variable) in variables {
        let old = tree.names[variable.name].text.as_str();
        spellings.of[id] = match variable.owner {
            None => spellings.fresh(old),
            Some(_) => locals.entry(old).or_insert_with(|| spellings.fresh(old)).clone(),
        };
    }
    spellings
}

impl Spellings {
    /// A name like this one that nothing has yet.
    pub(super) fn fresh(&mut self, wish: &str) -> String {
        let stem = simplified(wish);
        let mut name = stem.clone();
        while !is_name(&name) || !self.taken.insert(name.clone()) {
            let number = self.numbered.entry(stem.clone()).and_modify(|last| *last += 1).or_insert(2);
            name = format!("{stem}{number}");
        }
        name
    }
}

/// A name in ASCII letters and digits alone: `_is_end` becomes `isEnd`.
fn simplified(name: &str) -> String {
    let mut simple = String::new();
    for word in name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        let (first, rest) = word.split_at(1);
        simple += &if simple.is_empty() { first.to_owned() } else { first.to_ascii_uppercase() };
        simple += rest;
    }
    if simple.starts_with(|c: char| c.is_ascii_alphabetic()) { simple } else { format!("name{simple}") }
}
