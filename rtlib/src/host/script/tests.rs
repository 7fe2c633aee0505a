extern crate std;

use std::vec;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::*;

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf8WithMark,
    Utf16Little,
    Utf16Big,
}

fn encode(text: &str, encoding: Encoding) -> Vec<u8> {
    let marked = format!("\u{FEFF}{text}");
    match encoding {
        Encoding::Utf8 => text.into(),
        Encoding::Utf8WithMark => marked.into(),
        Encoding::Utf16Little => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Big => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    }
}

fn encodings() -> impl Strategy<Value = Encoding> {
    select(&[Encoding::Utf8, Encoding::Utf8WithMark, Encoding::Utf16Little, Encoding::Utf16Big][..])
}

fn line_ends() -> impl Strategy<Value = &'static str> {
    select(&["\n", "\r\n", "\r"][..])
}

/// Keys in order, with ties, and each with the white space and the comment of its line.
fn typed_keys() -> impl Strategy<Value = Vec<(Key, String)>> {
    let time = prop_oneof![0..4_u128, 0..100 * NANOS_PER_SECOND, 0..Time::END.0];
    let line = (time, 0..END_OF_INPUT, "[ \t]{0,2}", "[ \t\u{A0}]{1,2}", "[ \t]?(#[^\r\n]{0,8})?");
    let line = line.prop_map(|(nanos, code, indent, gap, rest)| {
        let time = Time(nanos);
        (Key { time, code }, format!("{indent}{time}{gap}{code}{rest}"))
    });
    prop::collection::vec(line, 0..12).prop_map(|mut lines| {
        lines.sort_by_key(|(key, _)| key.time);
        lines
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_script_means_the_same_however_it_is_saved(lines in typed_keys(), end in line_ends(), encoding in encodings()) {
        let (keys, lines): (Vec<_>, Vec<_>) = lines.into_iter().unzip();
        let text = format!("# keys{end}{}", lines.join(&format!("{end} {end}")));
        prop_assert_eq!(parse(&encode(&text, encoding)), Ok(keys));
    }

    #[test]
    fn a_wrong_line_is_named(
        lines in typed_keys(),
        at in any::<Index>(),
        wrong in select(&["1,5 97", "7", "a 97", "1 97 98", "-1 97", "1e29 97", "1 1114113", "1 9.5"][..]),
        end in line_ends(),
        encoding in encodings(),
    ) {
        let mut lines: Vec<_> = lines.iter().map(|(_, line)| line.as_str()).collect();
        let at = at.index(lines.len() + 1);
        lines.insert(at, wrong);
        prop_assert_eq!(parse(&encode(&lines.join(end), encoding)).map_err(|error| error.line), Err(at + 1));
    }

    #[test]
    fn any_bytes_give_ordered_keys_or_a_short_plain_message(
        bytes in prop_oneof![
            any::<Vec<u8>>(),
            any::<Vec<u8>>().prop_map(|bytes| [&[0xFF, 0xFE][..], &bytes].concat()),
            "([0-9.e+x-]{1,4} [0-9]{1,7}\n){0,4}".prop_map(String::into_bytes),
            "[0-9]{0,300}[.e\x1B][0-9]{0,300} 1".prop_map(String::into_bytes),
        ],
    ) {
        match parse(&bytes) {
            Ok(keys) => {
                prop_assert!(keys.is_sorted_by_key(|key| key.time));
                prop_assert!(keys.iter().all(|key| key.time < Time::END && key.code <= END_OF_INPUT));
            }
            Err(error) => prop_assert!(error.cause.len() < 300 && !error.cause.contains(char::is_control)),
        }
    }
}

#[test]
fn each_mistake_is_told_its_cause() {
    let cases: [(&[u8], &str); 8] = [
        (b"1,5 97", "write a decimal point"),
        (b"2 97\n1 98", "out of order: 1 comes after 2"),
        (b"1 a", "such as 97 for `a`"),
        (b"1 97, 2 98", "one key a line"),
        (b"1 97 // a", "start a comment with `#`"),
        (b"0.0000000001 97", "nine decimal places"),
        (b"1", "needs a key's code"),
        (b"1\x00 \x009\x007\x00", "UTF-16 with a byte-order mark"),
    ];
    for (script, cause) in cases {
        let error = parse(script).unwrap_err();
        assert!(error.cause.contains(cause), "{}", error.cause);
    }
}

#[test]
fn no_key_comes_after_the_end_and_a_comment_may_hold_any_bytes() {
    assert_eq!(parse(b"0 0x110000 # caf\xE9\n1 97"), Ok(vec![Key { time: Time::ZERO, code: END_OF_INPUT }]));
}
