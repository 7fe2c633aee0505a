//! Files as people save them.

use crate::{analyse, findings};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_same_place() {
    let text = "#!/bin/x\nMain() { // é\n\t/* 😀 */\u{A0}out größe\n}";
    for line_end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', line_end);
        let marked = format!("\u{FEFF}{text}").into_bytes();
        for bytes in [text.clone().into_bytes(), marked, utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]
        {
            assert_eq!(findings(bytes), ["unknown-name 3:14"]);
        }
    }
}

#[test]
fn malformed_input_is_harmless_only_in_a_comment() {
    assert_eq!(findings(b"/* \xE9\xFF */ Main() { out x } // \x85 \xC3"), ["unknown-name 1:23"]);
    for source in [&b"Main() {\xA0}"[..], b"Main() {\xE9 = 1 }", b"Main() {\x93}"] {
        let program = analyse(source);
        let [error] = program.diagnostics() else { panic!("{:?}", program.diagnostics()) };
        assert!(error.help.contains("Latin-1"), "{error:?}");
        assert_eq!(findings(source), ["syntax 1:9"]);
    }
    let with_lone_surrogate = |text| [utf16(text, u16::to_le_bytes), vec![0x00, 0xD8]].concat();
    assert_eq!(findings(with_lone_surrogate("Main() {} //")), [""; 0]);
    assert_eq!(findings(with_lone_surrogate("Main() {} ")), ["syntax 1:11"]);
}

#[test]
fn an_excerpt_is_short_and_its_carets_line_up() {
    let excerpt = |source: &str| {
        let program = analyse(source);
        program.sources().excerpt(program.diagnostics()[0].primary.span)
    };
    assert_eq!(
        excerpt("Main() {\n\t時 = xy /* \x1B */ }"),
        " --> test.sw:2:6\n  |\n2 |     時 = xy /* \u{FFFD} */ }\n  |          ^^\n"
    );
    let long = excerpt(&format!("Main() {{ /* {0} */ out xy /* {0} */ }}", "é".repeat(100_000)));
    assert!(long.starts_with(" --> test.sw:1:100021\n  |\n1 | ...é") && long.len() < 300, "{long}");
}
