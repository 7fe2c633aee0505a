//! Reads one copy's body, and tells the solver how types move through it.

use super::solve::Solver;
use super::{CopyId, Demand, Member, SetId, Step, TypeId};
use crate::fault::Kind;
use crate::names::{Declaration, VariableId, startup_order};
use crate::source::Span;
use crate::syntax::{Block, Expression, ExpressionKind, Loop, NameId, Operator, Statement, StatementKind};

pub(super) fn walk(solver: &mut Solver<'_>, copy: CopyId) {
    let (tree, names) = (solver.tree, solver.names);
    let closure = solver.flow.copies[copy].closure;
    let mut walker = Walker { solver, copy, broke: false };
    if let Some(closure) = closure {
        let body = &tree.functions[closure.function].body;
        if walker.block(body) {
            let closing_brace = Span { start: body.span.end.saturating_sub(1), ..body.span };
            walker.give(number(closing_brace));
        }
        return;
    }
    for (name, value) in startup_order(tree) {
        if !walker.solver.doubts.is_some_and(|doubts| doubts.cover(value.span)) {
            walker.assign(name, value);
        }
    }
    if let Some(main) = names.main {
        let callee = walker.solver.variable(copy, main);
        let result = walker.call(tree.names[names.variables[main].name].span, vec![callee]);
        walker.give(result);
    }
}

/// The types of an expression. Most have one that is plain to see, and need no set.
#[derive(Clone, Copy)]
enum Types {
    One(Member),
    Set(SetId),
}

fn number(origin: Span) -> Types {
    Types::One(Member { ty: TypeId::NUMBER, origin })
}

struct Walker<'s, 'a> {
    solver: &'s mut Solver<'a>,
    copy: CopyId,
    /// Whether a `break` of the innermost loop can be reached.
    broke: bool,
}

impl Walker<'_, '_> {
    /// Returns whether control can reach the block's end. No value reaches what comes after a jump.
    fn block(&mut self, block: &Block) -> bool {
        self.declare(block);
        block.statements.iter().all(|statement| self.statement(statement))
    }

    fn declare(&mut self, block: &Block) {
        self.solver.flow.copies[self.copy].variable_count += self.solver.names.locals[block.id].len() as u64;
    }

    fn statement(&mut self, statement: &Statement) -> bool {
        self.solver.steps += 1;
        match &statement.kind {
            StatementKind::Var(_, None) => {}
            StatementKind::Var(name, Some(value)) | StatementKind::Assign(name, value) => self.assign(*name, value),
            StatementKind::Do(block) => return self.block(block),
            StatementKind::Parallel(block) => return self.parallel(block, statement.span),
            StatementKind::Loop(repeated) => return self.repeated(repeated),
            StatementKind::Break => {
                self.broke = true;
                return false;
            }
            StatementKind::Continue => return false,
            StatementKind::Return(value) => {
                let types = value.as_ref().map_or(number(statement.span), |value| self.expression(value));
                self.give(types);
                return false;
            }
            StatementKind::Expression(expression) => _ = self.expression(expression),
        }
        true
    }

    fn parallel(&mut self, block: &Block, span: Span) -> bool {
        self.declare(block);
        self.note(Step::BeginFork);
        let mut all_end = true;
        for task in &block.statements {
            all_end &= self.statement(task);
            self.note(Step::EndTask);
        }
        self.note(Step::EndFork(Span { end: span.start + "parallel".len() as u32, ..span }));
        all_end
    }

    fn repeated(&mut self, repeated: &Loop) -> bool {
        if let Some((watch, count)) = &repeated.until {
            self.demand(repeated.keyword, "forsplits", Kind::Watch, watch);
            self.demand(repeated.keyword, "forsplits", Kind::Number, count);
        }
        let outer = std::mem::replace(&mut self.broke, false);
        self.block(&repeated.body);
        std::mem::replace(&mut self.broke, outer) || repeated.until.is_some()
    }

    fn assign(&mut self, name: NameId, value: &Expression) {
        let types = self.expression(value);
        let Some(variable) = self.solver.names.bindings[name] else { return };
        // These assignments always fault, so their values reach nothing. Were they to flow, a parameter
        // would lose its one type, and `f = twice(f)` would make copies without end.
        let is_parameter = self.solver.names.variables[variable].declaration == Declaration::Parameter;
        if !is_parameter && !self.reads(value, variable) {
            let set = self.solver.variable(self.copy, variable);
            self.pour(types, set);
        }
    }

