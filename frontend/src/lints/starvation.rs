//! Loops that never wait and never end, and so stop the clock for every task.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, Warnings};
use crate::diagnostic::{Code, Diagnostic};
use crate::names::VariableId;
use crate::number::Number;
use crate::source::Span;
use crate::syntax::{Block, BlockId, Expression, ExpressionKind, FunctionId, Loop, Operator, Statement, StatementKind};

pub(super) fn check(context: &Context) -> Warnings {
    let mut survey = Survey {
        context,
        region: Node::Startup,
        in_task: false,
        open_loops: Vec::new(),
        endless: Vec::new(),
        waits_for_splits: false,
        splits: None,
        effects: Graph::default(),
        tasks: Graph::default(),
    };
    context.tree.files.iter().flat_map(|file| &file.items).for_each(|item| survey.statement(item));
    let mut endless = Vec::new();
    for (id, function) in &context.tree.functions {
        survey.region = Node::Function(id);
        survey.block(&function.body);
        endless.extend(survey.endless.drain(..).map(|repetition| (repetition, function.span)));
    }

    let [waits, splits, writes] =
        [Node::Wait, Node::Split, Node::Write].map(|effect| survey.effects.reached_from(effect));
    let beside_tasks = survey.tasks.reached_from(Node::Task);
    let mut warnings = Warnings::default();
    let mut last_reported: Option<&Loop> = None;
    for (repetition, function) in endless {
        let node = Node::Loop(repetition.body.id);
        // A split may end a `forsplits`, or hand the turn to a task that cancels this one.
        let may_yield = splits.contains(&node) && (repetition.until.is_some() || survey.waits_for_splits);
        let holds_reported = last_reported.is_some_and(|inner| repetition.body.span.contains(inner.keyword));
        if waits.contains(&node) || may_yield || holds_reported || survey.may_be_skipped(repetition, function) {
            continue;
        }
        // Alone, a loop that writes for ever may be just what its author wants.
        let starves = beside_tasks.contains(&node);
        let is_surely_a_slip = match &repetition.until {
            Some((_, count)) => literal(count).is_some(),
            None => !writes.contains(&node),
        };
        if starves || is_surely_a_slip {
            warnings.push(warning(repetition, starves));
            last_reported = Some(repetition);
        }
    }
    warnings
}

fn warning(repetition: &Loop, starves: bool) -> Diagnostic {
    Diagnostic::error(Code::Starvation, repetition.keyword, "this loop never waits and never ends")
        .label(match starves {
            true => "once it starts, the clock stands still and no other task runs",
            false => "once it starts, the clock stands still",
        })
        .help(match repetition.until {
            Some(_) => "`split` the watch in the body to count a turn, or `sleep` so that another task can",
            None => "put a `sleep` in the body, or leave it with `break`; an empty `repeat {}` waits for ever",
        })
}

fn literal(expression: &Expression) -> Option<Number> {
    match expression.ungrouped().kind {
        ExpressionKind::Number(number) => Some(number),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Startup,
    Function(FunctionId),
    Loop(BlockId),
    Variable(VariableId),
    Wait,
    Split,
    Write,
    Task,
}

#[derive(Default)]
struct Graph(FxHashMap<Node, Vec<Node>>);

impl Graph {
    fn add(&mut self, from: Node, to: Node) {
        let targets = self.0.entry(from).or_default();
        if targets.last() != Some(&to) {
            targets.push(to);
        }
    }

    fn reached_from(&self, root: Node) -> FxHashSet<Node> {
        let (mut reached, mut pending) = (FxHashSet::default(), vec![root]);
        while let Some(node) = pending.pop() {
            pending.extend(self.0.get(&node).into_iter().flatten().filter(|&&next| reached.insert(next)));
        }
        reached
    }
}

struct Survey<'a> {
    context: &'a Context<'a>,
    /// The innermost loop or function around this place.
    region: Node,
    /// Whether this place is in a `parallel` of several tasks.
    in_task: bool,
    /// For each loop around this place, whether a jump leaves it.
    open_loops: Vec<bool>,
    /// The loops of this function that no jump leaves, inner ones first.
    endless: Vec<&'a Loop>,
    /// Whether the user's code has a `forsplits` with no statements.
    waits_for_splits: bool,
    /// The first and the last `split` in the user's code.
    splits: Option<(Span, Span)>,
    /// Leads from an effect to the regions that may have it.
    effects: Graph,
    /// Leads from [`Node::Task`] to what may run beside another task.
    tasks: Graph,
}

