//! Which variable each name means.

mod recursion;
mod resolve;
mod unknown;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

pub(crate) use resolve::resolve;

use crate::syntax::{BlockId, Expression, ExpressionKind, FunctionId, NameId, Tree};

/// A declared variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(u32);
entity_impl!(VariableId, "variable");

/// How a variable came to be declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declaration {
    /// In a function's parameters.
    Parameter,
    /// With `var`.
    Var,
    /// By being assigned.
    Implicit,
}

/// What is known of a variable before the flow check.
#[derive(Debug)]
pub struct Variable {
    /// The name that declares it.
    pub name: NameId,
    /// How it is declared.
    pub declaration: Declaration,
    /// The function that it belongs to; nothing for a global.
    pub owner: Option<FunctionId>,
}

/// The result of name resolution.
#[derive(Debug, Default)]
pub struct Names {
    /// Every variable.
    pub variables: PrimaryMap<VariableId, Variable>,
    /// The variable that each name declares, assigns or reads; nothing after an error.
    pub bindings: SecondaryMap<NameId, Option<VariableId>>,
    /// The variables that each entry into a block makes. A function's outermost block has its
    /// implicit variables too, but not its parameters.
    pub locals: SecondaryMap<BlockId, Vec<VariableId>>,
    /// The variables of the functions around a function that it, or a function nested in it,
    /// mentions. Each list is sorted and has no globals.
    pub captures: SecondaryMap<FunctionId, Vec<VariableId>>,
    /// The user's global `Main`.
    pub main: Option<VariableId>,
}

/// The top-level assignments in the order in which they run: function literals first.
pub fn startup_order(tree: &Tree) -> Vec<(NameId, &Expression)> {
    let items = tree.files.iter().flat_map(|file| &file.items);
    let mut assignments: Vec<_> = items.filter_map(|item| item.assignment()).collect();
    assignments.sort_by_key(|(_, value)| !matches!(value.ungrouped().kind, ExpressionKind::Function(_)));
    assignments
}
