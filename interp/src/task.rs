//! A task: what it still has to do, and what it waits for.

use std::cell::RefCell;
use std::rc::Rc;

use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{Block, Expression, FunctionId, Loop, NameId, Operator, Statement};
use stopwatch_rtlib::time::Time;

use crate::contracts::Finish;
use crate::memory::{Closure, Value, Variable};
use crate::rank::Rank;
use crate::watch::{Goal, Watch};

/// A task. Once it has ended, another may get the same number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TaskId(pub(crate) usize);

pub(crate) struct Task<'p> {
    pub(crate) rank: Rank,
    pub(crate) parent: Option<TaskId>,
    pub(crate) state: State,
    /// What is left to do; the last step is next.
    pub(crate) steps: Vec<Step<'p>>,
    /// The values of the expressions that steps are waiting to use.
    pub(crate) values: Vec<Value>,
    /// One for each `forsplits` that has a [`Step::Turn`] among the steps.
    pub(crate) goals: Vec<Goal>,
    /// What a [`Step::Finish`] is to do. That is always the next step, so there is only one.
    pub(crate) finish: Option<Finish>,
    /// The call that it is in.
    pub(crate) frame: Rc<Frame>,
    /// The calls that it is to return to. The one in which the task began belongs to an ancestor.
    pub(crate) callers: Vec<Rc<Frame>>,
}

/// A span in a state is the place in the user's files that a report of that wait points at.
pub(crate) enum State {
    Running,
    /// It can run at this moment, and only waits for its turn.
    Ready,
    Sleeping(Time, Span, Purpose),
    /// It has a place only if the prelude is reading.
    AwaitsKey(Option<Span>),
    AwaitsSplits(Goal, Span),
    /// It waits for a permit of an instant channel, with a ticket that gives its place in the line.
    InLine(Rc<Watch>, u128, Span),
    AwaitsCancellation(Span),
    /// One entry for each statement of its `parallel`, and how many of them have not ended.
    AwaitsSubtasks(Vec<Option<TaskId>>, usize),
}

/// What a task sleeps for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The program's own `sleep`, or the limit or the period that it has given to the prelude.
    Delay,
    /// Any other sleep of the prelude, which `use instant` would spare.
    Arithmetic,
}

/// A piece of work that is small enough to do without recursion.
#[derive(Clone, Copy)]
pub(crate) enum Step<'p> {
    Execute(&'p [Statement]),
    /// What is left of the body of a text.
    Visit(&'p str),
    /// Leaves one value, in the end.
    Evaluate(&'p Expression),
    Read(NameId),
    TakeKey(Span),
    /// The steps from here on use the values that earlier ones left.
    Discard,
    Assign(NameId),
    Operate(Operator, Span, &'p Expression),
    /// Goes on with a call, of whose operands so many have left their values.
    PrepareCall(&'p Expression, usize),
    CallMain(Span),
    Return(Span),
    BeginForsplits(&'p Loop),
    /// Begins another turn or ends the loop. A `break` or a `continue` unwinds to this step.
    Turn(&'p Loop),
    /// The end of a `do` or a `parallel` that has variables.
    EndBlock(&'p Block),
    /// The end of a function's body. A `return` unwinds to this step.
    EndCall,
    /// The end of a call that is taken by contract.
    Finish(FunctionId),
}

impl<'p> Step<'p> {
    /// The block that the task is inside for as long as this step is to come.
    pub(crate) fn block_that_it_ends(self) -> Option<&'p Block> {
        match self {
            Self::EndBlock(block) => Some(block),
            Self::Turn(repeated) => Some(&repeated.body),
            _ => None,
        }
    }
}

/// One call of a function. The tasks that it starts share it.
pub(crate) struct Frame {
    /// Nothing at the top level.
    pub(crate) closure: Option<Rc<Closure>>,
    pub(crate) slots: RefCell<Vec<Variable>>,
    /// The innermost call that is written in the user's files.
    pub(crate) user_call: Span,
}

impl Frame {
    pub(crate) fn closure(&self) -> &Closure {
        self.closure.as_ref().expect("the top level mentions only globals")
    }
}

impl<'p> Task<'p> {
    pub(crate) fn new(rank: Rank, parent: Option<TaskId>, frame: Rc<Frame>, steps: Vec<Step<'p>>) -> Self {
        let (values, goals, callers) = Default::default();
        Self { rank, parent, state: State::Running, steps, values, goals, finish: None, frame, callers }
    }

    /// The call in which the task began, and the blocks that it has entered there and not yet left.
    pub(crate) fn open_blocks(&self) -> (&Frame, impl Iterator<Item = &'p Block>) {
        let steps = self.steps.iter().take_while(|step| !matches!(step, Step::EndCall));
        (self.callers.first().unwrap_or(&self.frame), steps.filter_map(|step| step.block_that_it_ends()))
    }

    /// Adds the variables that the task can reach directly, other than through its ancestors.
    pub(crate) fn add_roots(&self, roots: &mut Vec<Variable>) {
        roots.extend(self.values.iter().cloned().map(Variable::Assigned));
        for frame in self.callers.iter().chain([&self.frame]).skip(1) {
            roots.extend(frame.slots.borrow().iter().cloned());
            roots.extend(frame.closure.clone().map(Value::Function).map(Variable::Assigned));
        }
    }
}
