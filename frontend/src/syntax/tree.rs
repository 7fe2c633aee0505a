//! The syntax tree. It keeps spans, brackets and comments, so that tools can rebuild the text.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::number::Number;
use crate::source::{FileId, Span};

/// A function literal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "function");

/// One occurrence of a name in the text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NameId(u32);
entity_impl!(NameId, "name");

/// A pair of braces.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(u32);
entity_impl!(BlockId, "block");

/// All the files of one program. No tree nests deeper than the language's limit.
#[derive(Debug, Default)]
pub struct Tree {
    /// The files in the order in which their assignments run, the prelude first.
    pub files: Vec<File>,
    /// Every function literal.
    pub functions: PrimaryMap<FunctionId, Function>,
    /// Every occurrence of a name.
    pub names: PrimaryMap<NameId, Name>,
}

/// One file's top level.
#[derive(Debug)]
pub struct File {
    /// Which file it is.
    pub id: FileId,
    /// Its declarations and assignments.
    pub items: Vec<Statement>,
    /// Its comments in order, a `#!` line among them.
    pub comments: Vec<Span>,
}

/// A name as it was written.
#[derive(Debug)]
pub struct Name {
    /// The spelling.
    pub text: String,
    /// The place.
    pub span: Span,
}

/// `(parameters) { body }`.
#[derive(Debug)]
pub struct Function {
    /// The name that the literal is directly assigned to, if any.
    pub name: Option<NameId>,
    /// The parameters.
    pub parameters: Vec<NameId>,
    /// The outermost block.
    pub body: Block,
    /// From the `(` to the `}`.
    pub span: Span,
}

/// `{ statements }`.
#[derive(Debug)]
pub struct Block {
    /// Its identity, which is unique in the tree.
    pub id: BlockId,
    /// The statements.
    pub statements: Vec<Statement>,
    /// From the `{` to the `}`.
    pub span: Span,
}

/// A statement or a top-level item.
#[derive(Debug)]
pub struct Statement {
    /// What it is.
    pub kind: StatementKind,
    /// All of its text.
    pub span: Span,
}

/// The forms of statement.
#[derive(Debug)]
pub enum StatementKind {
    /// `var name`, or `var name = value`.
    Var(NameId, Option<Expression>),
    /// `name = value`, or `name(parameters) { body }`.
    Assign(NameId, Expression),
    /// `do { ... }`.
    Do(Block),
    /// `parallel { ... }`.
    Parallel(Block),
    /// `repeat { ... }` or `forsplits (watch, count) { ... }`.
    Loop(Box<Loop>),
    /// `break`.
    Break,
    /// `continue`.
    Continue,
    /// `return`, or `return value`.
    Return(Option<Expression>),
    /// An expression whose value is dropped.
    Expression(Expression),
}

/// A loop of either sort.
#[derive(Debug)]
pub struct Loop {
    /// The keyword, where the loop's faults and waits point.
    pub keyword: Span,
    /// The watch and the count of a `forsplits`; nothing for a `repeat`.
    pub until: Option<(Expression, Expression)>,
    /// The body.
    pub body: Block,
}

/// An expression.
#[derive(Debug)]
pub struct Expression {
    /// What it is.
    pub kind: ExpressionKind,
    /// All of its text.
    pub span: Span,
}

/// The forms of expression.
#[derive(Debug)]
pub enum ExpressionKind {
    /// A number literal, or a character.
    Number(Number),
    /// A variable.
    Name(NameId),
    /// `watch`.
    Watch,
    /// `wait in`.
    WaitIn,
    /// An operator, the span of its keyword, and its operand.
    Operation(Operator, Span, Box<Expression>),
    /// A function literal. Every text is one and the same literal, whose span is empty.
    Function(FunctionId),
    /// A callee and its arguments.
    Call(Box<Expression>, Vec<Expression>),
    /// `(expression)`.
    Group(Box<Expression>),
    /// Text that did not parse. It has been reported.
    Error,
}

/// The prefix operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// Runs a watch.
    Start,
    /// Pauses a watch.
    Stop,
    /// Adds one to a watch's splits.
    Split,
    /// Reads a watch.
    Time,
    /// Waits.
    Sleep,
    /// Writes a character.
    Out,
}

impl Operator {
    /// The operator as it is written.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Stop => "stop",
            Self::Split => "split",
            Self::Time => "time",
            Self::Sleep => "sleep",
            Self::Out => "out",
        }
    }
}

impl Statement {
    /// The name and the right side, if the statement assigns.
    pub fn assignment(&self) -> Option<(NameId, &Expression)> {
        match &self.kind {
            StatementKind::Var(name, Some(value)) | StatementKind::Assign(name, value) => Some((*name, value)),
            _ => None,
        }
    }
}

impl Expression {
    /// The expressions directly inside it, in the order in which they are evaluated.
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Self> {
        let (first, rest) = match &self.kind {
            ExpressionKind::Operation(_, _, inner) | ExpressionKind::Group(inner) => (Some(&**inner), &[][..]),
            ExpressionKind::Call(callee, arguments) => (Some(&**callee), &arguments[..]),
            _ => (None, &[][..]),
        };
        first.into_iter().chain(rest)
    }

    /// The expression without the brackets around it.
    pub fn ungrouped(&self) -> &Self {
        match &self.kind {
            ExpressionKind::Group(inner) => inner.ungrouped(),
            _ => self,
        }
    }
}
