//! Which variable of the running program a name stands for.

use cranelift_entity::{EntitySet, SecondaryMap};
use stopwatch_frontend::fault::Fault;
use stopwatch_frontend::names::{Names, VariableId};
use stopwatch_frontend::syntax::{Block, FunctionId, NameId, Tree};

use crate::Event;
use crate::machine::{Machine, Progress};
use crate::memory::{Value, Variable, push_with};
use crate::task::{Frame, Task};

/// Where the variables of the text are kept.
pub(crate) struct Positions {
    /// Each variable's position among those of its function, or among the globals.
    of: SecondaryMap<VariableId, usize>,
    /// How many variables each function has.
    pub(crate) frame_sizes: SecondaryMap<FunctionId, usize>,
    pub(crate) globals: usize,
    /// What [`Machine::locate`] has found for each name, which is the same in every call.
    found: SecondaryMap<NameId, Option<Location>>,
    /// The same for the variables that each function captures.
    captured_from: SecondaryMap<FunctionId, Vec<Location>>,
}

#[derive(Clone, Copy)]
enum Location {
    Global(usize),
    Frame(usize),
    Captured(usize),
}

impl Positions {
    /// A function's parameters come first, in order.
    pub(crate) fn of(tree: &Tree, names: &Names) -> Self {
        let (mut of, mut frame_sizes, mut globals) = (SecondaryMap::new(), SecondaryMap::new(), 0);
        let mut parameters = EntitySet::new();
        for (id, function) in &tree.functions {
            for (position, &parameter) in function.parameters.iter().enumerate() {
                let variable = names.bindings[parameter].expect("every name of a runnable program is resolved");
                parameters.insert(variable);
                of[variable] = position;
            }
            frame_sizes[id] = function.parameters.len();
        }
        for (id, variable) in names.variables.iter().filter(|&(id, _)| !parameters.contains(id)) {
            let count = if let Some(function) = variable.owner { &mut frame_sizes[function] } else { &mut globals };
            of[id] = *count;
            *count += 1;
        }
        Self { of, frame_sizes, globals, found: SecondaryMap::new(), captured_from: SecondaryMap::new() }
    }
}

impl Machine<'_, '_> {
    /// Lets go of the variables of a block that has ended. That also makes them new for the next entry.
    #[inline]
    pub(crate) fn forget_locals(&self, block: &Block, frame: &Frame) {
        for &variable in &self.names.locals[block.id] {
            frame.slots.borrow_mut()[self.positions.of[variable]] = Variable::Unassigned;
        }
    }

    #[inline(always)]
    pub(crate) fn read(&mut self, name: NameId) -> Progress {
        let location = self.location_of(name);
        let Task { values, frame, .. } = &mut self.tasks.running;
        let has_value = match location {
            Location::Global(index) => self.memory.copy(&self.globals[index], values),
            Location::Frame(index) => self.memory.copy(&frame.slots.borrow()[index], values),
            Location::Captured(index) => self.memory.copy(&frame.closure().captures[index], values),
        };
        if has_value { Ok(()) } else { self.fault_about(name, Fault::Unassigned) }
    }

    pub(crate) fn assign(&mut self, name: NameId) -> Progress {
        let (value, location) = (self.pop(), self.location_of(name));
        self.tell_name(name, &value);
        let frame = &self.tasks.running.frame;
        let was_unassigned = match location {
            Location::Global(index) => self.memory.assign(&mut self.globals[index], value),
            Location::Frame(index) => self.memory.assign(&mut frame.slots.borrow_mut()[index], value),
            // A captured variable is assigned or has moved, so a copy of it is as good.
            Location::Captured(index) => self.memory.assign(&mut frame.closure().captures[index].clone(), value),
        };
        if was_unassigned { Ok(()) } else { self.fault_about(name, Fault::AssignedTwice) }
    }

    pub(crate) fn make_closure(&mut self, function: FunctionId) {
        if self.positions.captured_from[function].is_empty() {
            let locations = self.names.captures[function].iter().map(|&variable| self.locate(variable));
            self.positions.captured_from[function] = locations.collect();
        }
        let (frame, locations) = (&self.tasks.running.frame, &self.positions.captured_from[function]);
        let mut slots = frame.slots.borrow_mut();
        let mut captures = Vec::with_capacity(locations.len());
        for &location in locations {
            push_with(&mut captures, || match location {
                Location::Frame(index) => self.memory.capture(&mut slots[index]),
                Location::Captured(index) => frame.closure().captures[index].clone(),
                Location::Global(_) => unreachable!("no global is captured"),
            });
        }
        let closure = self.memory.make_closure(function, captures.into());
        drop(slots);
        push_with(&mut self.task().values, || Value::Function(closure));
    }

    #[inline]
    pub(crate) fn tell_name(&mut self, name: NameId, value: &Value) {
        if self.observer.is_none() {
            return;
        }
        if let Value::Watch(watch) = value {
            self.tell(Event::NamesWatch { watch: watch.id, name });
        } else if let Some((row, _)) = value.element() {
            self.tell(Event::NamesBox { boxes: row.id, name });
        }
    }

    #[cold]
    fn fault_about(&self, name: NameId, fault: fn(String) -> Fault) -> Progress {
        let name = &self.tree.names[name];
        Err(self.fault(fault(name.text.clone()), name.span))
    }

    fn variable_of(&self, name: NameId) -> VariableId {
        self.names.bindings[name].expect("every name of a runnable program is resolved")
    }

    #[inline(always)]
    fn location_of(&mut self, name: NameId) -> Location {
        self.positions.found[name].unwrap_or_else(|| {
            let location = self.locate(self.variable_of(name));
            *self.positions.found[name].insert(location)
        })
    }

    /// Where the current call has a variable of the text.
    fn locate(&self, variable: VariableId) -> Location {
        let position = self.positions.of[variable];
        let Some(owner) = self.names.variables[variable].owner else { return Location::Global(position) };
        let function = self.tasks.running.frame.closure().function;
        if owner == function {
            return Location::Frame(position);
        }
        let captured = self.names.captures[function].binary_search(&variable);
        Location::Captured(captured.expect("a function captures each outer variable that it mentions"))
    }
}
