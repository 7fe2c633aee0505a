//! The words for what can go wrong in a running program, so that every engine says the same.

use crate::diagnostic::Code;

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
    /// The stable code.
    pub fn code(&self) -> Code {
        match self {
            Self::Operand { .. } | Self::NotCallable(_) => Code::Type,
            Self::Arity { .. } => Code::Arity,
            Self::AssignedTwice(_) => Code::AssignedTwice,
            Self::Unassigned(_) => Code::Unassigned,
        }
    }

    /// One line that says what went wrong.
    pub fn message(&self) -> String {
        match self {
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
        match self {
            Self::Operand { expected: Kind::Watch, .. } => "make a watch with `w = watch`, and pass that",
            Self::Operand { found: Kind::Watch, .. } => "`time w` gives the number that a watch reads",
            Self::Operand { .. } => "to use a function's result, call it, as in `f()`; a cell's number is `get(c)`",
            Self::NotCallable(_) => {
                "only a function can be called; if the `(` starts a new statement, put `;` before it"
            }
            Self::Arity { .. } => "give exactly one argument for each parameter",
            Self::AssignedTwice(_) => {
                "a variable is assigned once; use a new name, or `var` for a new variable on each turn of a loop"
            }
            Self::Unassigned(_) => {
                "assign the variable before anything reads it; if it is the prelude's, its name says what this call got wrong"
            }
        }
    }
}
