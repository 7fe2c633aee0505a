//! Expressions: variables, operators and calls.

use std::cell::RefCell;
use std::mem;
use std::rc::Rc;

use stopwatch_frontend::fault::{Fault, Kind};
use stopwatch_frontend::number::Number;
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{Expression, ExpressionKind, FunctionId, Operator};
use stopwatch_rtlib::time::Time;

use crate::machine::{Machine, Progress};
use crate::memory::{Value, Variable, push_with};
use crate::task::{Frame, Purpose, State, Step};
use crate::watch::Watch;
use crate::{End, Event, WaitFor, WatchId};

/// The number as an integer, if it is whole and fits.
pub(crate) fn whole<T: TryFrom<u128>>(Time(nanos): Time) -> Option<T> {
    T::try_from(nanos / Number::NANOS_PER_UNIT).ok().filter(|_| nanos.is_multiple_of(Number::NANOS_PER_UNIT))
}

pub(crate) fn number(whole: u128) -> Time {
    Time(whole * Number::NANOS_PER_UNIT)
}

impl<'p> Machine<'p, '_> {
    /// Evaluates as much of an expression as needs no wait and no function's body, and leaves steps for the rest. It
    /// recurses only as deep as the text nests.
    pub(crate) fn evaluate(&mut self, expression: &'p Expression) -> Progress {
        let span = expression.span;
        match &expression.kind {
            ExpressionKind::Number(literal) => self.push_number(Time(literal.nanos())),
            ExpressionKind::Name(name) => self.read(*name)?,
            ExpressionKind::Watch => self.make_watch(span),
            ExpressionKind::WaitIn => self.take_key(span)?,
            ExpressionKind::Function(function) if self.tree.is_text(*function) => self.make_text(*function, span),
            ExpressionKind::Function(function) => self.make_closure(*function),
            ExpressionKind::Group(inner) => self.evaluate(inner)?,
            ExpressionKind::Operation(operator, keyword, operand) => {
                if self.evaluate_before(operand, || Step::Operate(*operator, *keyword, expression))? {
                    self.operate(*operator, *keyword, span)?;
                }
            }
            ExpressionKind::Call(..) => self.prepare_call(expression, 0)?,
            ExpressionKind::Error => unreachable!("a runnable program has no syntax errors"),
        }
        Ok(())
    }

    /// Tells whether the expression has left its value already. If not, `then` is to follow the steps that it left.
    #[inline]
    pub(crate) fn evaluate_before(
        &mut self,
        expression: &'p Expression,
        then: impl FnOnce() -> Step<'p>,
    ) -> Progress<bool> {
        let (task, earlier) = (self.current, self.task().steps.len());
        let progress = self.evaluate(expression);
        let is_done = match &progress {
            Ok(()) => self.current == task && self.task().steps.len() == earlier,
            // A stepper goes on from here when its caller has waited.
            Err(end) if **end == End::Stopped => false,
            Err(_) => return progress.map(|()| false),
        };
        if !is_done {
            self.tasks[task].steps.insert(earlier, then());
        }
        progress.map(|()| is_done)
    }

    /// Evaluates the callee and the arguments, but for the first `done` of those, and then calls.
    pub(crate) fn prepare_call(&mut self, call: &'p Expression, done: usize) -> Progress {
        let ExpressionKind::Call(callee, arguments) = &call.kind else { unreachable!("only a call is prepared") };
        for index in done..=arguments.len() {
            let operand = if index == 0 { callee } else { &arguments[index - 1] };
            if let ExpressionKind::Name(name) = operand.kind {
                self.read(name)?;
            } else if matches!(operand.kind, ExpressionKind::Function(_)) && self.is_passed_over(index) {
                self.push_number(Time::ZERO);
            } else if !self.evaluate_before(operand, || Step::PrepareCall(call, index + 1))? {
                return Ok(());
            }
        }
        self.call(arguments.len(), call.span)
    }

    fn make_watch(&mut self, span: Span) {
        let watch = WatchId(self.watches_made);
        self.watches_made += 1;
        push_with(&mut self.task().values, || Value::Watch(Rc::new(Watch::new(watch))));
        self.tell(Event::MakesWatch { watch, span });
    }

    pub(crate) fn operate(&mut self, operator: Operator, keyword: Span, span: Span) -> Progress {
        let operand = self.pop();
        if let Operator::Sleep | Operator::Out = operator {
            let number = self.expect_number(operand, operator.keyword(), keyword)?;
            self.push_number(number);
            if operator == Operator::Sleep {
                return self.sleep(number, keyword, span);
            }
            if let Some(character) = whole(number).and_then(char::from_u32) {
                self.write(character, span);
            }
            return Ok(());
        }

        let watch = self.expect_watch(operand, operator.keyword(), keyword)?;
        let reading = watch.reading(self.host.now);
        self.push_number(reading);
        self.tell(Event::UsesWatch { watch: watch.id, operator, reading, span });
        match operator {
            Operator::Start => watch.start(self.host.now),
            Operator::Stop => watch.stop(self.host.now),
            Operator::Split => self.release(watch.split())?,
            Operator::Time | Operator::Sleep | Operator::Out => {}
        }
        Ok(())
    }

    pub(crate) fn write(&mut self, character: char, span: Span) {
        self.host.out(character.into());
        self.tell(Event::Writes { character, span });
    }

    fn sleep(&mut self, length: Time, keyword: Span, span: Span) -> Progress {
        if length == Time::ZERO {
            return Ok(());
        }
        self.tell(Event::Waits { reason: WaitFor::Sleep(length), span });
        let is_meant = !keyword.in_prelude() || self.timers.iter().any(|timer| timer.contains(keyword));
        self.sleep_until(
            Time(self.host.now.0 + length.0),
            keyword,
            if is_meant { Purpose::Delay } else { Purpose::Arithmetic },
        )
    }

    pub(crate) fn sleep_until(&mut self, deadline: Time, span: Span, purpose: Purpose) -> Progress {
        self.wait(State::Sleeping(deadline, self.user_place(span), purpose))
    }

    pub(crate) fn take_key(&mut self, span: Span) -> Progress {
        let Some(code) = self.host.take_key() else {
            self.next(Step::TakeKey(span));
            self.tell(Event::Waits { reason: WaitFor::Key, span });
            return self.wait(State::AwaitsKey(span.in_prelude().then(|| self.user_place(span))));
        };
        self.push_number(number(code.into()));
        self.tell(Event::TakesKey { code, span });
        Ok(())
    }

    pub(crate) fn call(&mut self, arguments: usize, span: Span) -> Progress {
        let values = &self.tasks.running.values;
        let first = values.len() - arguments;
        let id = match &values[first - 1] {
            Value::Function(closure) => closure.function,
            other => return Err(self.fault(Fault::NotCallable(other.kind()), span)),
        };
        let parameters = self.tree.functions[id].parameters.len();
        if parameters != arguments {
            return Err(self.fault(Fault::Arity { parameters, arguments }, span));
        }

        self.tell(Event::Calls { function: id, span });
        if !self.call_by_contract(id, first, span)? {
            self.enter_function(id, span);
        }
        Ok(())
    }

    /// Moves the callee and the arguments, which are the task's last values, into a new frame.
    #[inline(never)]
    fn enter_function(&mut self, id: FunctionId, span: Span) {
        let user_call = self.user_place(span);
        let empty = || Rc::new(Frame { closure: None, slots: RefCell::default(), user_call });
        let mut shared = self.spare_frames.pop().unwrap_or_else(empty);
        let frame = Rc::get_mut(&mut shared).expect("nothing else has a spare frame");
        let (function, slots) = (&self.tree.functions[id], frame.slots.get_mut());
        let first = self.task().values.len() - function.parameters.len();
        if self.observer.is_some() {
            for (index, &parameter) in function.parameters.iter().enumerate().rev() {
                let argument = self.task().values[first + index].clone();
                self.tell_name(parameter, &argument);
            }
        }
        slots.extend(self.task().values.drain(first..).map(Variable::Assigned));
        slots.resize_with(self.positions.frame_sizes[id], || Variable::Unassigned);
        let Value::Function(closure) = self.pop() else { unreachable!("the callee was just seen") };
        (frame.closure, frame.user_call) = (Some(closure), user_call);
        let caller = mem::replace(&mut self.task().frame, shared);
        self.task().callers.push(caller);
        self.next(Step::EndCall);
        self.next(if self.tree.is_text(id) { self.body_of_text() } else { Step::Execute(&function.body.statements) });
    }

    pub(crate) fn end_call(&mut self, result: Value) {
        let caller = self.task().callers.pop().expect("a call ends in the task that made it");
        let mut shared = mem::replace(&mut self.task().frame, caller);
        if let Some(frame) = Rc::get_mut(&mut shared) {
            frame.closure = None;
            frame.slots.get_mut().clear();
            self.spare_frames.push(shared);
        }
        self.push(result);
        self.tell(Event::Returns);
    }

    pub(crate) fn expect_number(&self, value: Value, operator: &'static str, keyword: Span) -> Progress<Time> {
        match value {
            Value::Number(number) => Ok(number),
            _ => Err(self.fault(Fault::Operand { operator, expected: Kind::Number, found: value.kind() }, keyword)),
        }
    }

    pub(crate) fn expect_watch(&self, value: Value, operator: &'static str, keyword: Span) -> Progress<Rc<Watch>> {
        match value {
            Value::Watch(watch) => Ok(watch),
            _ => Err(self.fault(Fault::Operand { operator, expected: Kind::Watch, found: value.kind() }, keyword)),
        }
    }
}
