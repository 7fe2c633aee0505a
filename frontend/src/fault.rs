//! The words for what can go wrong in a running program, so that every engine says the same.

use crate::diagnostic::Code;
use crate::prelude;
use crate::source::Span;

/// Stands for the operator, or before the variable's name, in a fault that the prelude raises. No name can spell it.
const PRELUDE: &str = "(prelude)";

/// One of the three kinds of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// An exact decimal.
    Number,
    /// A reference to a stopwatch.
    Watch,
    /// A closure.
    Function,
}

impl Kind {
    /// The kind's name in messages.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Watch => "watch",
            Self::Function => "function",
        }
    }
}

/// A fault that one task runs into by itself. Overflow and deadlock are the scheduler's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    /// An operand of the wrong kind. It points at the operator's keyword.
    Operand {
        /// The operator's keyword.
        operator: &'static str,
        /// What it needs.
        expected: Kind,
        /// What it got.
        found: Kind,
    },
    /// A call of something that is no function. It points at the call.
    NotCallable(Kind),
    /// A call with the wrong number of arguments. It points at the call.
    Arity {
        /// How many parameters the function has.
        parameters: usize,
        /// How many arguments the call has.
        arguments: usize,
    },
    /// A second assignment to the named variable. It points at the name.
    AssignedTwice(String),
    /// A read of the named variable before its assignment. It points at the name.
    Unassigned(String),
}

impl Fault {
    /// The fault as it is reported for the text at `span`. One in the prelude speaks of the user's call, not of
    /// operators and variables that the user never wrote.
    #[doc(hidden)]
    #[must_use]
    pub fn raised_at(self, span: Span) -> Self {
        match self {
            _ if !span.in_prelude() => self,
            Self::Operand { expected, found, .. } => Self::Operand { operator: PRELUDE, expected, found },
            Self::NotCallable(found) => Self::Operand { operator: PRELUDE, expected: Kind::Function, found },
            Self::Unassigned(name) if prelude::complaint(&name).is_some() => Self::of_prelude(&name),
            Self::Arity { .. } | Self::AssignedTwice(_) | Self::Unassigned(_) => self,
        }
    }

    /// The fault that the prelude raises by reading its unassigned variable of this name.
    #[doc(hidden)]
    pub fn of_prelude(variable: &str) -> Self {
        Self::Unassigned(format!("{PRELUDE}{variable}"))
    }

    fn complaint(&self) -> Option<prelude::Complaint> {
        let Self::Unassigned(name) = self else { return None };
        prelude::complaint(name.strip_prefix(PRELUDE)?)
    }

    /// The stable code.
    pub fn code(&self) -> Code {
        match self {
            Self::Operand { .. } | Self::NotCallable(_) => Code::Type,
            Self::Arity { .. } => Code::Arity,
            Self::AssignedTwice(_) => Code::AssignedTwice,
            Self::Unassigned(_) => self.complaint().map_or(Code::Unassigned, |complaint| complaint.code),
        }
    }

    /// One line that says what went wrong.
    pub fn message(&self) -> String {
        if let Some(complaint) = self.complaint() {
            return complaint.message.to_owned();
        }
        match self {
            Self::Operand { operator: PRELUDE, expected, found } => {
                format!("this call is given a {} where it needs a {}", found.as_str(), expected.as_str())
            }
            Self::Operand { operator, expected, found } => {
                format!("`{operator}` needs a {}, but got a {}", expected.as_str(), found.as_str())
            }
            Self::NotCallable(found) => format!("a {} cannot be called", found.as_str()),
            Self::Arity { parameters, arguments } => {
                let plural = if *parameters == 1 { "" } else { "s" };
                format!("the function takes {parameters} argument{plural}, but the call gives {arguments}")
            }
            Self::AssignedTwice(name) => format!("`{name}` is assigned a second time"),
            Self::Unassigned(name) => format!("`{name}` is read before it has a value"),
        }
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        if let Some(complaint) = self.complaint() {
            return complaint.help;
        }
        match self {
            Self::Operand { expected: Kind::Function, .. } => {
                "a body is written `() { ... }`; a box, a pair or a list is passed itself, not a number from it"
            }
            Self::Operand { expected: Kind::Watch, .. } => "make a watch with `w = watch`, and pass that",
            Self::Operand { found: Kind::Watch, .. } => "`time w` gives the number that a watch reads",
            Self::Operand { .. } => {
                "the number in a box or a cell is `get(c)`; to use a function's result, call it, as in `f()`"
            }
            Self::NotCallable(_) => {
                "only a function can be called; if the `(` starts a new statement, put `;` before it"
            }
            Self::Arity { .. } => "give exactly one argument for each parameter",
            Self::AssignedTwice(_) => {
                "a variable is assigned once; write `var` for a new one on each turn of a loop, or keep a number that \
                 changes in `b = box(0)`, with `get` and `set`"
            }
            Self::Unassigned(_) => {
                "assign the variable before anything reads it; keep a number that changes in `b = box(0)`, with `get` \
                 and `set`"
            }
        }
    }
}