impl<'a> Survey<'a> {
    fn block(&mut self, block: &'a Block) {
        block.statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Var(_, None) | StatementKind::Continue => {}
            StatementKind::Var(_, Some(value)) | StatementKind::Assign(_, value) | StatementKind::Expression(value) => {
                self.expression(value);
            }
            StatementKind::Do(block) => self.block(block),
            StatementKind::Parallel(block) => {
                let outside = self.in_task;
                self.in_task |= block.statements.len() > 1;
                self.block(block);
                self.in_task = outside;
            }
            StatementKind::Loop(repetition) => self.repetition(repetition),
            StatementKind::Break => self.open_loops.iter_mut().rev().take(1).for_each(|left| *left = true),
            StatementKind::Return(value) => {
                value.iter().for_each(|value| self.expression(value));
                self.open_loops.fill(true);
            }
        }
    }

    fn repetition(&mut self, repetition: &'a Loop) {
        if let Some((watch, count)) = &repetition.until {
            self.expression(watch);
            self.expression(count);
            if literal(count) == Some(Number::ZERO) {
                return;
            }
        }
        if repetition.body.statements.is_empty() {
            self.waits_for_splits |= repetition.until.is_some() && !repetition.keyword.in_prelude();
            return self.effects.add(Node::Wait, self.region);
        }
        let node = Node::Loop(repetition.body.id);
        self.effects.add(node, self.region);
        self.runs(node);
        let outside = std::mem::replace(&mut self.region, node);
        self.open_loops.push(false);
        self.block(&repetition.body);
        if self.open_loops.pop() == Some(false) {
            self.endless.push(repetition);
        }
        self.region = outside;
    }

    fn expression(&mut self, expression: &Expression) {
        match &expression.kind {
            ExpressionKind::WaitIn => self.effects.add(Node::Wait, self.region),
            ExpressionKind::Group(inner) => self.expression(inner),
            ExpressionKind::Operation(operator, keyword, operand) => {
                self.expression(operand);
                match operator {
                    Operator::Sleep if literal(operand) != Some(Number::ZERO) => {
                        self.effects.add(Node::Wait, self.region)
                    }
                    Operator::Split => self.split(*keyword),
                    Operator::Out => self.effects.add(Node::Write, self.region),
                    _ => {}
                }
            }
            ExpressionKind::Call(callee, arguments) => {
                self.expression(callee);
                arguments.iter().for_each(|argument| self.expression(argument));
                self.call(callee, arguments);
            }
            _ => {}
        }
    }

    fn split(&mut self, keyword: Span) {
        self.effects.add(Node::Split, self.region);
        if !keyword.in_prelude() {
            let (first, last) = self.splits.unwrap_or((keyword, keyword));
            self.splits = Some((first.min(keyword), last.max(keyword)));
        }
    }

    /// Whether a `forsplits` may find all of its splits already made, and so take no turn.
    fn may_be_skipped(&self, repetition: &Loop, function: Span) -> bool {
        let (Some((watch, _)), Some((first, last))) = (&repetition.until, self.splits) else { return false };
        let all_come_later = first > repetition.keyword && function.contains(last);
        !matches!(watch.ungrouped().kind, ExpressionKind::Watch) && !all_come_later
    }

    fn call(&mut self, callee: &Expression, arguments: &[Expression]) {
        if let Some(node) = self.node_of(callee) {
            self.runs(node);
        }
        let Some(function) = self.context.known_function(callee) else {
            return self.effects.add(Node::Wait, self.region);
        };
        self.effects.add(Node::Function(function), self.region);
        for (&parameter, argument) in self.context.tree.functions[function].parameters.iter().zip(arguments) {
            if let (Some(parameter), Some(argument)) = (self.context.names.bindings[parameter], self.node_of(argument))
            {
                self.tasks.add(Node::Variable(parameter), argument);
            }
        }
    }

    /// Notes that this place runs a loop or calls a value.
    fn runs(&mut self, node: Node) {
        self.tasks.add(if self.in_task { Node::Task } else { self.region }, node);
    }

    fn node_of(&self, value: &Expression) -> Option<Node> {
        self.context.known_function(value).map(Node::Function).or(self.context.variable(value).map(Node::Variable))
    }
}
