//! Expressions: variables, operators and calls.

use std::rc::Rc;

use stopwatch_frontend::fault::{Fault, Kind};
use stopwatch_frontend::number::Number;
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{Expression, ExpressionKind, FunctionId, NameId, Operator};
use stopwatch_rtlib::time::Time;

use crate::machine::{Machine, Progress};
use crate::memory::{Closure, Slot, Value};
use crate::task::{Frame, State, Step};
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
            ExpressionKind::Number(literal) => self.push(Value::Number(Time(literal.nanos()))),
            ExpressionKind::Name(name) => self.read(*name)?,
            ExpressionKind::Watch => self.make_watch(span),
            ExpressionKind::WaitIn => self.take_key(span)?,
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
        let is_done = match progress {
            Ok(()) => self.current == task && self.task().steps.len() == earlier,
            // A stepper goes on from here when its caller has waited.
            Err(End::Stopped) => false,
            Err(end) => return Err(end),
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
            } else if !self.evaluate_before(operand, || Step::PrepareCall(call, index + 1))? {
                return Ok(());
            }
        }
        self.call(arguments.len(), call.span)
    }

    fn make_watch(&mut self, span: Span) {
        let watch = WatchId(self.watches_made);
        self.watches_made += 1;
        self.push(Value::Watch(Rc::new(Watch::new(watch))));
        self.tell(Event::MakesWatch { watch, span });
    }

    fn make_closure(&mut self, function: FunctionId) {
        let captures = self.names.captures[function].iter().map(|&variable| self.place_of(variable)).collect();
        self.push(Value::Function(Rc::new(Closure { function, captures })));
    }

    #[inline(always)]
    pub(crate) fn read(&mut self, name: NameId) -> Progress {
        let place = self.place_of(self.variable_of(name));
        let Some(value) = self.memory.at(place).clone() else {
            let name = &self.tree.names[name];
            return Err(self.fault(Fault::Unassigned(name.text.clone()), name.span));
        };
        self.push(value);
        Ok(())
    }

    pub(crate) fn assign(&mut self, name: NameId) -> Progress {
        let value = self.pop();
        self.tell_name(name, &value);
        let place = self.place_of(self.variable_of(name));
        if self.memory.at(place).replace(value).is_some() {
            let name = &self.tree.names[name];
            return Err(self.fault(Fault::AssignedTwice(name.text.clone()), name.span));
        }
        Ok(())
    }

    fn tell_name(&mut self, name: NameId, value: &Value) {
        if let Value::Watch(watch) = value {
            self.tell(Event::NamesWatch { watch: watch.id, name });
        } else if let Some((row, _)) = self.memory.element_in(value) {
            self.tell(Event::NamesBox { boxes: row.id, name });
        }
    }

    pub(crate) fn operate(&mut self, operator: Operator, keyword: Span, span: Span) -> Progress {
        let operand = self.pop();
        if let Operator::Sleep | Operator::Out = operator {
            let number = self.expect_number(operand, operator.keyword(), keyword)?;
            self.push(Value::Number(number));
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
        self.push(Value::Number(reading));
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
        self.sleep_until(Time(self.host.now.0 + length.0), keyword)
    }

    pub(crate) fn sleep_until(&mut self, deadline: Time, span: Span) -> Progress {
        self.wait(State::Sleeping(deadline, self.user_place(span)))
    }

    pub(crate) fn take_key(&mut self, span: Span) -> Progress {
        let Some(code) = self.host.take_key() else {
            self.next(Step::TakeKey(span));
            self.tell(Event::Waits { reason: WaitFor::Key, span });
            return self.wait(State::AwaitsKey(span.in_prelude().then(|| self.user_place(span))));
        };
        self.push(Value::Number(number(code.into())));
        self.tell(Event::TakesKey { code, span });
        Ok(())
    }

    pub(crate) fn call(&mut self, arguments: usize, span: Span) -> Progress {
        let values = &self.tasks[self.current].values;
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
            self.enter_function(first, span);
        }
        Ok(())
    }

    /// Moves the callee and the arguments, which begin at `first` among the task's values, into a new frame.
    #[inline(never)]
    fn enter_function(&mut self, first: usize, span: Span) {
        let Value::Function(closure) = self.task().values[first - 1].clone() else { unreachable!("it was just seen") };
        let function = &self.tree.functions[closure.function];
        let slots = vec![Slot::default(); self.frame_sizes[closure.function]].into();
        let frame = Frame { closure: Some(closure), slots, user_call: self.user_place(span) };
        self.task().calls.push(Rc::new(frame));
        for &parameter in function.parameters.iter().rev() {
            let argument = self.pop();
            self.tell_name(parameter, &argument);
            self.declare(self.variable_of(parameter), Some(argument));
        }
        let _callee = self.pop();
        self.next(Step::EndCall);
        self.enter(&function.body);
    }

    pub(crate) fn end_call(&mut self, result: Value) {
        self.task().calls.pop();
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
