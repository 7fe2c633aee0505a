//! The typed IR: functions as graphs of basic blocks in SSA form.
//!
//! The tasks of a `parallel` are branches of the graph that all run: [`ExitKind::Fork`] has an edge to each,
//! and each ends with an edge to the same join. So dominance and liveness mean what they always mean.
//!
//! This module is the contract between the front end and the code generator of the same version. It is
//! not a stable interface.

mod effects;
mod graph;
mod op;
mod print;
mod tasks;
mod verify;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use smallvec::{SmallVec, smallvec};

pub use self::effects::Effects;
pub use self::graph::{Dominators, Graph};
pub use self::op::{Calculation, CellField, ExitKind, FastPath, Irregular, Op, Placement, Routine, Site, Turn, Unit};
pub use self::tasks::{Task, TaskId, Tasks};
pub use self::verify::VerifyError;
use crate::fault::Fault;
use crate::source::Span;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident $prefix:literal,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}

ids! {
    /// A function of the module.
    FuncId "f",
    /// A basic block of one function.
    BlockId "b",
    /// An SSA value of one function.
    Value "v",
    /// A mutable variable. Passes use these while they reshape a graph, and leave none behind.
    Local "local",
    /// A place in a function's frame.
    SpillSlot "slot",
    /// A point of general code that a specialised function can resume.
    CheckpointId "point",
    /// A global variable that needs storage.
    GlobalId "global",
    /// A fault of the module.
    FaultId "fault",
}

/// A short list of values.
pub type Values = SmallVec<[Value; 4]>;

/// How a value is represented.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A condition.
    Bool,
    /// A Stopwatch number, a moment or a count of splits, in 128 bits of nanoseconds.
    Number,
    /// A number of turns, in 128 bits.
    Count,
    /// A 64-bit integer: a code point, an index, or a number in some [`Unit`].
    Word,
    /// The time that a specialised function has left before the horizon, in 128 bits. It may be below zero.
    Budget(Unit),
    /// A reference to a watch.
    Watch,
    /// A reference to a variable that may not have its value yet.
    Variable,
    /// A reference to what a closure captured. Which function it is, is known statically.
    Closure,
    /// A reference to a number that can change.
    Box,
    /// A reference to a row of boxes.
    Table,
    /// A reference to a cell of the prelude.
    Cell,
    /// A value of one of several types, with a tag that says which.
    Any,
}

impl Type {
    /// Whether its values can lead to an object.
    pub fn is_reference(self) -> bool {
        match self {
            Self::Bool | Self::Number | Self::Count | Self::Word | Self::Budget(_) => false,
            Self::Watch | Self::Variable | Self::Closure | Self::Box | Self::Table | Self::Cell | Self::Any => true,
        }
    }
}

/// Which member of a union a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag(pub u32);

impl Tag {
    /// The tag of every number.
    pub const NUMBER: Self = Self(0);
}

/// Whether lowering starts each statement with an [`Op::Line`], which a debugger needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lines {
    /// It does.
    Marked,
    /// It does not.
    Unmarked,
}

/// A whole program.
#[derive(Clone, Debug)]
pub struct Module {
    /// The functions. Calls never form a cycle.
    pub functions: PrimaryMap<FuncId, Function>,
    /// The function that runs the top level and `Main`, and returns the exit status as a word.
    pub entry: FuncId,
    /// The names of the globals that need storage.
    pub globals: PrimaryMap<GlobalId, String>,
    /// The faults that the program can stop with.
    pub faults: PrimaryMap<FaultId, Fault>,
    /// All its texts, one after another.
    pub characters: Vec<char>,
}

/// What a function may do in place of returning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    /// It is right for all values, and may wait and fault.
    General,
    /// It only computes: it never waits or writes, and it may give up.
    Pure,
    /// It is a region of a general function, which goes on where this one leaves or gives up. It returns the number of
    /// that point, and its other results are [set](Op::SetResult) one by one.
    Specialised,
}

/// One copy of a source function, for one tuple of argument types.
#[derive(Clone, Debug)]
pub struct Function {
    /// A name for people, which need not be unique.
    pub name: String,
    /// The source that it came from.
    pub span: Span,
    /// What it may do.
    pub kind: FunctionKind,
    /// The types that it returns.
    pub results: Vec<Type>,
    /// The blocks. The first is the entry, whose parameters are the function's, and no edge leads to it.
    pub blocks: PrimaryMap<BlockId, Block>,
    /// The type of each value.
    pub types: PrimaryMap<Value, Type>,
    /// The type of each local.
    pub locals: PrimaryMap<Local, Type>,
    /// The type of each slot that its instructions name.
    pub slots: PrimaryMap<SpillSlot, Type>,
}

