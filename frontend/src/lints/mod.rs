//! Warnings about programs that are legal and almost surely wrong.
//!
//! A false alarm teaches people to ignore warnings, so each lint keeps quiet where it cannot tell.

mod assignments;
mod lookalikes;
mod returns;
mod starvation;

use cranelift_entity::SecondaryMap;

use crate::diagnostic::{Code, Diagnostic, MAX_DIAGNOSTICS, Severity};
use crate::names::{Names, VariableId};
use crate::source::{Sources, Span};
use crate::syntax::{Damage, Expression, ExpressionKind, FunctionId, Statement, StatementKind, Tree};

/// Adds the warnings, and rewords errors whose real cause is a statement from another language.
pub(crate) fn check(sources: &Sources, tree: &Tree, names: &Names, damage: &Damage, diagnostics: &mut Vec<Diagnostic>) {
    if damage.structural {
        return;
    }
    let context = Context::new(sources, tree, names);
    lookalikes::explain_control_flow(&context, diagnostics);
    // What a statement does is plain to see only when all of it parsed, and means what it says.
    if !damage.any && diagnostics.iter().all(|diagnostic| matches!(diagnostic.code, Code::UnknownName | Code::NoMain)) {
        diagnostics.extend(assignments::check(&context).0);
        diagnostics.extend(starvation::check(&context).0);
        if diagnostics.iter().all(|diagnostic| diagnostic.severity == Severity::Warning) {
            diagnostics.extend(lookalikes::dropped_values(&context).0);
            diagnostics.extend(returns::check(&context).0);
        }
    }
}

/// The program, and a summary of what it does with each variable.
struct Context<'a> {
    sources: &'a Sources,
    tree: &'a Tree,
    names: &'a Names,
    usage: SecondaryMap<VariableId, Usage>,
}

#[derive(Clone, Default)]
struct Usage {
    /// How many statements assign it.
    assignments: u32,
    /// The first of those statements in the text.
    first_assignment: Option<Span>,
    /// Whether a function other than its owner assigns it.
    assigned_elsewhere: bool,
    /// A function literal that is assigned to it.
    function: Option<FunctionId>,
    /// The first and the last of the names that mean it, and how many there are.
    extent: Option<(Span, Span)>,
    mentions: u32,
}

impl<'a> Context<'a> {
    fn new(sources: &'a Sources, tree: &'a Tree, names: &'a Names) -> Self {
        let mut usage = SecondaryMap::<VariableId, Usage>::new();
        for (name, variable) in names.bindings.iter().filter_map(|(name, variable)| Some((name, (*variable)?))) {
            let (usage, span) = (&mut usage[variable], tree.names[name].span);
            usage.extent = Some((usage.extent.map_or(span, |(first, _)| first), span));
            usage.mentions += 1;
        }
        for_each_list(tree, &mut |owner, statements| {
            for statement in statements {
                let Some((name, value)) = statement.assignment() else { continue };
                let Some(variable) = names.bindings[name] else { continue };
                let usage = &mut usage[variable];
                usage.assignments += 1;
                usage.first_assignment = Some(usage.first_assignment.map_or(statement.span, |s| s.min(statement.span)));
                usage.assigned_elsewhere |= owner != names.variables[variable].owner;
                if let ExpressionKind::Function(function) = value.ungrouped().kind {
                    usage.function = Some(function);
                }
            }
        });
        Self { sources, tree, names, usage }
    }

    /// The variable that an expression names, if it is just a name.
    fn variable(&self, expression: &Expression) -> Option<VariableId> {
        match expression.ungrouped().kind {
            ExpressionKind::Name(name) => self.names.bindings[name],
            _ => None,
        }
    }

    /// The one function that an expression can be.
    fn known_function(&self, expression: &Expression) -> Option<FunctionId> {
        if let ExpressionKind::Function(function) = expression.ungrouped().kind {
            return Some(function);
        }
        let usage = &self.usage[self.variable(expression)?];
        usage.function.filter(|_| usage.assignments == 1)
    }
}

/// Visits each file's items and each block's statements, with the function that they belong to.
fn for_each_list<'a>(tree: &'a Tree, visit: &mut impl FnMut(Option<FunctionId>, &'a [Statement])) {
    let files = tree.files.iter().map(|file| (None, file.items.as_slice()));
    let bodies = tree.functions.iter().map(|(id, function)| (Some(id), function.body.statements.as_slice()));
    let mut pending: Vec<_> = files.chain(bodies).collect();
    pending.reverse();
    while let Some((owner, statements)) = pending.pop() {
        visit(owner, statements);
        pending.extend(statements.iter().rev().filter_map(|statement| match &statement.kind {
            StatementKind::Do(block) | StatementKind::Parallel(block) => Some((owner, block.statements.as_slice())),
            StatementKind::Loop(repetition) => Some((owner, repetition.body.statements.as_slice())),
            _ => None,
        }));
    }
}

/// The warnings of one lint: a bounded number, and none about the prelude, which the user cannot change.
#[derive(Default)]
struct Warnings(Vec<Diagnostic>);

impl Warnings {
    fn push(&mut self, diagnostic: Diagnostic) {
        if self.0.len() <= MAX_DIAGNOSTICS && !diagnostic.primary.span.in_prelude() {
            self.0.push(Diagnostic { severity: Severity::Warning, ..diagnostic });
        }
    }
}
