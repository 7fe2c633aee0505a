//! Texts. Each is a closure of the one function that stands for them all, and captures its own number.

use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{FunctionId, TextId};
use stopwatch_rtlib::time::Time;

use crate::expressions::number;
use crate::machine::{Machine, Progress};
use crate::memory::{Value, Variable};
use crate::task::Step;

impl<'p> Machine<'p, '_> {
    pub(crate) fn make_text(&mut self, function: FunctionId, literal: Span) {
        let text = self.program.text_at(literal).expect("the front end lists every text");
        let captures = Box::new([Variable::Assigned(Value::Number(Time(text.as_u32().into())))]);
        let closure = self.memory.make_closure(function, captures);
        self.push(Value::Function(closure));
    }

    /// The body of the text whose call has just begun.
    pub(crate) fn body_of_text(&self) -> Step<'p> {
        let [Variable::Assigned(Value::Number(Time(text)))] = *self.tasks.running.frame.closure().captures else {
            unreachable!("a text captures its number")
        };
        Step::Visit(self.program.text(TextId::from_u32(text as u32)))
    }

    /// Calls the text's argument with the first of these characters, and leaves the others for afterwards.
    pub(crate) fn visit(&mut self, text: &'p str) -> Progress {
        let mut characters = text.chars();
        let Some(character) = characters.next() else { return Ok(()) };
        self.next(Step::Visit(characters.as_str()));
        self.next(Step::Discard);
        let function = &self.tree.functions[self.tasks.running.frame.closure().function];
        self.read(function.parameters[0])?;
        self.push_number(number(u32::from(character).into()));
        self.call(1, function.span)
    }
}
