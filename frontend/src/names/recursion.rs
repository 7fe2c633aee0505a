//! The rule that a named function may not mention its own name, even through others.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::{Names, VariableId};
use crate::diagnostic::{Code, Diagnostic, MAX_DIAGNOSTICS, quoted};
use crate::syntax::{FunctionId, NameId, Tree};

/// How many links of a chain an error shows.
const SHOWN_LINKS: usize = 8;

/// A graph in which a variable leads to the functions that are assigned to it, and a function to the
/// variables that it reads and the functions in it. Recursion is a cycle.
#[derive(Default)]
pub(super) struct Mentions {
    of_variable: SecondaryMap<VariableId, Vec<Edge>>,
    of_function: SecondaryMap<FunctionId, Vec<Edge>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Variable(VariableId),
    Function(FunctionId),
}

#[derive(Clone, Copy)]
struct Edge {
    to: Node,
    /// The name that is read, if this leads to a variable.
    mention: Option<NameId>,
}

#[derive(Clone, Copy)]
enum Visit {
    /// The node is at this index of the path.
    OnPath(usize),
    Finished,
}

struct Step<'a> {
    arrival: Edge,
    untried: std::slice::Iter<'a, Edge>,
}

impl Mentions {
    pub(super) fn assign(&mut self, variable: VariableId, function: FunctionId) {
        self.of_variable[variable].push(Edge { to: Node::Function(function), mention: None });
    }

    pub(super) fn nest(&mut self, outer: FunctionId, inner: FunctionId) {
        self.of_function[outer].push(Edge { to: Node::Function(inner), mention: None });
    }

    pub(super) fn read(&mut self, function: FunctionId, variable: VariableId, name: NameId) {
        self.of_function[function].push(Edge { to: Node::Variable(variable), mention: Some(name) });
    }

    /// An error for each cycle that shares nothing with an earlier one. The search keeps its own
    /// stack, since a chain of functions may be as long as the program.
    pub(super) fn cycles(&self, tree: &Tree, names: &Names) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        let mut visits = FxHashMap::default();
        for root in names.variables.keys().filter(|&variable| !self.of_variable[variable].is_empty()) {
            let root = Edge { to: Node::Variable(root), mention: None };
            if visits.contains_key(&root.to) {
                continue;
            }
            visits.insert(root.to, Visit::OnPath(0));
            let mut path = vec![self.step(root)];
            // A cycle that starts before this index of the path overlaps one that has been reported.
            let mut reported = 0;
            while let Some(step) = path.last_mut() {
                let Some(&edge) = step.untried.next() else {
                    visits.insert(step.arrival.to, Visit::Finished);
                    path.pop();
                    reported = reported.min(path.len());
                    continue;
                };
                match visits.get(&edge.to) {
                    None => {
                        visits.insert(edge.to, Visit::OnPath(path.len()));
                        path.push(self.step(edge));
                    }
                    Some(&Visit::OnPath(start)) if start >= reported && errors.len() <= MAX_DIAGNOSTICS => {
                        let cycle = path[start + 1..].iter().map(|step| step.arrival).chain([edge]);
                        errors.extend(recursion(tree, &cycle.filter_map(|edge| edge.mention).collect::<Vec<_>>()));
                        reported = path.len();
                    }
                    Some(_) => {}
                }
            }
        }
        errors
    }

    fn step(&self, arrival: Edge) -> Step<'_> {
        let edges = match arrival.to {
            Node::Variable(variable) => &self.of_variable[variable],
            Node::Function(function) => &self.of_function[function],
        };
        Step { arrival, untried: edges.iter() }
    }
}

/// The error for a cycle of mentions, each of which stands in the function that the one before it names.
fn recursion(tree: &Tree, mentions: &[NameId]) -> Option<Diagnostic> {
    let (&closing, links) = mentions.split_last()?;
    let text = |name: NameId| quoted(&tree.names[name].text);
    let first = text(closing);
    let shown = &links[..links.len().min(SHOWN_LINKS)];
    let mut chain: Vec<_> = std::iter::once(closing).chain(shown.iter().copied()).map(text).collect();
    if shown.len() < links.len() {
        chain.push(format!("({} more)", links.len() - shown.len()));
    }
    let message = format!("{first} is recursive: {} -> {first}", chain.join(" -> "));
    let mut error = Diagnostic::error(Code::Recursion, tree.names[closing].span, message)
        .label(match links.last() {
            Some(&last) => format!("{} uses {first} again", text(last)),
            None => format!("{first} uses itself"),
        })
        .help("Stopwatch has no recursion; loop with `repeat`, `forsplits` or the prelude's `times` and `while`");
    for (user, &used) in chain.iter().zip(shown) {
        error = error.related(tree.names[used].span, format!("{user} uses {}", text(used)));
    }
    Some(error)
}