/// Instructions that run in order, and the way out.
#[derive(Clone, Debug)]
pub struct Block {
    /// The values that edges pass in.
    pub params: Values,
    /// The instructions.
    pub body: Vec<Inst>,
    /// The way out.
    pub exit: Exit,
    /// Whether it is expected to run seldom.
    pub cold: bool,
}

/// One operation.
#[derive(Clone, Debug)]
pub struct Inst {
    /// What it does.
    pub op: Op,
    /// Its operands.
    pub args: Values,
    /// The values that it defines.
    pub results: Values,
    /// The statement that it came from, for debuggers.
    pub span: Span,
}

/// The end of a block.
#[derive(Clone, Debug)]
pub struct Exit {
    /// What it does.
    pub kind: ExitKind,
    /// Its operands.
    pub args: Values,
    /// Where control can go.
    pub edges: SmallVec<[Edge; 2]>,
}

/// A transfer of control, with the values for the target's parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The target.
    pub to: BlockId,
    /// The values for its parameters.
    pub args: Values,
}

impl Module {
    /// The functions that the entry can reach, each after all that it calls.
    pub fn callees_first(&self) -> Vec<FuncId> {
        graph::postorder(self.entry, |id| self.functions[id].callees().collect())
    }
}

impl Function {
    /// The block where every function starts.
    pub const ENTRY: BlockId = BlockId(0);

    /// A function with an empty entry block.
    pub fn new(name: String, span: Span, params: &[Type], results: Vec<Type>) -> Self {
        let (blocks, types, locals, slots) = Default::default();
        let mut function = Self { name, span, kind: FunctionKind::General, results, blocks, types, locals, slots };
        function.add_block(params);
        function
    }

    /// Whether it is [pure](FunctionKind::Pure).
    pub fn is_pure(&self) -> bool {
        self.kind == FunctionKind::Pure
    }

    /// The parameters.
    pub fn params(&self) -> &[Value] {
        &self.blocks[Self::ENTRY].params
    }

    /// Adds an empty block that leads nowhere yet.
    pub fn add_block(&mut self, params: &[Type]) -> BlockId {
        let params = params.iter().map(|&ty| self.types.push(ty)).collect();
        self.blocks.push(Block { params, ..Block::default() })
    }

    /// The types of some values.
    pub fn types_of(&self, values: &[Value]) -> Vec<Type> {
        values.iter().map(|&value| self.types[value]).collect()
    }

    /// Every instruction, in no particular order.
    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|block| &block.body)
    }

    /// The target of every call.
    pub fn callees(&self) -> impl Iterator<Item = FuncId> {
        self.blocks.values().flat_map(Block::callees)
    }

    /// A measure of how much code it is.
    pub fn size(&self) -> usize {
        self.blocks.values().map(Block::size).sum()
    }

    /// Starts adding instructions at the end of a block.
    pub fn at(&mut self, block: BlockId) -> Cursor<'_> {
        let span = self.blocks[block].body.last().map_or(self.span, |inst| inst.span);
        Cursor { function: self, block, span }
    }
}

impl Default for Block {
    fn default() -> Self {
        Self { params: Values::new(), body: Vec::new(), exit: Exit::dead_end(ExitKind::Unreachable), cold: false }
    }
}

impl Block {
    /// Every value that the block defines.
    pub fn definitions(&self) -> impl Iterator<Item = Value> {
        self.params.iter().chain(self.body.iter().flat_map(|inst| &inst.results)).copied()
    }

    /// Every value that the block defines, to be changed.
    pub fn definitions_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.params.iter_mut().chain(self.body.iter_mut().flat_map(|inst| &mut inst.results))
    }

    /// Every operand in the block.
    pub fn uses(&self) -> impl Iterator<Item = Value> {
        self.body.iter().flat_map(|inst| &inst.args).copied().chain(self.exit.uses())
    }

    /// Every operand in the block, to be changed.
    pub fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.body.iter_mut().flat_map(|inst| &mut inst.args).chain(self.exit.uses_mut())
    }

    /// The target of every call.
    pub fn callees(&self) -> impl Iterator<Item = FuncId> {
        self.body.iter().filter_map(|inst| inst.op.callee())
    }

    /// A measure of how much code it is.
    pub fn size(&self) -> usize {
        1 + self.body.iter().filter(|inst| !matches!(inst.op, Op::Const(_))).count()
    }
}

impl Inst {
    /// The value of an instruction that defines exactly one.
    pub fn result(&self) -> Value {
        self.results[0]
    }
}

impl Edge {
    /// An edge that passes values.
    pub fn new(to: BlockId, args: &[Value]) -> Self {
        Self { to, args: args.into() }
    }
}

