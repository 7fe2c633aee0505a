//! The flow check: which kinds and functions can reach each place.
//!
//! This is Agesen's cartesian product algorithm. A function gets one *copy* for each tuple of concrete
//! argument types that can reach it, and sets of types flow between the copies' variables and results
//! until nothing changes. Recursion, wrong kinds and the limits are then read off the result.

mod arguments;
mod call_graph;
mod doubts;
mod misuse;
mod solve;
mod walk;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use self::arguments::Arguments;
use self::doubts::Doubts;
use crate::diagnostic::{Diagnostic, Severity};
use crate::fault::Kind;
use crate::names::{Names, VariableId};
use crate::source::{Sources, Span};
use crate::syntax::{Damage, FunctionId, Tree};

/// A concrete type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TypeId(u32);
entity_impl!(TypeId, "type");

/// A function, analysed for one tuple of argument types.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CopyId(u32);
entity_impl!(CopyId, "copy");

/// A set of types that grows while the analysis runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SetId(u32);
entity_impl!(SetId, "set");

/// A call expression in one copy.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CallId(u32);
entity_impl!(CallId, "call");

impl TypeId {
    pub(crate) const NUMBER: Self = Self(0);
    pub(crate) const WATCH: Self = Self(1);

    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::NUMBER => Kind::Number,
            Self::WATCH => Kind::Watch,
            _ => Kind::Function,
        }
    }
}

impl CopyId {
    /// The top level, which owns the globals and calls `Main`.
    pub(crate) const TOP: Self = Self(0);
}

/// The type of a function value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Closure {
    pub(crate) function: FunctionId,
    /// The copy that evaluated the literal. It is the top level for a literal that captures nothing,
    /// since that is the same function wherever it is made.
    pub(crate) maker: CopyId,
}

#[derive(Debug)]
pub(crate) struct FunctionCopy {
    /// Nothing for the top level.
    pub(crate) closure: Option<Closure>,
    pub(crate) arguments: Vec<TypeId>,
    pub(crate) result: SetId,
    /// The call that first led here.
    first_call: Option<CallId>,
    /// How long the chain of first calls is.
    depth: usize,
    /// The calls and forks of the body, in order.
    outline: Vec<Step>,
    variable_count: u64,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Call(CallId),
    BeginFork,
    EndTask,
    EndFork(Span),
}

#[derive(Debug)]
struct Call {
    caller: CopyId,
    span: Span,
    /// The callee, then the arguments.
    operands: Vec<SetId>,
    result: SetId,
    targets: Vec<CopyId>,
}

/// A type in a set, and the expression that made the first such value to arrive.
#[derive(Clone, Copy, Debug)]
struct Member {
    ty: TypeId,
    origin: Span,
}

/// An operand that must be of one kind.
#[derive(Debug)]
struct Demand {
    copy: CopyId,
    keyword: Span,
    operator: &'static str,
    expected: Kind,
    operand: SetId,
}

/// What the flow check found.
#[derive(Debug, Default)]
pub(crate) struct Flow {
    pub(crate) copies: PrimaryMap<CopyId, FunctionCopy>,
    closures: PrimaryMap<TypeId, Option<Closure>>,
    closure_types: FxHashMap<Closure, TypeId>,
    /// By the callee's type followed by the arguments' types.
    copy_index: FxHashMap<Vec<TypeId>, CopyId>,
    sets: PrimaryMap<SetId, Vec<Member>>,
    variables: FxHashMap<VariableId, FxHashMap<CopyId, SetId>>,
    calls: PrimaryMap<CallId, Call>,
    demands: Vec<Demand>,
    /// The text of the callee and the arguments, for each call in the user's files.
    operand_places: FxHashMap<Span, Vec<Span>>,
    /// The type of what a syntax error hides, if such errors are allowed for.
    unknown: Option<TypeId>,
}

/// Follows every call from the top level and `Main`.
pub(crate) fn check(sources: &Sources, tree: &Tree, names: &Names) -> (Flow, Vec<Diagnostic>) {
    let (flow, exhausted) = solve::solve(tree, names, None);
    let calls = call_graph::CallGraph { flow: &flow, tree };
    let diagnostics = match exhausted {
        Some(reason) => vec![calls.explain(reason)],
        None => wrong_values(&flow, sources, tree, names)
            .into_iter()
            .chain(calls.check().err().map(|error| *error))
            .collect(),
    };
    (flow, diagnostics)
}

