//! A program with all that it is given, and how it is written out as a test file.

use stopwatch_frontend::number::Number;
use stopwatch_verify::{Input, Outcome, Setup};

/// Ends a line that can overflow only by its own result or its own sleep, and so does in an untimed run too.
pub(crate) const ALWAYS_OVERFLOWS: &str = "// timed or not";

/// One run to make on every engine.
#[derive(Clone)]
pub(crate) struct Case {
    /// Not indented. A line that ends in `{` opens a block, and one that starts with `}` closes it.
    pub(crate) lines: Vec<String>,
    pub(crate) keys: Keys,
    pub(crate) max_time: Option<Number>,
    /// Most programs do without, since analysing the prelude would be much of their cost.
    pub(crate) with_prelude: bool,
    pub(crate) literal: Literal,
}

/// How the prelude's text is brought in as a witness.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Literal {
    Unused,
    /// The interpreter steps through it.
    Interpreted,
    /// It is compiled as one more optimised executable.
    Compiled,
}

#[derive(Clone)]
pub(crate) enum Keys {
    Piped(String),
    Scripted(Vec<(Number, u8)>),
}

impl Case {
    pub(crate) fn source(&self) -> String {
        let (mut source, mut depth) = (String::new(), 0);
        for line in &self.lines {
            depth -= usize::from(line.starts_with('}'));
            source += &format!("{}{line}\n", "  ".repeat(depth));
            depth += usize::from(line.ends_with('{'));
        }
        source
    }

    /// Whether `outcome` is an overflow that an untimed run must end with too.
    pub(crate) fn always_overflows(&self, outcome: &Outcome) -> bool {
        let line = outcome.errors.iter().find(|error| error.code == "overflow").and_then(|error| error.line);
        line.and_then(|line| self.lines.get(line as usize - 1)).is_some_and(|line| line.ends_with(ALWAYS_OVERFLOWS))
    }

    pub(crate) fn setup(&self) -> Setup {
        let input = match &self.keys {
            Keys::Piped(text) => Input::Bytes(text.clone().into()),
            Keys::Scripted(keys) => Input::Keys(entries(keys).join("\n").into()),
        };
        Setup { input, max_time: self.max_time }
    }

    /// The source under expectation comments, which hold what the interpreter did if that is known.
    pub(crate) fn test_file(&self, expected: Option<&Outcome>) -> String {
        let mut comments = vec![match &self.keys {
            Keys::Piped(text) => format!("input: {}", json(text)),
            Keys::Scripted(keys) => format!("keys: {}", entries(keys).join(", ")),
        }];
        comments.extend(self.max_time.map(|limit| format!("max-time: {limit}")));
        if let Some(expected) = expected {
            comments.push(format!("output: {}", json(&String::from_utf8_lossy(&expected.output))));
            comments.extend(expected.errors.iter().map(|error| format!("error: {}", error.code)));
            comments.extend(expected.status().map(|status| format!("status: {status}")));
            comments.extend(expected.clock.map(|clock| format!("takes: {clock}")));
        }
        comments.iter().map(|comment| format!("// {comment}\n")).chain([self.source()]).collect()
    }
}

fn entries(keys: &[(Number, u8)]) -> Vec<String> {
    keys.iter().map(|(at, key)| format!("{at} {key}")).collect()
}

fn json(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
