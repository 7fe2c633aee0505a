//! Reads what a file's comments say that it must do.

use std::fmt;

use stopwatch_frontend::diagnostic::Code;
use stopwatch_frontend::number::Number;
use stopwatch_frontend::source::decode;
use stopwatch_rtlib::host::script;
use stopwatch_rtlib::status::{FAILURE, FAULT};

use crate::comments::{LineComment, line_comments};
use crate::outcome::ReportedError;
use crate::runner::{Input, Setup};

const LABELS: [&str; 7] = ["input", "keys", "max-time", "output", "status", "takes", "error"];

/// What a program is given, and what it must do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expectations {
    pub(crate) setup: Setup,
    pub(crate) output: Vec<u8>,
    /// Any one of them will do.
    pub(crate) statuses: Vec<u8>,
    pub(crate) takes: Option<Number>,
    /// Each must be reported.
    pub(crate) errors: Vec<ReportedError>,
}

/// A comment that is meant as an expectation, and cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MalformedExpectation {
    line: u32,
    reason: String,
}

impl fmt::Display for MalformedExpectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "malformed expectation on line {}: {}", self.line, self.reason)
    }
}

impl std::error::Error for MalformedExpectation {}

impl Expectations {
    /// Those in a source file's bytes, in any encoding that the compiler reads.
    pub fn parse(source: &[u8]) -> Result<Self, MalformedExpectation> {
        let source = decode(source);
        let mut draft = Draft::default();
        for comment in line_comments(&source.text) {
            draft.take(&comment).map_err(|reason| MalformedExpectation { line: comment.line, reason })?;
        }
        let (setup, statuses) = (draft.setup(), draft.statuses());
        let errors = draft.errors.iter().map(|&(code, line)| ReportedError { code: code.as_str().to_owned(), line });
        Ok(Self { setup, statuses, takes: draft.takes, errors: errors.collect(), output: draft.output.into() })
    }

    /// What the program is to be given.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }
}

/// The expectations of the comments so far.
#[derive(Default)]
struct Draft {
    input: Option<String>,
    /// The lines of a key script.
    keys: Option<Vec<String>>,
    max_time: Option<Number>,
    output: String,
    status: Option<u8>,
    takes: Option<Number>,
    errors: Vec<(Code, Option<u32>)>,
}

impl Draft {
    fn take(&mut self, comment: &LineComment) -> Result<(), String> {
        if let Some(label) = LABELS.into_iter().find(|label| lacks_colon(comment.text, label)) {
            return Err(format!("`{label}` should be `{label}:`"));
        }
        let Some((label, value)) = comment.text.split_once(':') else { return Ok(()) };
        let (label, value) = (label.trim(), value.trim());
        if LABELS.contains(&label) {
            self.set(label, value, comment.follows_code.then_some(comment.line))
                .map_err(|reason| format!("`{label}:` {reason}"))?;
            return self.contradiction().map_or(Ok(()), |reason| Err(reason.to_owned()));
        }
        // Prose has colons too, so a near miss counts only if its value is right for the label that it misses.
        let misspells = |known: &&str| {
            label.len() <= known.len() + 1
                && strsim::osa_distance(&label.to_ascii_lowercase(), known) <= 1
                && !value.is_empty()
                && Self::default().set(known, value, None).is_ok()
        };
        LABELS.into_iter().find(misspells).map_or(Ok(()), |known| Err(format!("`{label}:` should be `{known}:`")))
    }

    fn set(&mut self, label: &str, value: &str, line: Option<u32>) -> Result<(), String> {
        match label {
            "input" => self.input.get_or_insert_default().push_str(&string(value)?),
            "output" => self.output.push_str(&string(value)?),
            "keys" => add_keys(self.keys.get_or_insert_default(), value)?,
            "max-time" => set_once(&mut self.max_time, seconds(value)?)?,
            "takes" => set_once(&mut self.takes, seconds(value)?)?,
            "status" => set_once(&mut self.status, value.parse().map_err(|_| "needs a whole number from 0 to 255")?)?,
            _ => {
                let error = (code(value)?, line);
                self.errors.push(error);
            }
        }
        Ok(())
    }

    fn contradiction(&self) -> Option<&'static str> {
        if self.input.is_some() && self.keys.is_some() {
            Some("a test has `input:` or `keys:`, not both")
        } else if self.statuses().is_empty() {
            Some("no run can end with all of these: a refusal has status 1, and a fault has status 70")
        } else if self.takes.is_some() && self.errors.iter().any(|&(code, _)| code == Code::Overflow) {
            Some("`takes:` cannot be checked, as the final clock after an overflow is not defined")
        } else {
            None
        }
    }

    fn statuses(&self) -> Vec<u8> {
        if self.errors.is_empty() {
            return vec![self.status.unwrap_or(0)];
        }
        let possible = |status: &u8| {
            self.status.is_none_or(|written| written == *status)
                && self.errors.iter().all(|&(code, _)| statuses_of(code).contains(status))
        };
        [FAILURE, FAULT].into_iter().filter(possible).collect()
    }

    fn setup(&self) -> Setup {
        let input = match &self.keys {
            Some(keys) => Input::Keys(keys.concat().into()),
            None => Input::Bytes(self.input.clone().unwrap_or_default().into()),
        };
        Setup { input, max_time: self.max_time }
    }
}

