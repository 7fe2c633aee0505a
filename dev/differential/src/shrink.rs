//! Makes a failing program small, by trying edits to its lines.
//!
//! It knows nothing of names or kinds: an edit that breaks the program gets it refused, which is no failure.

use std::ops::Range;

use crate::case::{Case, Keys};

/// The smallest case that edits lead to while `fails` holds.
pub(crate) fn shrink(case: Case, fails: impl FnMut(&Case) -> bool) -> Case {
    let mut shrinker = Shrinker { best: case, fails };
    loop {
        let before = shrinker.size();
        shrinker.remove_statements();
        shrinker.unwrap_blocks();
        shrinker.simplify_setup();
        if shrinker.size() == before {
            shrinker.simplify_expressions();
        }
        if shrinker.size() == before {
            return shrinker.best;
        }
    }
}

struct Shrinker<F> {
    best: Case,
    fails: F,
}

impl<F: FnMut(&Case) -> bool> Shrinker<F> {
    fn size(&self) -> usize {
        self.best.test_file(None).len()
    }

    fn attempt(&mut self, edit: impl FnOnce(&mut Case)) -> bool {
        let mut candidate = self.best.clone();
        edit(&mut candidate);
        let fails = (self.fails)(&candidate);
        if fails {
            self.best = candidate;
        }
        fails
    }

    /// Outer statements go first, as they take most with them, and later ones first, as they use the earlier.
    fn remove_statements(&mut self) {
        for depth in 0.. {
            let statements = statements_at(&self.best.lines, depth);
            if statements.is_empty() {
                return;
            }
            for statement in statements.into_iter().rev() {
                self.attempt(|case| drop(case.lines.drain(statement)));
            }
        }
    }

    fn unwrap_blocks(&mut self) {
        for opening in (0..self.best.lines.len()).rev() {
            let closing = statement_from(&self.best.lines, opening).end - 1;
            if closing > opening {
                self.attempt(|case| {
                    case.lines.remove(closing);
                    case.lines.remove(opening);
                });
            }
        }
    }

    fn simplify_setup(&mut self) {
        if self.best.max_time.is_some() {
            self.attempt(|case| case.max_time = None);
        }
        let fewer = match &self.best.keys {
            Keys::Piped(text) if text.len() > 1 => Keys::Piped(text[..1].to_owned()),
            Keys::Scripted(keys) => Keys::Piped(char::from(keys[0].1).to_string()),
            Keys::Piped(_) => return,
        };
        self.attempt(|case| case.keys = fewer);
    }

    fn simplify_expressions(&mut self) {
        for index in 0..self.best.lines.len() {
            while simpler_lines(&self.best.lines[index])
                .into_iter()
                .any(|line| self.attempt(|case| case.lines[index] = line))
            {}
        }
    }
}

/// The lines of the statement that starts on line `first`.
fn statement_from(lines: &[String], first: usize) -> Range<usize> {
    let mut depth = 0;
    let length = lines[first..].iter().position(|line| {
        depth += nesting(line);
        depth <= 0
    });
    first..first + length.unwrap_or_default() + 1
}

fn statements_at(lines: &[String], wanted: i32) -> Vec<Range<usize>> {
    let (mut statements, mut depth) = (Vec::new(), 0);
    for (index, line) in lines.iter().enumerate() {
        if depth == wanted && nesting(line) >= 0 {
            statements.push(statement_from(lines, index));
        }
        depth += nesting(line);
    }
    statements
}

fn nesting(line: &str) -> i32 {
    i32::from(line.ends_with('{')) - i32::from(line.starts_with('}'))
}

/// Shorter lines, each with one call replaced by an argument, or one name or number by a short number.
fn simpler_lines(line: &str) -> Vec<String> {
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '.';
    let mut simpler = Vec::new();
    let mut start = 0;
    for word in line.split(|c| !in_word(c)) {
        let after = start + word.len();
        let (end, arguments) = call_arguments(line, after).unwrap_or((after, Vec::new()));
        let is_value = end > after || word.contains(|c: char| c.is_ascii_digit());
        if !word.is_empty() && is_value {
            let replacements = arguments.into_iter().chain(["1", &word[..word.len() - 1]]);
            let shorter = replacements.filter(|text| !text.is_empty() && text.len() < end - start);
            simpler.extend(shorter.map(|text| format!("{}{text}{}", &line[..start], &line[end..])));
        }
        start = after + 1;
    }
    simpler
}

/// If a bracket opens at `at` and closes on this line: where it ends, and what stands between its commas.
fn call_arguments(line: &str, at: usize) -> Option<(usize, Vec<&str>)> {
    let inside = line[at..].strip_prefix('(')?;
    let (mut arguments, mut from, mut depth) = (Vec::new(), 0, 0);
    for (offset, c) in inside.char_indices() {
        match c {
            ',' | ')' if depth == 0 => {
                arguments.push(inside[from..offset].trim());
                from = offset + 1;
                if c == ')' {
                    return Some((at + 1 + from, arguments));
                }
            }
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Literal;

    #[test]
    fn only_what_the_failure_needs_is_left() {
        let lines = ["f() {", "}", "Main() {", "out 1", "do {", "sleep pick(x1, least(25, 3), 2)", "out 2", "}", "}"];
        let lines = lines.map(str::to_owned).to_vec();
        let case = Case {
            lines,
            keys: Keys::Piped("abc".to_owned()),
            max_time: None,
            with_prelude: false,
            literal: Literal::Unused,
        };
        let small = shrink(case, |case| ["Main", "sleep", "25"].iter().all(|text| case.source().contains(text)));
        assert_eq!(small.test_file(None), "// input: \"a\"\nMain() {\n  sleep 25\n}\n");
    }
}