/// The wrong kinds and arities that no mending of the syntax `errors` could put right.
pub(crate) fn check_around(
    errors: &[Span],
    damage: &Damage,
    sources: &Sources,
    tree: &Tree,
    names: &Names,
) -> Vec<Diagnostic> {
    let doubts = Doubts::new(sources, tree, names, damage, errors);
    let (flow, None) = solve::solve(tree, names, Some(&doubts)) else { return Vec::new() };
    let mut found = wrong_values(&flow, sources, tree, names);
    found.retain(|finding| !doubts.cover(finding.primary.span));
    found
}

/// A wrong argument to the prelude refuses the program only if the language's rule does, and is otherwise a warning.
fn wrong_values(flow: &Flow, sources: &Sources, tree: &Tree, names: &Names) -> Vec<Diagnostic> {
    let mut found = misuse::find(flow, tree);
    for argument in Arguments::check(flow, tree, names, sources) {
        let is_same =
            |error: &mut Diagnostic| (error.code, error.primary.span) == (argument.code, argument.primary.span);
        let refuses = found.extract_if(.., is_same).count() > 0;
        found.push(if refuses {
            argument.label("this call can never work")
        } else {
            Diagnostic { severity: Severity::Warning, ..argument.label("this will stop the program") }
        });
    }
    found
}

impl Flow {
    pub(crate) fn closure(&self, ty: TypeId) -> Option<Closure> {
        self.closures[ty]
    }

    /// The type of a function literal that a copy evaluates.
    pub(crate) fn literal_type(&self, names: &Names, function: FunctionId, maker: CopyId) -> Option<TypeId> {
        self.closure_types.get(&Closure::new(names, function, maker)).copied()
    }

    /// The copy that a callee and its arguments, in that order, lead to.
    pub(crate) fn target(&self, types: &[TypeId]) -> Option<CopyId> {
        self.copy_index.get(types).copied()
    }

    pub(crate) fn members(&self, set: SetId) -> impl ExactSizeIterator<Item = TypeId> {
        self.sets[set].iter().map(|member| member.ty)
    }

    fn known_members(&self, set: SetId) -> impl Iterator<Item = TypeId> {
        self.members(set).filter(|&ty| Some(ty) != self.unknown)
    }

    /// The types of a variable as the code of `copy` sees it, if anything mentions it.
    pub(crate) fn variable(&self, names: &Names, copy: CopyId, variable: VariableId) -> Option<SetId> {
        self.variables.get(&variable)?.get(&self.owner(names, copy, variable)).copied()
    }

    /// The kinds that a variable can hold, in any copy.
    pub(crate) fn kinds_of(&self, variable: VariableId) -> Vec<Kind> {
        let sets = self.variables.get(&variable).into_iter().flat_map(|by_copy| by_copy.values());
        let mut kinds: Vec<_> = sets.flat_map(|&set| self.members(set)).map(TypeId::kind).collect();
        kinds.sort();
        kinds.dedup();
        kinds
    }

    /// The user's calls that may enter the prelude, and never one of the functions `except`.
    pub(crate) fn calls_of_the_prelude(&self, tree: &Tree, except: &[FunctionId]) -> FxHashSet<Span> {
        let (mut found, mut excepted) = (FxHashSet::default(), FxHashSet::default());
        for call in self.calls.values().filter(|call| !call.span.in_prelude()) {
            for callee in call.targets.iter().filter_map(|&target| self.copies[target].closure) {
                if except.contains(&callee.function) {
                    excepted.insert(call.span);
                } else if tree.functions[callee.function].span.in_prelude() {
                    found.insert(call.span);
                }
            }
        }
        &found - &excepted
    }

    /// The copy whose call made the variable that `copy` means.
    fn owner(&self, names: &Names, mut copy: CopyId, variable: VariableId) -> CopyId {
        let Some(function) = names.variables[variable].owner else { return CopyId::TOP };
        while let Some(closure) = self.copies[copy].closure.filter(|closure| closure.function != function) {
            copy = closure.maker;
        }
        copy
    }

    /// The calls that first led to a copy, innermost first.
    fn calls_leading_to(&self, copy: CopyId) -> impl Iterator<Item = &Call> {
        let entered_by = |copy: CopyId| self.copies[copy].first_call.map(|call| &self.calls[call]);
        std::iter::successors(entered_by(copy), move |call| entered_by(call.caller))
    }

    /// A place in a copy; for one in the prelude, the user's call that led there.
    fn users_place(&self, copy: CopyId, span: Span) -> Span {
        let outward = self.calls_leading_to(copy).map(|call| call.span);
        std::iter::once(span).chain(outward).find(|span| !span.in_prelude()).unwrap_or(span)
    }
}

impl Closure {
    fn new(names: &Names, function: FunctionId, maker: CopyId) -> Self {
        Self { function, maker: if names.captures[function].is_empty() { CopyId::TOP } else { maker } }
    }
}