/// Whether a comment is a label and a value that is right for it, with a space or `=` in place of the colon.
fn lacks_colon(text: &str, label: &str) -> bool {
    let is_gap = |character: char| character.is_whitespace() || character == '=';
    let value = text.trim().strip_prefix(label).filter(|rest| rest.starts_with(is_gap));
    value
        .map(|rest| rest.trim_start_matches(is_gap))
        .is_some_and(|value| !value.is_empty() && Draft::default().set(label, value, None).is_ok())
}

/// Whether an error refuses a program, stops it, or may do either.
fn statuses_of(code: Code) -> &'static [u8] {
    match code {
        Code::Type | Code::Arity => &[FAILURE, FAULT],
        Code::AssignedTwice | Code::Unassigned | Code::Overflow | Code::Deadlock => &[FAULT],
        _ => &[FAILURE],
    }
}

fn set_once<T>(slot: &mut Option<T>, value: T) -> Result<(), &'static str> {
    slot.replace(value).map_or(Ok(()), |_| Err("is given a second time"))
}

fn string(value: &str) -> Result<String, String> {
    if !value.starts_with('"') {
        return Err(r#"needs a string in double quotes, as in JSON: "hi\n""#.to_owned());
    }
    serde_json::from_str(value).map_err(|error| {
        let error = error.to_string();
        format!("needs one string as in JSON: {}", error.split(" at line ").next().unwrap_or_default())
    })
}

fn seconds(value: &str) -> Result<Number, &'static str> {
    value.parse().map_err(|_| "needs a number of seconds, such as 12.5, below 1e29 and with at most nine places")
}

fn code(value: &str) -> Result<Code, String> {
    let found = Code::ALL.iter().copied().find(|code| code.as_str() == value);
    let all = || Code::ALL.iter().map(|code| code.as_str()).collect::<Vec<_>>().join(", ");
    found.ok_or_else(|| format!("needs one of these codes: {}", all()))
}

/// With no value the script is empty: no key ever comes, not even the end of the input.
fn add_keys(keys: &mut Vec<String>, value: &str) -> Result<(), String> {
    for key in value.split(',').filter(|_| !value.is_empty()) {
        if key.split_whitespace().count() != 2 || key.contains('#') {
            return Err("needs pairs of seconds and a code, with commas between: 1.5 97, 3 98".to_owned());
        }
        let line = format!("{}\n", key.trim());
        let with_the_one_before = keys.last().cloned().unwrap_or_default() + &line;
        script::parse(with_the_one_before.as_bytes()).map_err(|error| format!("is no key script: {}", error.cause))?;
        keys.push(line);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(source: &str) -> Expectations {
        Expectations::parse(source.as_bytes()).unwrap()
    }

    #[test]
    fn strings_and_keys_are_joined() {
        let expected = parsed("// output: \"a//\"\nx //output:\"\\u00e9\\n\"\n// keys: 1.5 97, 3 98\n// keys: 3 99");
        assert_eq!(expected.output, "a//é\n".as_bytes());
        assert_eq!(expected.setup.input, Input::Keys(b"1.5 97\n3 98\n3 99\n".into()));
    }

    #[test]
    fn an_error_names_its_line_only_after_code() {
        let errors = parsed("// error: syntax\n/* */ // error: type\nf() // error: arity").errors;
        assert_eq!(errors.iter().map(|error| error.line).collect::<Vec<_>>(), [None, None, Some(3)]);
    }

    #[test]
    fn prose_and_block_comments_expect_nothing() {
        let source = "// takes 2 keys\n// Input: two numbers\n// note: 3\n// the output: \"a\"\n/// output: 1\n/*\n// status: 3\n*/";
        assert_eq!(parsed(source), parsed(""));
    }

    #[test]
    fn every_encoding_gives_the_same() {
        let text = "// output: \"é\"\r\n// status: 2\r\n";
        let marked = format!("\u{feff}{text}");
        let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [marked.as_bytes(), &little, &big, &[b"// caf\xe9\n", text.as_bytes()].concat()] {
            assert_eq!(Expectations::parse(bytes).unwrap(), parsed(text));
        }
    }

    #[test]
    fn malformed_expectations_name_their_line_and_cause() {
        for (source, line, cause) in [
            ("// output: hi", 1, "double quotes"),
            ("// input:", 1, "double quotes"),
            ("// output: \"a\" \"b\"", 1, "trailing"),
            ("// output: \"\\q\"", 1, "escape"),
            ("\n// status: 256", 2, "0 to 255"),
            ("// status: 1.5", 1, "0 to 255"),
            ("// status: 1\n// status: 1", 2, "second time"),
            ("// takes: 1 s", 1, "seconds"),
            ("// max-time: -1", 1, "seconds"),
            ("// error: typo", 1, "unknown-name"),
            ("// keys: 1,5 97", 1, "pairs"),
            ("// keys: 2 97\n// keys: 1 98", 2, "order"),
            ("// keys: 1 1114113", 1, "1114112"),
            ("// keys: 1 97\n// input: \"a\"", 2, "not both"),
            ("// status: 0\n// error: type", 2, "no run can end"),
            ("// error: syntax\n// error: deadlock", 2, "no run can end"),
            ("// error: overflow\n// takes: 1", 2, "not defined"),
            ("// ouptut: \"a\"", 1, "should be `output:`"),
            ("// output \"a: b\"", 1, "should be `output:`"),
            ("// takes = 2.5", 1, "should be `takes:`"),
            ("// Status: 3", 1, "should be `status:`"),
            ("// max_time: 3", 1, "should be `max-time:`"),
        ] {
            let malformed = Expectations::parse(source.as_bytes()).expect_err(source);
            assert!(malformed.line == line && malformed.reason.contains(cause), "{source}: {malformed}");
        }
    }
}
