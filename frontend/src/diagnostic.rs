//! Errors and warnings as data, for terminals, tools and editors alike.

use crate::source::Span;

/// The most errors, and the most warnings, that are reported for one program.
pub const MAX_DIAGNOSTICS: usize = 50;

/// The stable code of a diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Code {
    /// The text is not a program.
    Syntax,
    /// Nothing declares a name.
    UnknownName,
    /// A declaration takes a name that is already visible.
    NameCollision,
    /// `break` or `continue` has no loop.
    OutsideLoop,
    /// There is no global `Main`.
    NoMain,
    /// A function could be entered while it runs.
    Recursion,
    /// The program is too large in some way.
    Limit,
    /// A value is of the wrong kind.
    Type,
    /// A call has the wrong number of arguments.
    Arity,
    /// A variable is assigned again.
    AssignedTwice,
    /// A variable is read before it has a value.
    Unassigned,
    /// The clock would reach 10^29.
    Overflow,
    /// Every task waits for something that cannot happen.
    Deadlock,
    /// A loop never waits or ends, so other tasks cannot run. Only ever a warning.
    Starvation,
    /// A statement does not do what it appears to. Only ever a warning.
    NoEffect,
}

impl Code {
    /// Every code.
    pub const ALL: &[Self] = &[
        Self::Syntax,
        Self::UnknownName,
        Self::NameCollision,
        Self::OutsideLoop,
        Self::NoMain,
        Self::Recursion,
        Self::Limit,
        Self::Type,
        Self::Arity,
        Self::AssignedTwice,
        Self::Unassigned,
        Self::Overflow,
        Self::Deadlock,
        Self::Starvation,
        Self::NoEffect,
    ];

    /// The word between the brackets of `error[...]`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::UnknownName => "unknown-name",
            Self::NameCollision => "name-collision",
            Self::OutsideLoop => "outside-loop",
            Self::NoMain => "no-main",
            Self::Recursion => "recursion",
            Self::Limit => "limit",
            Self::Type => "type",
            Self::Arity => "arity",
            Self::AssignedTwice => "assigned-twice",
            Self::Unassigned => "unassigned",
            Self::Overflow => "overflow",
            Self::Deadlock => "deadlock",
            Self::Starvation => "starvation",
            Self::NoEffect => "no-effect",
        }
    }
}

/// Whether a diagnostic refuses the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The program is refused.
    Error,
    /// The program may still run.
    Warning,
}

/// A place, and what to say about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// A few words that stand beside the place.
    pub message: String,
}

/// An edit that a tool may apply to mend a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// The text to replace; empty for an insertion.
    pub span: Span,
    /// What takes its place.
    pub replacement: String,
}

/// One thing that is wrong with a program, and the next step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it refuses the program.
    pub severity: Severity,
    /// The stable code.
    pub code: Code,
    /// One line that says what is wrong.
    pub message: String,
    /// The place at fault.
    pub primary: Label,
    /// Other places that explain it.
    pub related: Vec<Label>,
    /// What to do next.
    pub help: String,
    /// The edit that the help describes, where there is just one.
    pub fix: Option<Fix>,
}

impl Diagnostic {
    pub(crate) fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            primary: Label { span, message: String::new() },
            related: Vec::new(),
            help: String::new(),
            fix: None,
        }
    }

    pub(crate) fn label(mut self, message: impl Into<String>) -> Self {
        self.primary.message = message.into();
        self
    }

    pub(crate) fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push(Label { span, message: message.into() });
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = help.into();
        self
    }

    pub(crate) fn fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.fix = Some(Fix { span, replacement: replacement.into() });
        self
    }
}

/// The user's text in backquotes, cut short so that no name or number makes a message long.
pub(crate) fn quoted(text: &str) -> String {
    const MAX_CHARACTERS: usize = 60;
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// Sorts diagnostics by their places, and keeps the first [`MAX_DIAGNOSTICS`] of each severity.
pub(crate) fn in_reading_order(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| (diagnostic.primary.span.file, diagnostic.primary.span.start));
    let (mut errors, mut warnings) = (0, 0);
    diagnostics.retain(|diagnostic| {
        let count = if diagnostic.severity == Severity::Error { &mut errors } else { &mut warnings };
        *count += 1;
        *count <= MAX_DIAGNOSTICS
    });
    diagnostics
}
