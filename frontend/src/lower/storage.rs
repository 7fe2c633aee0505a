//! Decides which variables need memory.
//!
//! A variable is assigned once. Where the text shows that this happens exactly once and before every
//! read, the variable is only a name for a value, and closures capture the value itself.

use cranelift_entity::SecondaryMap;

use crate::names::{Declaration, Names, VariableId, startup_order};
use crate::source::Span;
use crate::syntax::{Block, Expression, ExpressionKind, FunctionId, NameId, Statement, StatementKind, Tree};

#[derive(Clone, Copy, Default)]
pub(super) enum Storage<'a> {
    /// Memory, checked on each use.
    #[default]
    Memory,
    /// A parameter, which any assignment faults on.
    Parameter,
    /// A name for the value of its one assignment.
    Value,
    /// A global that has this literal's value before any code can look, and that other assignments fault on.
    Constant(NameId, &'a Expression),
}

pub(super) fn decide<'a>(tree: &'a Tree, names: &Names) -> SecondaryMap<VariableId, Storage<'a>> {
    let mut survey = Survey { names, facts: SecondaryMap::new(), tree };
    for (id, function) in &tree.functions {
        survey.block(&function.body, Context { function: id, loops: 0, parallel: false });
    }
    let mut storage = SecondaryMap::new();
    for (id, variable) in &names.variables {
        if variable.declaration == Declaration::Parameter {
            storage[id] = Storage::Parameter;
        } else if variable.owner.is_some() && survey.facts[id].is_plain() {
            storage[id] = Storage::Value;
        }
    }
    let is_literal = |value: &Expression| matches!(value.kind, ExpressionKind::Number(_) | ExpressionKind::Function(_));
    let assignments = startup_order(tree).into_iter().map(|(name, value)| (name, value.ungrouped()));
    for (name, literal) in assignments.take_while(|(_, value)| is_literal(value)) {
        if let Some(global) = names.bindings[name].filter(|&global| matches!(storage[global], Storage::Memory)) {
            storage[global] = Storage::Constant(name, literal);
        }
    }
    storage
}

#[derive(Clone, Default)]
struct Facts {
    /// How many loops are around the block that declares it.
    loops: usize,
    assignments: usize,
    /// The text that can only run after an assignment that runs at most once.
    assigned_over: Option<(u32, u32)>,
    /// The least text that holds every read.
    read_over: Option<(u32, u32)>,
}

impl Facts {
    fn is_plain(&self) -> bool {
        let covers = |(start, end)| self.read_over.is_none_or(|(first, last)| start <= first && last <= end);
        self.assignments == 1 && self.assigned_over.is_some_and(covers)
    }
}

#[derive(Clone, Copy)]
struct Context {
    function: FunctionId,
    loops: usize,
    parallel: bool,
}

struct Survey<'a> {
    tree: &'a Tree,
    names: &'a Names,
    facts: SecondaryMap<VariableId, Facts>,
}

impl Survey<'_> {
    fn block(&mut self, block: &Block, context: Context) {
        for &variable in &self.names.locals[block.id] {
            self.facts[variable].loops = context.loops;
        }
        for statement in &block.statements {
            self.statement(statement, block.span, context);
        }
    }

    fn statement(&mut self, statement: &Statement, block: Span, context: Context) {
        let inner = Context { parallel: false, ..context };
        match &statement.kind {
            StatementKind::Var(name, Some(value)) | StatementKind::Assign(name, value) => {
                self.expression(value);
                let Some(variable) = self.names.bindings[*name] else { return };
                let facts = &mut self.facts[variable];
                facts.assignments += 1;
                if self.names.variables[variable].owner == Some(context.function) && facts.loops == context.loops {
                    let after = statement.span.end;
                    facts.assigned_over = Some((after, if context.parallel { after } else { block.end }));
                }
            }
            StatementKind::Do(body) => self.block(body, inner),
            StatementKind::Parallel(body) => self.block(body, Context { parallel: true, ..context }),
            StatementKind::Loop(repeated) => {
                if let Some((watch, count)) = &repeated.until {
                    self.expression(watch);
                    self.expression(count);
                }
                self.block(&repeated.body, Context { loops: context.loops + 1, ..inner });
            }
            StatementKind::Return(Some(value)) | StatementKind::Expression(value) => self.expression(value),
            StatementKind::Var(_, None)
            | StatementKind::Return(None)
            | StatementKind::Break
            | StatementKind::Continue => {}
        }
    }

    fn expression(&mut self, expression: &Expression) {
        match &expression.kind {
            ExpressionKind::Name(name) => {
                let Some(variable) = self.names.bindings[*name] else { return };
                let Span { start, end, .. } = self.tree.names[*name].span;
                let (first, last) = self.facts[variable].read_over.unwrap_or((start, end));
                self.facts[variable].read_over = Some((first.min(start), last.max(end)));
            }
            _ => expression.operands().for_each(|operand| self.expression(operand)),
        }
    }
}
