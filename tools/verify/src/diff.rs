//! Shows how two outputs differ, briefly however long they are, and with nothing that could drive a terminal.

use std::fmt::Write;
use std::time::Duration;

use similar::{ChangeTag, TextDiff};

/// Characters shown on each side of the first difference.
const WINDOW: usize = 30;
/// Unchanged lines shown around a change.
const CONTEXT_LINES: usize = 2;
/// Lines of each output that are compared, from just before the first difference.
const COMPARED_LINES: usize = 200;
const SHOWN_LINES: usize = 24;
const SHOWN_LINE_BYTES: usize = 160;

/// One of two things that should be the same, and what to call it.
pub(crate) type Side<'a, T> = (&'a str, T);

/// `what` and its two values, one under the other.
pub(crate) fn values(what: &str, left: Side<impl AsRef<str>>, right: Side<impl AsRef<str>>) -> String {
    let width = left.0.len().max(right.0.len());
    format!("{what}\n  {:width$}  {}\n  {:width$}  {}\n", left.0, left.1.as_ref(), right.0, right.1.as_ref())
}

/// Where two outputs first part, and a diff if they have several lines. `None` if they are the same.
pub(crate) fn outputs(left: Side<&[u8]>, right: Side<&[u8]>) -> Option<String> {
    if left.1 == right.1 {
        return None;
    }
    let mut parting = left.1.iter().zip(right.1).take_while(|(a, b)| a == b).count();
    let splits_a_character = |at: usize| [left.1, right.1].iter().any(|side| side.get(at).is_some_and(is_continuation));
    while parting > 0 && splits_a_character(parting) {
        parting -= 1;
    }
    let common = &left.1[..parting];
    let line = common.iter().filter(|&&byte| byte == b'\n').count();
    let line_start = common.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let column = common[line_start..].iter().filter(|byte| !is_continuation(byte)).count();

    let heading = format!("output differs at line {}, column {} (byte {parting})", line + 1, column + 1);
    let excerpt = |side| window(side, line_start, parting);
    let mut text = values(&heading, (left.0, excerpt(left.1)), (right.0, excerpt(right.1)));
    if lines(left.1).nth(1).is_some() || lines(right.1).nth(1).is_some() {
        text += &line_diff(left, right, line.saturating_sub(CONTEXT_LINES));
    }
    Some(text)
}

/// The start of a process's standard error, indented.
pub(crate) fn quote_stderr(stderr: &str) -> String {
    let tame = |line: &str| -> String {
        line.chars().take(SHOWN_LINE_BYTES).map(|c| if c.is_control() { ' ' } else { c }).collect()
    };
    clip_lines(stderr.trim_end().lines().map(|line| format!("  {}", tame(line))))
}

fn is_continuation(byte: &u8) -> bool {
    byte & 0xC0 == 0x80
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

/// The text around `parting` on its line, as a quoted string.
fn window(bytes: &[u8], line_start: usize, parting: usize) -> String {
    let start =
        (line_start..parting).rev().filter(|&at| !is_continuation(&bytes[at])).nth(WINDOW).unwrap_or(line_start);
    let rest = lines(&bytes[parting..]).next().unwrap_or_default();
    let kept = (0..rest.len()).filter(|&at| !is_continuation(&rest[at])).nth(WINDOW).unwrap_or(rest.len());
    let end = parting + kept.min(4 * WINDOW);
    let before = if start > line_start { "..." } else { "" };
    let after = match end {
        _ if end < parting + rest.len() => "...",
        _ if parting == bytes.len() => " and then it ends",
        _ => "",
    };
    format!("{before}\"{}\"{after}", escape(&bytes[start.max(parting.saturating_sub(4 * (WINDOW + 1)))..end]))
}

fn line_diff(left: Side<&[u8]>, right: Side<&[u8]>, skipped: usize) -> String {
    let shown = |line: &[u8]| match line.strip_suffix(b"\n") {
        _ if line.len() > SHOWN_LINE_BYTES => format!("{}...", escape(&line[..SHOWN_LINE_BYTES])),
        Some(line) => escape(line),
        None => format!("{} (no line end)", escape(line)),
    };
    let compared = |side| -> Vec<String> { lines(side).skip(skipped).take(COMPARED_LINES).map(shown).collect() };
    let (old, new) = (compared(left.1), compared(right.1));
    let [old, new] = [&old, &new].map(|lines| lines.iter().map(String::as_str).collect::<Vec<_>>());
    let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_slices(&old, &new);

    let mut rows = vec![format!("  --- {}", left.0), format!("  +++ {}", right.0)];
    for hunk in diff.grouped_ops(CONTEXT_LINES) {
        rows.extend(hunk.first().map(|first| format!("  @@ line {}", skipped + first.old_range().start + 1)));
        rows.extend(hunk.iter().flat_map(|op| diff.iter_changes(op)).map(|change| {
            let sign = match change.tag() {
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
                ChangeTag::Equal => ' ',
            };
            format!("  {sign} {}", change.value())
        }));
    }
    clip_lines(rows.into_iter())
}

fn clip_lines(mut lines: impl Iterator<Item = String>) -> String {
    let mut text: String = lines.by_ref().take(SHOWN_LINES).map(|line| line + "\n").collect();
    if lines.next().is_some() {
        text += "  ...\n";
    }
    text
}

/// As in a JSON string, so that it can be pasted into an expectation; a byte that is not UTF-8 is `\xNN`.
fn escape(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => text.extend(c.escape_default()),
                _ if c != '\'' && c.escape_debug().len() > 1 => {
                    for unit in c.encode_utf16(&mut [0; 2]) {
                        let _ = write!(text, "\\u{unit:04x}");
                    }
                }
                _ => text.push(c),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(left: impl AsRef<[u8]>, right: impl AsRef<[u8]>) -> String {
        outputs(("old", left.as_ref()), ("new", right.as_ref())).unwrap()
    }

    #[test]
    fn the_place_counts_characters() {
        assert_eq!(shown("éé", "éè"), "output differs at line 1, column 2 (byte 2)\n  old  \"éé\"\n  new  \"éè\"\n");
    }

    #[test]
    fn invisible_and_invalid_bytes_are_spelt_out() {
        let text = shown("\u{1b}[2J\u{a0}", b"\xff\0");
        assert!(text.contains(r#""\u001b[2J\u00a0""#) && text.contains(r#""\xff\u0000""#), "{text}");
    }

    #[test]
    fn several_lines_get_a_diff() {
        let text = shown("a\nb\nc\n", "a\nx\nc");
        assert!(text.ends_with("  @@ line 1\n    a\n  - b\n  - c\n  + x\n  + c (no line end)\n"), "{text}");
    }

    #[test]
    fn long_outputs_give_a_short_report() {
        let long = "x".repeat(1 << 20);
        assert!(shown(format!("{long}a{long}"), format!("{long}b{long}")).len() < 300);
        assert!(shown("a\n".repeat(1 << 18), "b\n".repeat(1 << 18)).len() < 400);
    }
}
