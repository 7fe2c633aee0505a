//! Changes to a program that often leave it a program. Most changes of bytes do not, and never get past the parser.

use fastrand::Rng;
use stopwatch_frontend::Program;
use stopwatch_frontend::source::Sources;

const NUMBERS: [&str; 10] = ["0", "1", "2", "3", "0.5", "1e-9", "4294967296", "18446744073.709551616", "1e20", "9e28"];
const OTHER_VALUES: [&str; 4] = ["wait in", "'é'", "\"\"", "\"Hi\\n\""];
const OPERATORS: [&str; 7] = ["start", "stop", "split", "time", "sleep", "out", "return"];
const STATEMENTS: [&str; 7] = ["break", "continue", "return;", "repeat {}", "sleep 1", "wait in", "out 97"];

/// What to put before and after a line.
const WRAPPERS: [(&str, &str); 8] = [
    ("repeat {", "}"),
    ("repeat {", "break }"),
    ("forsplits (watch, wait in) {", "}"),
    ("parallel { sleep 2", "}"),
    ("parallel {", "return sleep 3 }"),
    ("parallel { repeat { sleep 1 }", "}"),
    (";() {", "}()"),
    ("do { var turns = watch forsplits (turns, 1e9) {", "sleep 1 split turns } }"),
];

/// The text with one to three changes of a word or a line.
pub fn edit(text: &str, rng: &mut Rng) -> String {
    (0..rng.u8(1..=3))
        .fold(text.to_owned(), |text, _| if rng.bool() { edit_word(&text, rng) } else { edit_line(&text, rng) })
}

/// An edit that the front end accepts, if one of a few tries gives one.
pub fn accepted_edit(text: &str, rng: &mut Rng) -> Option<String> {
    const TRIES: usize = 8;
    (0..TRIES).map(|_| edit(text, rng)).find(|edited| {
        let mut sources = Sources::new(true);
        sources.add("edited.sw", edited.as_bytes());
        Program::analyse(sources).is_runnable()
    })
}

fn edit_word(text: &str, rng: &mut Rng) -> String {
    let is_in_word = |character: char| character.is_alphanumeric() || "_.".contains(character);
    let words: Vec<_> = text.split(|character| !is_in_word(character)).filter(|word| !word.is_empty()).collect();
    let (Some(&old), Some(&other)) = (rng.choice(&words), rng.choice(&words)) else { return text.to_owned() };
    let new = match old {
        _ if rng.u8(..4) == 0 => other,
        _ if OPERATORS.contains(&old) => pick(&OPERATORS, rng),
        _ if old.starts_with(char::is_numeric) => {
            if rng.u8(..4) == 0 {
                pick(&OTHER_VALUES, rng)
            } else {
                pick(&NUMBERS, rng)
            }
        }
        _ => other,
    };
    let start = old.as_ptr().addr() - text.as_ptr().addr();
    [&text[..start], new, &text[start + old.len()..]].concat()
}

fn edit_line(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<_> = text.split('\n').collect();
    let [here, there] = [(); 2].map(|()| rng.usize(..lines.len()));
    match rng.u8(..6) {
        0 => _ = lines.remove(here),
        1 => lines.swap(here, there),
        2 => lines.insert(here, lines[there]),
        3 => lines.insert(here, pick(&STATEMENTS, rng)),
        _ => {
            let (before, after) = pick(&WRAPPERS, rng);
            lines.insert((here + rng.usize(1..=3)).min(lines.len()), after);
            lines.insert(here, before);
        }
    }
    lines.join("\n")
}

fn pick<T: Copy>(choices: &[T], rng: &mut Rng) -> T {
    choices[rng.usize(..choices.len())]
}
