//! The reserved words, explained.

use stopwatch_frontend::syntax::{Operator, TokenKind};

pub(super) const USE: (&str, &str) =
    ("use \"file.sw\"", "Makes another file part of the program. The path starts from this file's folder.");

pub(super) const INSTANT: (&str, &str) =
    ("use instant", "Makes the prelude take no time. The program's own sleeps, watches and tasks are as ever.");

/// How a reserved word is used, and what it does.
pub(super) fn explain(kind: TokenKind) -> Option<(&'static str, &'static str)> {
    Some(match kind {
        TokenKind::Var => {
            ("var name = value", "Declares a variable for this block. Each entry into the block makes a new one.")
        }
        TokenKind::Watch => ("watch", "Makes a stopped watch that reads 0 and has no splits."),
        TokenKind::Operator(Operator::Start) => ("start w", "Runs the watch, and gives its reading."),
        TokenKind::Operator(Operator::Stop) => ("stop w", "Pauses the watch, and gives its reading."),
        TokenKind::Operator(Operator::Split) => ("split w", "Adds one to the watch's splits, and gives its reading."),
        TokenKind::Operator(Operator::Time) => ("time w", "Gives the watch's reading in seconds."),
        TokenKind::Operator(Operator::Sleep) => ("sleep n", "Waits `n` seconds, and gives `n`."),
        TokenKind::Operator(Operator::Out) => ("out n", "Writes the character with the code point `n`, and gives `n`."),
        TokenKind::Parallel => {
            ("parallel { ... }", "Runs each statement as a task. A jump out of it cancels the other tasks.")
        }
        TokenKind::Do => ("do { ... }", "Runs its statements in order, as one statement."),
        TokenKind::Repeat => {
            ("repeat { ... }", "Runs its body again and again. With no statements, it waits for ever.")
        }
        TokenKind::Forsplits => (
            "forsplits (w, n) { ... }",
            "Runs its body until the watch has `n` splits. With no statements, it waits for other tasks to make them.",
        ),
        TokenKind::Break => ("break", "Leaves the nearest loop of this function."),
        TokenKind::Continue => ("continue", "Starts the next turn of the nearest loop of this function."),
        TokenKind::Return => ("return value", "Leaves the function, and cancels its other tasks."),
        TokenKind::Wait | TokenKind::In => {
            ("wait in", "Takes the next key, waiting if need be, and gives its code point; 1114112 ends the input.")
        }
        _ => return None,
    })
}
