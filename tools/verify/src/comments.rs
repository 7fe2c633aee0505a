//! Finds `//` comments without the compiler's lexer, so that a test of the lexer is not read by the code it tests.

/// One `//` comment.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct LineComment<'a> {
    /// Counted from 1.
    pub(crate) line: u32,
    /// Whether something other than comments stands before it on its line.
    pub(crate) follows_code: bool,
    /// What comes after the slashes.
    pub(crate) text: &'a str,
}

/// A block comment, a text, a character or the `#!` line can hide a `//`.
pub(crate) fn line_comments(source: &str) -> Vec<LineComment<'_>> {
    let mut comments = Vec::new();
    let mut in_block = false;
    let lines = source.lines().flat_map(|line| line.split('\r'));
    for (line, mut rest) in (1..).zip(lines).skip(usize::from(source.starts_with("#!"))) {
        let (mut follows_code, mut is_quoting) = (false, true);
        while let Some(next) = rest.chars().next() {
            if in_block {
                let Some((_, after)) = rest.split_once("*/") else { break };
                (rest, in_block) = (after, false);
            } else if let Some(after) = rest.strip_prefix("/*") {
                (rest, in_block) = (after, true);
            } else if let Some(text) = rest.strip_prefix("//") {
                comments.push(LineComment { line, follows_code, text });
                break;
            } else {
                follows_code |= !next.is_whitespace();
                rest = &rest[next.len_utf8()..];
                if matches!(next, '"' | '\'') && is_quoting {
                    // A quote that is never closed hides nothing, so a test can expect that error on its line.
                    is_quoting = after_closing(next, rest).inspect(|after| rest = after).is_some();
                }
            }
        }
    }
    comments
}

/// What follows the first `quote` that no backslash escapes.
fn after_closing(quote: char, line: &str) -> Option<&str> {
    let mut characters = line.chars();
    loop {
        match characters.next()? {
            '\\' => _ = characters.next(),
            character if character == quote => return Some(characters.as_str()),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(source: &str) -> Vec<(u32, bool, &str)> {
        line_comments(source).iter().map(|comment| (comment.line, comment.follows_code, comment.text)).collect()
    }

    #[test]
    fn block_comments_and_the_first_line_hide_slashes() {
        assert_eq!(found("#!/bin//x\n/* //a\n//b */ //c /*\nx/**///d"), [(3, false, "c /*"), (4, true, "d")]);
    }

    #[test]
    fn texts_and_characters_hide_slashes_and_block_comments() {
        let source = r#"f("//a \" //b") //c
'"' //d"
"/*" '\'' "\\" //e
"open //f"#;
        assert_eq!(found(source), [(1, true, "c"), (2, true, "d\""), (3, true, "e"), (4, true, "f")]);
    }

    #[test]
    fn every_line_end_counts_once() {
        assert_eq!(found("//a\r//b\r\n\r\r\n//c\n"), [(1, false, "a"), (2, false, "b"), (5, false, "c")]);
    }
}
