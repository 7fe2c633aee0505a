//! The state of a running program, and the loop that moves it on.

use std::cell::RefCell;
use std::rc::Rc;

use stopwatch_frontend::Program;
use stopwatch_frontend::fault::Fault;
use stopwatch_frontend::names::{Names, VariableId, startup_order};
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::Tree;
use stopwatch_rtlib::host::Host;
use stopwatch_rtlib::time::Time;

use crate::contracts::Contracts;
use crate::memory::{Memory, OverLimit, Value, Variable, push_with};
use crate::rank::Rank;
use crate::scheduler::Tasks;
use crate::stepper::Pacing;
use crate::task::{Frame, Step, Task};
use crate::variables::Positions;
use crate::{End, Event, Observer, TaskId};

/// The result of a step: either the program goes on, or it has ended. With the box, that fits in a register.
pub(crate) type Progress<T = ()> = Result<T, Box<End>>;

pub(crate) struct Machine<'p, 'o> {
    pub(crate) program: &'p Program,
    pub(crate) tree: &'p Tree,
    pub(crate) names: &'p Names,
    pub(crate) contracts: Contracts,
    /// The texts of the prelude whose sleeps are no arithmetic.
    pub(crate) timers: Vec<Span>,
    pub(crate) host: Host,
    pub(crate) memory: Memory,
    pub(crate) tasks: Tasks<'p>,
    /// The task whose turn it is.
    pub(crate) current: TaskId,
    pub(crate) watches_made: u64,
    pub(crate) positions: Positions,
    pub(crate) globals: Vec<Variable>,
    /// The frames of calls that have ended, emptied for use by later ones.
    pub(crate) spare_frames: Vec<Rc<Frame>>,
    pub(crate) observer: Option<&'o mut dyn Observer>,
    /// Only in a run whose caller does the waiting.
    pub(crate) pacing: Option<Pacing>,
}

impl<'p, 'o> Machine<'p, 'o> {
    pub(crate) fn new(
        program: &'p Program,
        main: VariableId,
        host: Host,
        observer: Option<&'o mut dyn Observer>,
    ) -> Self {
        let (tree, names) = (program.tree(), program.names());
        let positions = Positions::of(tree, names);
        let main = names.variables[main].name;
        let span = tree.names[main].span;
        let mut steps = vec![Step::CallMain(span), Step::Read(main)];
        for (name, value) in startup_order(tree).into_iter().rev() {
            steps.extend([Step::Assign(name), Step::Evaluate(value)]);
        }
        let top_level = Rc::new(Frame { closure: None, slots: RefCell::default(), user_call: span });
        let (tasks, current) = Tasks::new(Task::new(Rank::root(), None, top_level, steps));

        let is_literal = program.is_literal() || observer.as_ref().is_some_and(|it| it.follows_the_prelude());
        let contracts = if is_literal && !program.is_instant() { Contracts::default() } else { Contracts::of(program) };
        let watches_made = 0;
        let mut machine = Self {
            program,
            tree,
            names,
            contracts,
            timers: program.timers().into_iter().map(|timer| tree.functions[timer].span).collect(),
            host,
            memory: Memory::default(),
            tasks,
            current,
            watches_made,
            globals: vec![Variable::Unassigned; positions.globals],
            positions,
            spare_frames: Vec::new(),
            observer,
            pacing: None,
        };
        machine.tell(Event::Began { parent: None, span });
        machine
    }

    pub(crate) fn run(&mut self) -> End {
        loop {
            if let Err(end) = self.step() {
                return *end;
            }
        }
    }

    #[inline(always)]
    pub(crate) fn step(&mut self) -> Progress {
        if self.observer.as_ref().is_some_and(|observer| observer.has_seen_enough()) {
            return Err(End::Stopped.into());
        }
        // Between steps, every value that matters is in a task or a variable.
        if self.memory.collection_is_due() {
            self.collect_garbage()?;
        }
        let Some(step) = self.task().steps.pop() else { return self.end_task() };
        match step {
            Step::Execute(statements) => self.execute(statements)?,
            Step::Visit(text) => self.visit(text)?,
            Step::Evaluate(expression) => self.evaluate(expression)?,
            Step::Read(name) => self.read(name)?,
            Step::TakeKey(span) => self.take_key(span)?,
            Step::Discard => drop(self.pop()),
            Step::Assign(name) => self.assign(name)?,
            Step::Operate(operator, keyword, whole) => self.operate(operator, keyword, whole.span)?,
            Step::PrepareCall(call, done) => self.prepare_call(call, done)?,
            Step::CallMain(span) => self.call(0, span)?,
            Step::Return(span) => self.leave_function(span),
            Step::BeginForsplits(repeated) => self.begin_forsplits(repeated)?,
            Step::Turn(repeated) => {
                self.forget_locals(&repeated.body, &self.tasks.running.frame);
                self.turn(repeated)?;
            }
            Step::EndBlock(block) => self.forget_locals(block, &self.tasks.running.frame),
            Step::EndCall => self.end_call(Value::ZERO),
            Step::Finish(function) => {
                let finish = self.task().finish.take().expect("it was left with the step");
                self.finish_contract(finish, function)?;
            }
        }
        Ok(())
    }

    pub(crate) fn collect_garbage(&mut self) -> Progress {
        let mut roots = self.globals.clone();
        self.tasks.iter().for_each(|task| task.add_roots(&mut roots));
        self.memory.collect(&roots).map_err(|OverLimit| End::OutOfMemory.into())
    }

    pub(crate) fn task(&mut self) -> &mut Task<'p> {
        &mut self.tasks.running
    }

    /// Makes `step` the next thing that the current task does.
    #[inline(always)]
    pub(crate) fn next(&mut self, step: Step<'p>) {
        self.task().steps.push(step);
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, value: Value) {
        self.task().values.push(value);
    }

    #[inline(always)]
    pub(crate) fn push_number(&mut self, number: Time) {
        push_with(&mut self.task().values, || Value::Number(number));
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Value {
        self.task().values.pop().expect("a step that uses a value comes after the step that leaves it")
    }

    /// The place to show the user for something that the current task does at `span`.
    pub(crate) fn user_place(&self, span: Span) -> Span {
        if span.in_prelude() { self.tasks.running.frame.user_call } else { span }
    }

    #[cold]
    pub(crate) fn fault(&self, fault: Fault, span: Span) -> Box<End> {
        End::Fault(fault.raised_at(span), self.user_place(span)).into()
    }

    #[inline(always)]
    pub(crate) fn tell(&mut self, event: Event) {
        self.tell_about(self.current, event);
    }

    #[inline(always)]
    pub(crate) fn tell_about(&mut self, task: TaskId, event: Event) {
        if let Some(observer) = &mut self.observer {
            observer.observe(self.host.now, task, event);
        }
    }
}
