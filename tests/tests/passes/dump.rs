//! Reads what `--print-after` writes.

/// One function, as a pass found it and as it left it. A new function has nothing before it.
pub(crate) struct Change<'a> {
    before: &'a str,
    after: &'a str,
}

pub(crate) fn changes<'a>(log: &'a str, pass: &str) -> Vec<Change<'a>> {
    let (opening, middle) = (format!("; before {pass}\n"), format!("; after {pass}\n"));
    let mut changes = Vec::new();
    for entry in log.split(&opening).skip(1) {
        let (before, after) = entry.split_once(&middle).expect("each change has two halves");
        changes.push(Change { before, after: after.trim_end() });
    }
    changes
}

/// The name of the function that a line opens, if it opens one.
pub(crate) fn function_name(line: &str) -> Option<&str> {
    let (_, rest) = line.split_once("function ")?;
    Some(rest.split_once(" -> ")?.0)
}

impl Change<'_> {
    /// The name of the function that the pass was given, or else of the one that it made.
    pub(crate) fn subject(&self) -> &str {
        function_name(self.before).or(function_name(self.after)).expect("a change is to a function")
    }

    /// Both halves, without the numbers that an edit of the prelude or of another function would move.
    pub(crate) fn snapshot(&self) -> String {
        let mut text = format!("; before\n{}; after\n{}", self.before, self.after);
        for prefix in ["@<prelude>", "call f", "try f", "compute f", "fault fault"] {
            text = without_numbers_after(prefix, &text);
        }
        text
    }
}

fn without_numbers_after(prefix: &str, text: &str) -> String {
    let is_of_number = |letter: char| letter.is_ascii_digit() || letter == ':';
    text.split(prefix).map(|part| part.trim_start_matches(is_of_number)).collect::<Vec<_>>().join(prefix)
}
