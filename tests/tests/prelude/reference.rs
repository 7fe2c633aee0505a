//! Makes `docs/prelude.md` from the prelude's comments.

use std::{env, fs};

use stopwatch_frontend::source::{FileId, Sources};
use stopwatch_tests::repository;

const INTRODUCTION: &str = "\
# The prelude

<!-- Made from frontend/src/prelude by `UPDATE_DOCS=1 cargo test --test prelude reference`. -->

Every program can use these names. They are [written in Stopwatch](../frontend/src/prelude), and that text defines them.
The engines have faster forms of some, which `--literal` turns off. What a program does not use is not in its
executable, its own names win over these, and `--no-prelude` leaves them out. All of them work from several tasks at once.

Arithmetic is waiting, so it takes time on the program's clock, and other tasks run meanwhile. **Clock** says roughly
how much. That matters under the real clock, inside a time-out, and near the clock's end at 10^29 s. The exact time
stays the same in every release. **Steps** says how the work grows with `--literal` on the interpreter and at `-O0`, where it does.

With [`use instant`](extensions.md#instant-arithmetic), every **Clock** here is none, but for the waiting that a function
is there for.

A fault inside the prelude is reported at your own call.
";

#[test]
fn the_page_is_current() {
    let (path, page) = (repository().join("docs/prelude.md"), page());
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, &page).expect("the page can be written");
    }
    let current = fs::read_to_string(path).is_ok_and(|written| written == page);
    assert!(current, "docs/prelude.md is stale: run `UPDATE_DOCS=1 cargo test --test prelude reference`");
}

/// A comment that opens with `// #` starts a section, and each public definition is an entry in it.
fn page() -> String {
    let sources = Sources::new(true);
    let mut page = INTRODUCTION.to_owned();
    for paragraph in sources.text(FileId::PRELUDE).split("\n\n") {
        if let Some(section) = paragraph.strip_prefix("// # ") {
            let (title, text) = section.split_once('\n').unwrap_or((section, ""));
            page += &format!("\n## {title}\n");
            if !text.is_empty() {
                page += &format!("\n{}", comment(text, "//"));
            }
        } else if let Some(signature) = public_signature(paragraph) {
            let text = comment(paragraph, "///");
            assert!(!text.is_empty(), "`{signature}` has no doc comment");
            assert!(!signature.contains('(') || text.contains("Clock: "), "`{signature}` does not say what it takes");
            let text = text.replace("Clock: ", "**Clock:** ").replace("Steps: ", "**Steps:** ");
            page += &format!("\n### `{signature}`\n\n{text}");
        }
    }
    page
}

fn public_signature(paragraph: &str) -> Option<&str> {
    let definition = paragraph.lines().find(|line| !line.starts_with("//"))?;
    let (signature, _) = definition.split_once(" = ").or(definition.split_once(" {"))?;
    signature.starts_with(char::is_alphabetic).then_some(signature)
}

/// The comment at the start of `text`, without its marks.
fn comment(text: &str, mark: &str) -> String {
    let lines = text.lines().map_while(|line| line.strip_prefix(mark));
    lines.map(|line| format!("{}\n", line.strip_prefix(' ').unwrap_or(line))).collect()
}
