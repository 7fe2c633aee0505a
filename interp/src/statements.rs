//! Statements: sequence, loops, and the jumps that leave them.

use stopwatch_frontend::number::Number;
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{Block, Loop, Statement, StatementKind};
use stopwatch_rtlib::time::Time;

use crate::machine::{Machine, Progress};
use crate::task::{State, Step};
use crate::watch::Goal;
use crate::{Event, WaitFor};

impl<'p> Machine<'p, '_> {
    /// Has a block's variables forgotten when it ends. The body of a loop needs no such step, as it has its turn.
    fn end_later(&mut self, block: &'p Block) {
        if !self.names.locals[block.id].is_empty() {
            self.next(Step::EndBlock(block));
        }
    }

    /// Begins the first of the statements, and leaves the others for afterwards.
    pub(crate) fn execute(&mut self, statements: &'p [Statement]) -> Progress {
        let Some((statement, others)) = statements.split_first() else { return Ok(()) };
        if !others.is_empty() {
            self.next(Step::Execute(others));
        }
        match &statement.kind {
            StatementKind::Var(_, None) => {}
            StatementKind::Var(name, Some(value)) | StatementKind::Assign(name, value) => {
                if self.evaluate_before(value, || Step::Assign(*name))? {
                    self.assign(*name)?;
                }
            }
            StatementKind::Expression(expression) => {
                if self.evaluate_before(expression, || Step::Discard)? {
                    self.pop();
                }
            }
            StatementKind::Do(block) => {
                self.end_later(block);
                self.next(Step::Execute(&block.statements));
            }
            StatementKind::Parallel(block) => {
                self.end_later(block);
                self.fork(block, statement.span)?;
            }
            StatementKind::Loop(repeated) => match &repeated.until {
                None => self.next(Step::Turn(repeated)),
                Some((watch, count)) => {
                    self.next(Step::BeginForsplits(repeated));
                    if self.evaluate_before(watch, || Step::Evaluate(count))? {
                        self.evaluate(count)?;
                    }
                }
            },
            StatementKind::Break => {
                let turn = self.unwind(statement.span, |step| matches!(step, Step::Turn(_)));
                self.abandon(turn);
            }
            StatementKind::Continue => {
                let turn = self.unwind(statement.span, |step| matches!(step, Step::Turn(_)));
                self.next(turn);
            }
            StatementKind::Return(value) => {
                self.next(Step::Return(statement.span));
                match value {
                    Some(value) => self.evaluate(value)?,
                    None => self.push_number(Time::ZERO),
                }
            }
        }
        Ok(())
    }

    pub(crate) fn begin_forsplits(&mut self, repeated: &'p Loop) -> Progress {
        let (count, watch) = (self.pop(), self.pop());
        let watch = self.expect_watch(watch, "forsplits", repeated.keyword)?;
        let count = self.expect_number(count, "forsplits", repeated.keyword)?;
        let goal = Goal { watch, splits: count.0.div_ceil(Number::NANOS_PER_UNIT) };
        if goal.is_met() {
            return Ok(());
        }
        self.task().goals.push(goal);
        self.turn(repeated)
    }

    pub(crate) fn turn(&mut self, repeated: &'p Loop) -> Progress {
        let (has_goal, goals) = (repeated.until.is_some(), &mut self.task().goals);
        if has_goal && goals.pop_if(|goal| goal.is_met()).is_some() {
            return Ok(());
        }
        if repeated.body.statements.is_empty() {
            let goal = goals.pop_if(|_| has_goal);
            let place = self.user_place(repeated.keyword);
            let (reason, state) = match goal {
                Some(goal) => (WaitFor::Splits(goal.watch.id, goal.splits), State::AwaitsSplits(goal, place)),
                None => (WaitFor::Ever, State::AwaitsCancellation(place)),
            };
            self.tell(Event::Waits { reason, span: repeated.keyword.to(repeated.body.span) });
            return self.wait(state);
        }
        self.tell(Event::Turns);
        self.next(Step::Turn(repeated));
        self.next(Step::Execute(&repeated.body.statements));
        Ok(())
    }

    pub(crate) fn leave_function(&mut self, span: Span) {
        let result = self.pop();
        self.unwind(span, |step| matches!(step, Step::EndCall));
        self.end_call(result);
    }

    /// Drops steps up to and including the target of the jump at `span`, which may be a step of an ancestor.
    fn unwind(&mut self, span: Span, is_target: fn(&Step<'p>) -> bool) -> Step<'p> {
        loop {
            match self.task().steps.pop() {
                Some(step) if is_target(&step) => return step,
                Some(step) => self.abandon(step),
                None => self.leave_parallel(span),
            }
        }
    }

    fn abandon(&mut self, step: Step<'p>) {
        if let Step::Turn(Loop { until: Some(_), .. }) = step {
            self.task().goals.pop();
        }
        if let Some(block) = step.block_that_it_ends() {
            self.forget_locals(block, &self.tasks.running.frame);
        }
    }
}
