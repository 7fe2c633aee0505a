//! Moves types through sets and calls until nothing changes.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::call_graph::{MAX_CALL_DEPTH, MAX_SELF_DEPTH};
use super::doubts::Doubts;
use super::{Call, CallId, Closure, CopyId, Flow, FunctionCopy, Member, SetId, TypeId, walk};
use crate::names::{Declaration, Names, VariableId};
use crate::source::Span;
use crate::syntax::{FunctionId, Tree};

pub(super) const MAX_COPIES: usize = 200_000;

/// Fewer copies than the limit can still be too many, if each is large. This many steps are more than any
/// source within the size limit needs without copies, and take seconds.
const MAX_STEPS: usize = 20_000_000;

/// Why the analysis stopped early, and the copy that it had come to.
#[derive(Clone, Copy)]
pub(super) enum Exhausted {
    Copies(CopyId),
    Steps(CopyId),
    CallDepth(CopyId),
    SelfDepth(CopyId),
}

#[derive(Clone, Copy)]
enum Listener {
    Set(SetId),
    Call(CallId),
    /// Damaged text, which may call whatever reaches it.
    Damage,
}

pub(super) struct Solver<'a> {
    pub(super) tree: &'a Tree,
    pub(super) names: &'a Names,
    pub(super) doubts: Option<&'a Doubts>,
    /// The values that damaged text can reach.
    exposed: Option<SetId>,
    pub(super) flow: Flow,
    pub(super) steps: usize,
    membership: FxHashSet<(SetId, TypeId)>,
    listeners: SecondaryMap<SetId, Vec<Listener>>,
    /// How many members of each operand a call has been combined with.
    combined: SecondaryMap<CallId, Vec<usize>>,
    copies_of: FxHashMap<FunctionId, usize>,
    new_members: Vec<(SetId, Member)>,
    stale_calls: Vec<CallId>,
    is_stale: EntitySet<CallId>,
    new_copies: Vec<CopyId>,
}

pub(super) fn solve(tree: &Tree, names: &Names, doubts: Option<&Doubts>) -> (Flow, Option<Exhausted>) {
    let mut solver = Solver {
        tree,
        names,
        doubts,
        exposed: None,
        flow: Flow { closures: [None, None].into_iter().collect(), ..Flow::default() },
        steps: 0,
        membership: FxHashSet::default(),
        listeners: SecondaryMap::new(),
        combined: SecondaryMap::new(),
        copies_of: FxHashMap::default(),
        new_members: Vec::new(),
        stale_calls: Vec::new(),
        is_stale: EntitySet::new(),
        new_copies: Vec::new(),
    };
    solver.add_copy(None, Vec::new(), None);
    if let Some(doubts) = doubts {
        solver.allow_for(doubts);
    }
    let exhausted = solver.run().err();
    (solver.flow, exhausted)
}

