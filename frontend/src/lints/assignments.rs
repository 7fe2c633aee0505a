//! Second assignments and early reads that are plain to see.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::{Context, Warnings};
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::names::{Declaration, VariableId, startup_order};
use crate::number::Number;
use crate::source::Span;
use crate::syntax::{
    Block, Expression, ExpressionKind, FunctionId, Loop, Name, NameId, Operator, Statement, StatementKind,
};

const USE_A_BOX: &str =
    "a variable is assigned once: use a new name, or keep a number that changes in `b = box(0)`, with `get` and `set`";

pub(super) fn check(context: &Context) -> Warnings {
    let globals = context.names.variables.values().filter(|variable| variable.owner.is_none());
    let mut walk = Walk {
        context,
        globals: globals.map(|global| context.tree.names[global.name].text.as_str()).collect(),
        function: None,
        assigned: SecondaryMap::new(),
        trail: Vec::new(),
        unordered: Vec::new(),
        unordered_outside: SecondaryMap::new(),
        jumps: 0,
        breaks: false,
        reported: FxHashSet::default(),
        warnings: Warnings::default(),
    };
    let startup = startup_order(context.tree);
    startup.iter().for_each(|&(name, _)| walk.assign(name));
    startup.iter().for_each(|&(_, value)| walk.expression(value));
    walk.warnings
}

/// How control leaves a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// It may go on to the next statement.
    Onward,
    /// It starts the loop's next turn.
    NextTurn,
    /// It does neither.
    Away,
}

struct Walk<'a> {
    context: &'a Context<'a>,
    globals: FxHashSet<&'a str>,
    function: Option<FunctionId>,
    /// For each variable that surely has a value by now, the name that gave it one.
    assigned: SecondaryMap<VariableId, Option<NameId>>,
    /// Those variables, in the order in which they got their values.
    trail: Vec<VariableId>,
    /// The loops and `parallel`s around this place. In them, what is written later may run earlier.
    unordered: Vec<Span>,
    /// How many of those are around each variable's whole life, and so cannot reorder its uses.
    unordered_outside: SecondaryMap<VariableId, usize>,
    /// How many `return`, `break` and `continue` statements have been passed.
    jumps: usize,
    /// Whether the innermost loop has a `break`.
    breaks: bool,
    reported: FxHashSet<VariableId>,
    warnings: Warnings,
}

