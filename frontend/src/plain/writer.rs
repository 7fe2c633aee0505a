//! Turns the tree back into text.

use rustc_hash::FxHashMap;

use super::names::Spellings;
use crate::Program;
use crate::names::Declaration;
use crate::source::MAX_SOURCE_BYTES;
use crate::syntax::{Block, Expression, ExpressionKind, FunctionId, NameId, Statement, StatementKind};

/// The file that makes these top-level assignments, in this order. It breaks off once it is over the limit on size.
pub(super) fn write(program: &Program, mut spellings: Spellings, assignments: &[(NameId, &Expression)]) -> String {
    let visit = spellings.fresh("visit");
    let (text_names, texts, page) = Default::default();
    let mut writer = Writer { program, spellings, text_names, texts, page, level: 0 };
    let globals = program.names().variables.values().filter(|variable| variable.owner.is_none());
    for global in globals.filter(|global| global.declaration == Declaration::Var) {
        writer.declaration(global.name);
        writer.new_line();
    }
    for &(name, value) in assignments {
        writer.assignment(name, value);
        writer.put("\n\n");
    }

    let rest = std::mem::take(&mut writer.page);
    for text in std::mem::take(&mut writer.texts) {
        writer.put(&format!("{}({visit}) {{\n", writer.text_names[text]));
        for line in text.chars().collect::<Vec<_>>().chunks(CALLS_IN_A_LINE) {
            let calls: Vec<_> = line.iter().map(|&character| format!("{visit}({})", u32::from(character))).collect();
            writer.put(&format!("  {}\n", calls.join(" ")));
        }
        writer.put("}\n\n");
    }
    writer.page + rest.trim_end() + "\n"
}

const CALLS_IN_A_LINE: usize = 8;

struct Writer<'a> {
    program: &'a Program,
    spellings: Spellings,
    /// Each text becomes a global function, so that it adds no level of nesting and its parameter collides with nothing.
    text_names: FxHashMap<&'a str, String>,
    /// Those texts, in the order in which they were met.
    texts: Vec<&'a str>,
    page: String,
    level: usize,
}

impl<'a> Writer<'a> {
    /// In a `parallel`, `var x = e` becomes two tasks. The first does nothing, so no other can tell.
    fn block(&mut self, block: &Block) {
        self.braces(&block.statements, |writer, statement| match &statement.kind {
            // A function that stands alone does nothing, and is no statement without its brackets.
            StatementKind::Expression(value) if matches!(value.ungrouped().kind, ExpressionKind::Function(_)) => {
                writer.put("do {}");
            }
            // It would be taken for the arguments of the statement before it.
            StatementKind::Expression(value) if writer.starts_with_bracket(value) => {
                writer.put("do ");
                writer.braces(std::slice::from_ref(statement), Self::statement);
            }
            _ => writer.statement(statement),
        });
    }

    fn braces(&mut self, statements: &[Statement], write: impl Fn(&mut Self, &Statement)) {
        self.put("{");
        self.level += 1;
        for statement in statements {
            self.new_line();
            write(self, statement);
        }
        self.level -= 1;
        if !statements.is_empty() {
            self.new_line();
        }
        self.put("}");
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Var(name, value) => {
                self.declaration(*name);
                if let Some(value) = value {
                    self.new_line();
                    self.assignment(*name, value);
                }
            }
            StatementKind::Assign(name, value) => self.assignment(*name, value),
            StatementKind::Do(block) => {
                self.put("do ");
                self.block(block);
            }
            StatementKind::Parallel(block) => {
                self.put("parallel ");
                self.block(block);
            }
            StatementKind::Loop(repeated) => {
                match &repeated.until {
                    Some((watch, count)) => {
                        self.put("forsplits ");
                        self.list([watch, count], Self::expression);
                    }
                    None => self.put("repeat"),
                }
                self.put(" ");
                self.block(&repeated.body);
            }
            StatementKind::Break => self.put("break"),
            StatementKind::Continue => self.put("continue"),
            StatementKind::Return(None) => self.put("return 0"),
            StatementKind::Return(Some(value)) => {
                self.put("return ");
                self.expression(value);
            }
            StatementKind::Expression(value) => self.expression(value),
        }
    }

    fn declaration(&mut self, name: NameId) {
        self.put("var ");
        self.name(name);
    }

    fn assignment(&mut self, name: NameId, value: &Expression) {
        self.name(name);
        match value.ungrouped().kind {
            ExpressionKind::Function(function) if !self.program.tree().is_text(function) => self.function(function),
            _ => {
                self.put(" = ");
                self.expression(value);
            }
        }
    }

    /// Brackets around a whole expression change nothing, since the language has no infix operators.
    fn expression(&mut self, expression: &Expression) {
        match &expression.kind {
            ExpressionKind::Number(number) => self.put(&number.to_string()),
            ExpressionKind::Name(name) => self.name(*name),
            ExpressionKind::Watch => self.put("watch"),
            ExpressionKind::WaitIn => self.put("wait in"),
            ExpressionKind::Operation(operator, _, operand) => {
                self.put(operator.keyword());
                self.put(" ");
                self.expression(operand);
            }
            ExpressionKind::Function(_) if let Some(text) = self.program.text_at(expression.span) => {
                self.text(self.program.text(text))
            }
            ExpressionKind::Function(function) => self.function(*function),
            ExpressionKind::Call(callee, arguments) => {
                if needs_brackets_as_callee(callee) {
                    self.list([&**callee], Self::expression);
                } else {
                    self.expression(callee);
                }
                self.list(arguments, Self::expression);
            }
            ExpressionKind::Group(inner) => self.expression(inner),
            ExpressionKind::Error => unreachable!("a runnable program has no syntax errors"),
        }
    }

    fn starts_with_bracket(&self, expression: &Expression) -> bool {
        match &expression.ungrouped().kind {
            ExpressionKind::Function(function) => !self.program.tree().is_text(*function),
            ExpressionKind::Call(callee, _) => needs_brackets_as_callee(callee) || self.starts_with_bracket(callee),
            _ => false,
        }
    }

    fn function(&mut self, function: FunctionId) {
        let function = &self.program.tree().functions[function];
        self.list(function.parameters.iter().copied(), Self::name);
        self.put(" ");
        self.block(&function.body);
    }

    fn list<T>(&mut self, elements: impl IntoIterator<Item = T>, write: fn(&mut Self, T)) {
        self.put("(");
        for (index, element) in elements.into_iter().enumerate() {
            self.put(if index == 0 { "" } else { ", " });
            write(self, element);
        }
        self.put(")");
    }

    fn text(&mut self, text: &'a str) {
        let name = self.text_names.entry(text).or_insert_with(|| {
            self.texts.push(text);
            self.spellings.fresh("text")
        });
        let name = name.clone();
        self.put(&name);
    }

    fn name(&mut self, name: NameId) {
        let spelling = self.spellings.of[self.program.variable_of(name)].clone();
        self.put(&spelling);
    }

    fn new_line(&mut self) {
        self.put("\n");
        self.put(&"  ".repeat(self.level));
    }

    fn put(&mut self, text: &str) {
        if self.page.len() <= MAX_SOURCE_BYTES {
            self.page += text;
        }
    }
}

/// Calling any of these is a fault, but one that the program may never reach.
fn needs_brackets_as_callee(callee: &Expression) -> bool {
    use ExpressionKind::*;
    matches!(callee.ungrouped().kind, Number(_) | Watch | WaitIn | Operation(..))
}
