//! The runtime cannot use the front end, so it has its own parser of numbers. A `keys:` comment passes through both.

use stopwatch_frontend::number::Number;
use stopwatch_rtlib::host::script;

/// Tells whether the text is a number.
#[track_caller]
fn assert_parsers_agree(text: &str) -> bool {
    let in_source = text.parse::<Number>().ok().map(|number| (number.nanos(), number.to_string()));
    let keys = script::parse(format!("{text} 0").as_bytes()).ok();
    assert_eq!(in_source, keys.map(|keys| (keys[0].time.0, keys[0].time.to_string())), "{text}");
    in_source.is_some()
}

#[test]
fn every_short_text_is_read_alike() {
    let mut texts = vec![String::new()];
    let mut numbers = 0;
    for _ in 0..5 {
        texts = texts.iter().flat_map(|text| "019.eE+-xXf_".chars().map(move |next| format!("{text}{next}"))).collect();
        numbers += texts.iter().filter(|text| assert_parsers_agree(text)).count();
    }
    assert!(numbers > 1000, "{numbers}");
}

#[test]
fn the_limits_are_the_same() {
    let exponents = ["", "e1", "e-1", "e20", "e-30", "e45", "e99999999999999999999", "e-99999999999999999999"];
    for length in 1..50 {
        let (nines, zeros) = ("9".repeat(length), "0".repeat(length));
        for digits in [&nines, &zeros, &format!("1{zeros}"), &format!("{zeros}1")] {
            assert_parsers_agree(&format!("0x{digits}"));
            for exponent in exponents {
                assert_parsers_agree(&format!("{digits}{exponent}"));
                assert_parsers_agree(&format!(".{digits}{exponent}"));
                assert_parsers_agree(&format!("{digits}.{digits}{exponent}"));
            }
        }
    }
}