impl Walk<'_> {
    fn function(&mut self, id: FunctionId) {
        let function = &self.context.tree.functions[id];
        let outside = (self.function.replace(id), self.jumps, self.breaks);
        let mark = self.trail.len();
        function.parameters.iter().for_each(|&parameter| self.assign(parameter));
        self.block(&function.body);
        self.forget_since(mark);
        (self.function, self.jumps, self.breaks) = outside;
    }

    fn block(&mut self, block: &Block) -> Exit {
        self.enter(block);
        let mut exits = block.statements.iter().map(|statement| self.statement(statement));
        exits.find(|&exit| exit != Exit::Onward).unwrap_or(Exit::Onward)
    }

    fn enter(&mut self, block: &Block) {
        for &variable in &self.context.names.locals[block.id] {
            self.unordered_outside[variable] = self.unordered.len();
        }
    }

    fn statement(&mut self, statement: &Statement) -> Exit {
        match &statement.kind {
            StatementKind::Var(_, None) => {}
            StatementKind::Var(name, Some(value)) | StatementKind::Assign(name, value) => {
                self.expression(value);
                self.assign(*name);
            }
            StatementKind::Expression(value) => self.expression(value),
            StatementKind::Do(block) => return self.block(block),
            StatementKind::Parallel(block) => return self.parallel(block),
            StatementKind::Loop(repetition) => return self.repetition(repetition),
            StatementKind::Return(value) => {
                value.iter().for_each(|value| self.expression(value));
                return self.jump(Exit::Away);
            }
            StatementKind::Break => {
                self.breaks = true;
                return self.jump(Exit::Away);
            }
            StatementKind::Continue => return self.jump(Exit::NextTurn),
        }
        Exit::Onward
    }

    fn jump(&mut self, exit: Exit) -> Exit {
        self.jumps += 1;
        exit
    }

    fn parallel(&mut self, block: &Block) -> Exit {
        self.enter(block);
        self.unordered.push(block.span);
        let (jumps, mut all_end, mut assignments) = (self.jumps, true, Vec::new());
        for task in &block.statements {
            let mark = self.trail.len();
            all_end &= self.statement(task) == Exit::Onward;
            assignments.extend(self.forget_since(mark));
        }
        self.unordered.pop();
        // With a jump in one task, another may be cancelled before it assigns.
        if self.jumps == jumps {
            for (_, name) in assignments {
                self.assign(name);
            }
        }
        if all_end { Exit::Onward } else { Exit::Away }
    }

    fn repetition(&mut self, repetition: &Loop) -> Exit {
        if let Some((watch, count)) = &repetition.until {
            self.expression(watch);
            self.expression(count);
        }
        let (mark, outer_breaks) = (self.trail.len(), std::mem::take(&mut self.breaks));
        self.unordered.push(repetition.body.span);
        let turns_again = self.block(&repetition.body) != Exit::Away;
        let second_turn = if turns_again { self.second_turn(repetition) } else { SecondTurn::Never };
        for (variable, name) in self.forget_since(mark) {
            if self.unordered_outside[variable] < self.unordered.len() {
                self.assigned_on_every_turn(variable, name, repetition, second_turn);
            }
        }
        self.unordered.pop();
        let breaks = std::mem::replace(&mut self.breaks, outer_breaks);
        if breaks || repetition.until.is_some() { Exit::Onward } else { Exit::Away }
    }

    /// A `forsplits` that takes at most one turn is the language's own `if`.
    fn second_turn(&self, repetition: &Loop) -> SecondTurn {
        let Some((watch, count)) = &repetition.until else { return SecondTurn::Expected };
        let ExpressionKind::Number(count) = count.ungrouped().kind else { return SecondTurn::Possible };
        let splits_the_watch = |statement: &&Statement| match &statement.kind {
            StatementKind::Expression(Expression {
                kind: ExpressionKind::Operation(Operator::Split, _, w), ..
            }) => self.context.variable(w) == self.context.variable(watch),
            _ => false,
        };
        let splits = repetition.body.statements.iter().filter(splits_the_watch).count() as u128;
        match splits {
            _ if count.nanos() <= splits.max(1) * Number::NANOS_PER_UNIT => SecondTurn::Never,
            0 => SecondTurn::Possible,
            _ => SecondTurn::Expected,
        }
    }

    fn assigned_on_every_turn(&mut self, variable: VariableId, name: NameId, repetition: &Loop, turn: SecondTurn) {
        let (usage, body) = (&self.context.usage[variable], repetition.body.span);
        let is_confined = usage.extent.is_some_and(|(first, last)| body.contains(first) && body.contains(last));
        if turn == SecondTurn::Never || (turn == SecondTurn::Possible && !is_confined) {
            return;
        }
        let Name { text, span } = &self.context.tree.names[name];
        let warning =
            Diagnostic::error(Code::AssignedTwice, *span, format!("{} is assigned on every turn", quoted(text)))
                .label("the second turn stops the program here")
                .related(repetition.keyword, "all turns of this loop share the one variable");
        let help = format!("write {} to make a new variable on each turn", quoted(&format!("var {text} = ...")));
        let warning = match self.context.names.variables[variable].declaration {
            Declaration::Implicit if is_confined => warning.help(help).fix(span.before(), "var "),
            _ => warning.help(format!("{help}; to keep a number after the loop, `set` a `box`")),
        };
        self.warn(variable, warning);
    }

    fn assign(&mut self, name: NameId) {
        let Context { tree, names, .. } = self.context;
        let Some(variable) = names.bindings[name] else { return };
        let Some(earlier) = self.assigned[variable] else {
            self.assigned[variable] = Some(name);
            return self.trail.push(variable);
        };
        let Name { text, span } = &tree.names[name];
        let first = match names.variables[variable].declaration {
            Declaration::Parameter => "a parameter gets its value from the call",
            _ => "it gets its value here",
        };
        let warning =
            Diagnostic::error(Code::AssignedTwice, *span, format!("{} is assigned a second time", quoted(text)))
                .label("this will stop the program")
                .related(tree.names[earlier].span, first)
                .help(if self.context.usage[variable].function.is_some() {
                    "rename one of the two"
                } else {
                    USE_A_BOX
                });
        self.warn(variable, warning);
    }

    /// Takes back the assignments since a length of the trail, and gives them.
    fn forget_since(&mut self, mark: usize) -> Vec<(VariableId, NameId)> {
        self.trail.drain(mark..).filter_map(|variable| Some((variable, self.assigned[variable].take()?))).collect()
    }

    fn expression(&mut self, expression: &Expression) {
        match expression.kind {
            ExpressionKind::Name(name) => self.read(name),
            ExpressionKind::Function(function) => self.function(function),
            _ => expression.operands().for_each(|operand| self.expression(operand)),
        }
    }

    fn read(&mut self, name: NameId) {
        let Context { tree, names, usage, .. } = self.context;
        let Some(variable) = names.bindings[name] else { return };
        let (declared, usage, Name { text, span }) = (&names.variables[variable], &usage[variable], &tree.names[name]);
        if declared.declaration == Declaration::Parameter {
            return;
        }
        let warning = |what: &str| Diagnostic::error(Code::Unassigned, *span, format!("{} {what}", quoted(text)));
        let Some(assignment) = usage.first_assignment else {
            let warning = warning("is never given a value")
                .label("reading it will stop the program")
                .related(tree.names[declared.name].span, "it is declared here, with no value")
                .help(format!("give it one, as in {}", quoted(&format!("var {text} = 0"))));
            return self.warn(variable, warning);
        };

        let is_hoisted = declared.owner.is_none() && usage.function.is_some();
        let unordered = self.unordered.get(self.unordered_outside[variable]).unwrap_or(span);
        let is_later = assignment.after() >= unordered.after();
        let is_own_value = usage.assignments == 1 && assignment.contains(*span);
        if declared.owner != self.function || usage.assigned_elsewhere || is_hoisted || !(is_later || is_own_value) {
            return;
        }
        let warning = warning("is read before it has a value").label("this will stop the program");
        let hides_global = declared.owner.is_some() && self.globals.contains(text.as_str());
        let warning = if hides_global && declared.declaration == Declaration::Implicit {
            warning
                .related(assignment.before(), "this assignment makes a new variable, which hides the global")
                .help(USE_A_BOX)
        } else {
            warning.related(assignment.before(), "it gets its value here, afterwards").help(if is_own_value {
                USE_A_BOX
            } else {
                "move the assignment before this"
            })
        };
        self.warn(variable, warning);
    }

    fn warn(&mut self, variable: VariableId, warning: Diagnostic) {
        if self.reported.insert(variable) {
            self.warnings.push(warning);
        }
    }
}

/// Whether a loop whose first turn ends goes on to another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SecondTurn {
    Never,
    Possible,
    Expected,
}