    fn reads(&self, expression: &Expression, variable: VariableId) -> bool {
        match &expression.kind {
            ExpressionKind::Name(name) => self.solver.names.bindings[*name] == Some(variable),
            ExpressionKind::Operation(_, _, inner) | ExpressionKind::Group(inner) => self.reads(inner, variable),
            ExpressionKind::Call(callee, arguments) => {
                self.reads(callee, variable) || arguments.iter().any(|argument| self.reads(argument, variable))
            }
            _ => false,
        }
    }

    fn expression(&mut self, expression: &Expression) -> Types {
        self.solver.steps += 1;
        let origin = expression.span;
        match &expression.kind {
            ExpressionKind::Number(_) | ExpressionKind::WaitIn => number(origin),
            ExpressionKind::Watch => Types::One(Member { ty: TypeId::WATCH, origin }),
            ExpressionKind::Name(name) if let Some(unknown) = self.hidden_value(*name) => Types::One(unknown),
            ExpressionKind::Name(name) => Types::Set(match self.solver.names.bindings[*name] {
                Some(variable) => self.solver.variable(self.copy, variable),
                None => self.solver.new_set(),
            }),
            ExpressionKind::Operation(operator, keyword, operand) => {
                let expected =
                    if matches!(operator, Operator::Sleep | Operator::Out) { Kind::Number } else { Kind::Watch };
                self.demand(*keyword, operator.keyword(), expected, operand);
                number(origin)
            }
            ExpressionKind::Function(id) => {
                let tree = self.solver.tree;
                let origin = tree.functions[*id].name.map_or(origin, |name| tree.names[name].span);
                self.solver.steps += self.solver.names.captures[*id].len();
                Types::One(Member { ty: self.solver.closure_type(*id, self.copy), origin })
            }
            ExpressionKind::Call(callee, arguments) => {
                if !origin.in_prelude() {
                    let places = || expression.operands().map(|operand| operand.span).collect();
                    self.solver.flow.operand_places.entry(origin).or_insert_with(places);
                }
                let operands = std::iter::once(&**callee).chain(arguments).map(|operand| {
                    let types = self.expression(operand);
                    self.as_set(types)
                });
                let operands = operands.collect();
                self.call(origin, operands)
            }
            ExpressionKind::Group(inner) => self.expression(inner),
            ExpressionKind::Error => Types::Set(self.solver.new_set()),
        }
    }

    /// The value of a name that damaged text may define.
    fn hidden_value(&self, name: NameId) -> Option<Member> {
        let (doubts, variable) = (self.solver.doubts?, self.solver.names.bindings[name]);
        let is_hidden = !self.solver.tree.names[name].span.in_prelude()
            && variable.is_none_or(|variable| doubts.unknown.contains(&variable));
        self.solver.unknown().filter(|_| is_hidden)
    }

    fn call(&mut self, span: Span, operands: Vec<SetId>) -> Types {
        let call = self.solver.add_call(self.copy, span, operands);
        self.note(Step::Call(call));
        Types::Set(self.solver.flow.calls[call].result)
    }

    fn demand(&mut self, keyword: Span, operator: &'static str, expected: Kind, operand: &Expression) {
        let types = self.expression(operand);
        if !matches!(types, Types::One(member) if member.ty.kind() == expected) {
            let operand = self.as_set(types);
            self.solver.flow.demands.push(Demand { copy: self.copy, keyword, operator, expected, operand });
        }
    }

    fn give(&mut self, types: Types) {
        self.pour(types, self.solver.flow.copies[self.copy].result);
    }

    fn pour(&mut self, types: Types, into: SetId) {
        match types {
            Types::One(member) => self.solver.insert(into, member),
            Types::Set(from) => self.solver.connect(from, into),
        }
    }

    fn as_set(&mut self, types: Types) -> SetId {
        match types {
            Types::Set(set) => set,
            Types::One(member) => self.solver.flow.sets.push(vec![member]),
        }
    }

    fn note(&mut self, step: Step) {
        self.solver.flow.copies[self.copy].outline.push(step);
    }
}