impl Exit {
    /// An exit with no operands and no edges.
    pub fn dead_end(kind: ExitKind) -> Self {
        Self { kind, args: Values::new(), edges: SmallVec::new() }
    }

    /// An exit with no operands and one edge.
    pub fn along(kind: ExitKind, edge: Edge) -> Self {
        Self { kind, args: Values::new(), edges: smallvec![edge] }
    }

    /// A plain jump.
    pub fn jump(to: BlockId, args: &[Value]) -> Self {
        Self::along(ExitKind::Jump, Edge::new(to, args))
    }

    /// A choice between two blocks that take no values.
    pub fn branch(condition: Value, yes: BlockId, no: BlockId) -> Self {
        let edges = smallvec![Edge::new(yes, &[]), Edge::new(no, &[])];
        Self { kind: ExitKind::Branch, args: smallvec![condition], edges }
    }

    /// A choice among edges by their index.
    pub fn switch(index: Value, edges: impl IntoIterator<Item = Edge>) -> Self {
        Self { kind: ExitKind::Switch, args: smallvec![index], edges: edges.into_iter().collect() }
    }

    /// A return.
    pub fn returning(values: &[Value]) -> Self {
        Self { args: values.into(), ..Self::dead_end(ExitKind::Return) }
    }

    /// The blocks that it can lead to.
    pub fn targets(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        self.edges.iter().map(|edge| edge.to)
    }

    /// Every operand, those on its edges included.
    pub fn uses(&self) -> impl Iterator<Item = Value> {
        self.args.iter().chain(self.edges.iter().flat_map(|edge| &edge.args)).copied()
    }

    /// Every operand, to be changed.
    pub fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.args.iter_mut().chain(self.edges.iter_mut().flat_map(|edge| &mut edge.args))
    }
}

/// The end of a block, as a place to add instructions.
pub struct Cursor<'a> {
    /// The function that is being built.
    pub function: &'a mut Function,
    /// The block that instructions go to.
    pub block: BlockId,
    /// The span that they get.
    pub span: Span,
}

impl Cursor<'_> {
    /// Adds an instruction whose results exist already.
    pub fn define(&mut self, results: &[Value], op: Op, args: &[Value]) {
        let inst = Inst { op, args: args.into(), results: results.into(), span: self.span };
        self.function.blocks[self.block].body.push(inst);
    }

    /// Adds an instruction with no result.
    pub fn effect(&mut self, op: Op, args: &[Value]) {
        self.define(&[], op, args);
    }

    /// Adds an instruction with one result.
    pub fn value(&mut self, ty: Type, op: Op, args: &[Value]) -> Value {
        let result = self.function.types.push(ty);
        self.define(&[result], op, args);
        result
    }

    /// Adds a constant.
    pub fn constant(&mut self, ty: Type, bits: u128) -> Value {
        self.value(ty, Op::Const(bits), &[])
    }

    /// Adds an operation whose result has the type of its last operand.
    pub fn arithmetic(&mut self, op: Op, args: &[Value]) -> Value {
        self.value(self.function.types[args[args.len() - 1]], op, args)
    }

    /// Adds `a < b`.
    pub fn below(&mut self, a: Value, b: Value) -> Value {
        self.value(Type::Bool, Op::Below, &[a, b])
    }

    /// Adds `a` if `condition`, else `b`.
    pub fn select(&mut self, condition: Value, a: Value, b: Value) -> Value {
        self.arithmetic(Op::Select, &[condition, a, b])
    }

    /// Adds the smaller of two values.
    pub fn minimum(&mut self, a: Value, b: Value) -> Value {
        let below = self.below(a, b);
        self.select(below, a, b)
    }

    /// Gives up unless a value is below a constant.
    pub fn guard_below(&mut self, value: Value, limit: u128) {
        let limit = self.constant(self.function.types[value], limit);
        let below = self.below(value, limit);
        self.effect(Op::Guard(true), &[below]);
    }

    /// Reads a local.
    pub fn get(&mut self, local: Local) -> Value {
        self.value(self.function.locals[local], Op::Get(local), &[])
    }

    /// Ends the block.
    pub fn exit(&mut self, exit: Exit) {
        self.function.blocks[self.block].exit = exit;
    }

    /// Ends the block with a branch, and goes on in a new block for when `condition` is `expected`.
    pub fn continue_if(&mut self, condition: Value, expected: bool, otherwise: BlockId) {
        let next = self.function.add_block(&[]);
        let (yes, no) = if expected { (next, otherwise) } else { (otherwise, next) };
        self.exit(Exit::branch(condition, yes, no));
        self.block = next;
    }
}

impl Default for BlockId {
    fn default() -> Self {
        Self::new(0)
    }
}
