//! However an editor saved a file, it gives the same result, at the same line, on every engine.

use stopwatch_tests::{Engine, assert_passes};

const PROGRAM: &str = "\
// output: \"é\"
Main() {
  größe = 233 // a comment
  out größe
  größe = 1 // error: assigned-twice
}";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
}

#[test]
fn encodings() {
    assert_passes(&Engine::ALL, format!("\u{feff}{PROGRAM}"));
    assert_passes(&Engine::ALL, utf16(PROGRAM, u16::to_le_bytes));
    assert_passes(&Engine::ALL, utf16(&PROGRAM.replace('\n', "\r\n"), u16::to_be_bytes));
    assert_passes(&Engine::ALL, [b"// caf\xe9\n", PROGRAM.as_bytes()].concat());
}

#[test]
fn line_ends_and_spaces() {
    for (plain, saved) in [("\n", "\r\n"), ("\n", "\r"), ("  ", "\t"), (" ", "\u{a0}")] {
        assert_passes(&Engine::ALL, PROGRAM.replace(plain, saved));
    }
}
