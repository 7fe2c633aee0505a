//! Statements: sequence, loops, tasks, and the jumps that leave them.

use super::{Diverges, Lowered, Lowerer, Typed, site};
use crate::flow::TypeId;
use crate::ir::{BlockId, Edge, Exit, ExitKind, Lines, Op, Turn, Type};
use crate::syntax::{Block, Loop, Statement, StatementKind};

/// Something that a jump may have to leave.
pub(super) enum Scope {
    Task,
    Loop(OpenLoop),
}

pub(super) struct OpenLoop {
    next_turn: BlockId,
    after: BlockId,
    /// Whether a `break` leads to `after`.
    broken: bool,
}

impl Lowerer<'_, '_> {
    pub(super) fn block(&mut self, block: &Block) -> Lowered<()> {
        self.declare(block);
        block.statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Lowered<()> {
        self.code.span = statement.span;
        if self.lines == Lines::Marked {
            self.code.effect(Op::Line, &[]);
        }
        match &statement.kind {
            StatementKind::Var(_, None) => Ok(()),
            StatementKind::Var(name, Some(value)) | StatementKind::Assign(name, value) => self.assign(*name, value),
            StatementKind::Parallel(block) if block.statements.len() > 1 => self.parallel(block),
            StatementKind::Do(block) | StatementKind::Parallel(block) => self.block(block),
            StatementKind::Loop(repeated) => self.repeated(repeated),
            StatementKind::Break => {
                let innermost = self.cancel_up_to_loop()?;
                innermost.broken = true;
                let after = innermost.after;
                self.diverge(Exit::jump(after, &[]))
            }
            StatementKind::Continue => {
                let next_turn = self.cancel_up_to_loop()?.next_turn;
                self.diverge(Exit::jump(next_turn, &[]))
            }
            StatementKind::Return(value) => {
                let result = match value {
                    Some(value) => self.expression(value)?,
                    None => self.number(0),
                };
                self.leave_function(&result)
            }
            StatementKind::Expression(expression) => self.effect(expression),
        }
    }

    fn parallel(&mut self, block: &Block) -> Lowered<()> {
        self.declare(block);
        let entries: Vec<_> = block.statements.iter().map(|_| self.code.function.add_block(&[])).collect();
        let edges = entries.iter().map(|&entry| Edge::new(entry, &[])).collect();
        self.code.exit(Exit { edges, ..Exit::dead_end(ExitKind::Fork) });
        let join = self.code.function.add_block(&[]);
        let mut all_end = true;
        self.scopes.push(Scope::Task);
        for (task, entry) in block.statements.iter().zip(entries) {
            self.code.block = entry;
            match self.statement(task) {
                Ok(()) => self.code.exit(Exit::along(ExitKind::EndTask, Edge::new(join, &[]))),
                Err(Diverges) => all_end = false,
            }
        }
        self.scopes.pop();
        self.code.block = join;
        if all_end { Ok(()) } else { self.unreachable() }
    }

    fn repeated(&mut self, repeated: &Loop) -> Lowered<()> {
        let keyword = repeated.keyword;
        let mut until = None;
        if let Some((watch, count)) = &repeated.until {
            let (watch, count) = (self.expression(watch)?, self.expression(count)?);
            let watch = self.operand(&watch, TypeId::WATCH, "forsplits", keyword)?;
            until = Some([watch, self.operand(&count, TypeId::NUMBER, "forsplits", keyword)?]);
        }
        if repeated.body.statements.is_empty() {
            let Some(until) = until else { return self.diverge(Exit::dead_end(ExitKind::Idle(site(keyword)))) };
            self.code.effect(Op::Await(site(keyword)), &until);
            return Ok(());
        }

        let [header, next_turn, after] = [(); 3].map(|()| self.code.function.add_block(&[]));
        let turn = ExitKind::Turn(Turn { keyword, irregular: None });
        self.code.function.blocks[next_turn].exit = Exit::along(turn, Edge::new(header, &[]));
        self.code.exit(Exit::jump(header, &[]));
        self.code.block = header;
        if let Some(until) = until {
            let short = self.code.value(Type::Bool, Op::FewerSplits, &until);
            self.code.continue_if(short, true, after);
        }
        self.scopes.push(Scope::Loop(OpenLoop { next_turn, after, broken: false }));
        if self.block(&repeated.body).is_ok() {
            self.code.exit(Exit::jump(next_turn, &[]));
        }
        let broken = matches!(self.scopes.pop(), Some(Scope::Loop(OpenLoop { broken: true, .. })));
        self.code.block = after;
        if broken || until.is_some() { Ok(()) } else { self.unreachable() }
    }

    /// Cancels each `parallel` inside the innermost loop, and gives that loop.
    fn cancel_up_to_loop(&mut self) -> Lowered<&mut OpenLoop> {
        let tasks = self.scopes.iter().rev().take_while(|scope| matches!(scope, Scope::Task)).count();
        for _ in 0..tasks {
            self.cancel_siblings();
        }
        match self.scopes.iter_mut().nth_back(tasks) {
            Some(Scope::Loop(innermost)) => Ok(innermost),
            _ => unreachable!("a jump outside a loop refuses the program"),
        }
    }

    pub(super) fn leave_function(&mut self, result: &Typed) -> Lowered<()> {
        let value = self.widen(result, self.code.function.results[0]);
        for _ in 0..self.scopes.iter().filter(|scope| matches!(scope, Scope::Task)).count() {
            self.cancel_siblings();
        }
        self.diverge(Exit::returning(&[value]))
    }

    fn cancel_siblings(&mut self) {
        let next = self.code.function.add_block(&[]);
        self.code.exit(Exit::along(ExitKind::Cancel, Edge::new(next, &[])));
        self.code.block = next;
    }
}