impl Solver<'_> {
    fn allow_for(&mut self, doubts: &Doubts) {
        let exposed = self.new_set();
        self.listeners[exposed].push(Listener::Damage);
        (self.exposed, self.flow.unknown) = (Some(exposed), Some(self.flow.closures.push(None)));
        for &global in &doubts.mentioned {
            let (set, declared) = (self.variable(CopyId::TOP, global), &self.names.variables[global]);
            self.connect(set, exposed);
            if let (Declaration::Var, Some(unknown)) = (declared.declaration, self.unknown()) {
                self.insert(set, unknown);
            }
        }
    }

    /// A value that a syntax error hides, if there is such an error.
    pub(super) fn unknown(&self) -> Option<Member> {
        Some(Member { ty: self.flow.unknown?, origin: *self.doubts?.stretches.first()? })
    }

    /// Calls a function as damaged text might.
    fn call_blindly(&mut self, callee: Member) {
        let (Some(closure), Some(unknown), Some(exposed)) =
            (self.flow.closure(callee.ty), self.unknown(), self.exposed)
        else {
            return;
        };
        let arguments = vec![unknown; self.tree.functions[closure.function].parameters.len()];
        let operands = [callee].into_iter().chain(arguments).map(|member| self.flow.sets.push(vec![member])).collect();
        let call = self.add_call(CopyId::TOP, unknown.origin, operands);
        self.connect(self.flow.calls[call].result, exposed);
    }

    /// The newest copy goes first, so that a runaway chain of calls shows as depth before it shows as number.
    fn run(&mut self) -> Result<(), Exhausted> {
        let mut current = CopyId::TOP;
        while self.steps <= MAX_STEPS {
            if let Some((set, member)) = self.new_members.pop() {
                self.announce(set, member);
            } else if let Some(copy) = self.new_copies.pop() {
                current = copy;
                walk::walk(self, copy);
            } else if let Some(call) = self.stale_calls.pop() {
                self.is_stale.remove(call);
                self.combine(call)?;
            } else {
                return Ok(());
            }
        }
        Err(Exhausted::Steps(current))
    }

    pub(super) fn new_set(&mut self) -> SetId {
        self.flow.sets.push(Vec::new())
    }

    pub(super) fn variable(&mut self, copy: CopyId, variable: VariableId) -> SetId {
        let owner = self.flow.owner(self.names, copy, variable);
        let Flow { variables, sets, .. } = &mut self.flow;
        *variables.entry(variable).or_default().entry(owner).or_insert_with(|| sets.push(Vec::new()))
    }

    pub(super) fn closure_type(&mut self, function: FunctionId, maker: CopyId) -> TypeId {
        let closure = Closure::new(self.names, function, maker);
        let Flow { closure_types, closures, .. } = &mut self.flow;
        *closure_types.entry(closure).or_insert_with(|| closures.push(Some(closure)))
    }

    pub(super) fn insert(&mut self, set: SetId, member: Member) {
        self.steps += 1;
        if self.membership.insert((set, member.ty)) {
            self.flow.sets[set].push(member);
            self.new_members.push((set, member));
        }
    }

    /// From now on, all that is in `from` is in `to` as well.
    pub(super) fn connect(&mut self, from: SetId, to: SetId) {
        self.listeners[from].push(Listener::Set(to));
        for index in 0..self.flow.sets[from].len() {
            self.insert(to, self.flow.sets[from][index]);
        }
    }

    pub(super) fn add_call(&mut self, caller: CopyId, span: Span, operands: Vec<SetId>) -> CallId {
        let id = self.flow.calls.next_key();
        for &operand in &operands {
            self.listeners[operand].push(Listener::Call(id));
        }
        self.combined[id] = vec![0; operands.len()];
        self.mark_stale(id);
        let result = self.new_set();
        self.flow.calls.push(Call { caller, span, operands, result, targets: Vec::new() })
    }

    fn mark_stale(&mut self, call: CallId) {
        if self.is_stale.insert(call) {
            self.stale_calls.push(call);
        }
    }

    fn announce(&mut self, set: SetId, member: Member) {
        for index in 0..self.listeners[set].len() {
            match self.listeners[set][index] {
                Listener::Set(to) => self.insert(to, member),
                Listener::Call(call) => {
                    self.steps += 1;
                    self.mark_stale(call);
                }
                Listener::Damage => self.call_blindly(member),
            }
        }
    }

    /// Enters the callee with every combination of types that this call has not seen yet.
    fn combine(&mut self, call: CallId) -> Result<(), Exhausted> {
        let operands = self.flow.calls[call].operands.clone();
        let sizes: Vec<_> = operands.iter().map(|&set| self.flow.sets[set].len()).collect();
        self.steps += operands.len();
        if sizes.contains(&0) {
            return Ok(());
        }
        let before = std::mem::replace(&mut self.combined[call], sizes.clone());
        // A new combination has a last operand whose member is new; those after it are old.
        for last_new in (0..sizes.len()).rev() {
            if before[last_new] < sizes[last_new] {
                let range = |at: usize| match at.cmp(&last_new) {
                    std::cmp::Ordering::Less => 0..sizes[at],
                    std::cmp::Ordering::Equal => before[at]..sizes[at],
                    std::cmp::Ordering::Greater => 0..before[at],
                };
                self.enter_each(call, &operands, &(0..sizes.len()).map(range).collect::<Vec<_>>())?;
            }
            if before[last_new] == 0 {
                break;
            }
        }
        Ok(())
    }

    fn enter_each(&mut self, call: CallId, sets: &[SetId], ranges: &[std::ops::Range<usize>]) -> Result<(), Exhausted> {
        let mut picks: Vec<_> = ranges.iter().map(|range| range.start).collect();
        loop {
            let members: Vec<_> = sets.iter().zip(&picks).map(|(&set, &pick)| self.flow.sets[set][pick]).collect();
            let callable = self.enter(call, &members)?;
            // When the callee cannot be entered, no choice of arguments helps.
            let varied = if callable { picks.len() } else { 1 };
            let Some(next) = (0..varied).rfind(|&at| picks[at] + 1 < ranges[at].end) else { return Ok(()) };
            picks[next] += 1;
            (next + 1..picks.len()).for_each(|at| picks[at] = ranges[at].start);
        }
    }

    /// Returns whether the first member is a function that takes the others.
    fn enter(&mut self, call: CallId, members: &[Member]) -> Result<bool, Exhausted> {
        self.steps += members.len();
        if self.steps > MAX_STEPS {
            return Err(Exhausted::Steps(self.flow.calls[call].caller));
        }
        let (tree, arguments) = (self.tree, &members[1..]);
        if let Some(exposed) = self.exposed.filter(|_| Some(members[0].ty) == self.flow.unknown) {
            arguments.iter().for_each(|&argument| self.insert(exposed, argument));
            self.insert(self.flow.calls[call].result, members[0]);
            return Ok(true);
        }
        let Some(closure) = self.flow.closure(members[0].ty) else { return Ok(false) };
        let parameters = &tree.functions[closure.function].parameters;
        if parameters.len() != arguments.len() {
            return Ok(false);
        }
        let types: Vec<_> = members.iter().map(|member| member.ty).collect();
        let copy = match self.flow.target(&types) {
            Some(copy) => copy,
            None => {
                let copy = self.add_copy(Some(closure), types[1..].to_vec(), Some(call));
                self.flow.copy_index.insert(types, copy);
                self.check_limits(copy, closure.function)?;
                for (&name, &argument) in parameters.iter().zip(arguments) {
                    if let Some(parameter) = self.names.bindings[name] {
                        let set = self.variable(copy, parameter);
                        self.insert(set, argument);
                    }
                }
                copy
            }
        };
        self.flow.calls[call].targets.push(copy);
        self.connect(self.flow.copies[copy].result, self.flow.calls[call].result);
        Ok(true)
    }

    fn add_copy(&mut self, closure: Option<Closure>, arguments: Vec<TypeId>, first_call: Option<CallId>) -> CopyId {
        let depth = first_call.map_or(0, |call| self.flow.copies[self.flow.calls[call].caller].depth + 1);
        let result = self.new_set();
        let variable_count = arguments.len() as u64;
        let copy = FunctionCopy { closure, arguments, result, first_call, depth, outline: Vec::new(), variable_count };
        let id = self.flow.copies.push(copy);
        self.new_copies.push(id);
        id
    }

    fn check_limits(&mut self, copy: CopyId, function: FunctionId) -> Result<(), Exhausted> {
        let siblings = self.copies_of.entry(function).or_default();
        *siblings += 1;
        let flow = &self.flow;
        let depth = flow.copies[copy].depth;
        // Only a chain that keeps growing needs stopping here, so it is enough to look now and then.
        if depth > MAX_SELF_DEPTH && siblings.is_multiple_of(MAX_SELF_DEPTH + 1) || depth > MAX_CALL_DEPTH {
            let callers = flow.calls_leading_to(copy).filter_map(|call| flow.copies[call.caller].closure);
            if callers.filter(|caller| caller.function == function).count() >= MAX_SELF_DEPTH {
                return Err(Exhausted::SelfDepth(copy));
            }
        }
        if depth > MAX_CALL_DEPTH {
            Err(Exhausted::CallDepth(copy))
        } else if flow.copies.len() - 1 > MAX_COPIES {
            Err(Exhausted::Copies(copy))
        } else {
            Ok(())
        }
    }
}
