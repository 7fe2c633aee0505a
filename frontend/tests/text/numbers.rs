//! Number literals.

use stopwatch_frontend::number::{Number, NumberError};

use crate::findings;

#[test]
fn literals_are_exact() {
    let largest = "99999999999999999999999999999.999999999";
    for (literal, value) in [
        ("007", "7"),
        (".5", "0.5"),
        ("2.5e-3", "0.0025"),
        ("1E+3", "1000"),
        ("0x1F600", "128512"),
        ("0x1e", "30"),
        ("0.1000000000000", "0.1"),
        ("1000e-12", "0.000000001"),
        ("0e999999999999", "0"),
        ("0.0000000000000000000000000000000000000000001e43", "1"),
        ("0x1431E0FAE6D7217CA9FFFFFFF", "99999999999999999999999999999"),
        (largest, largest),
    ] {
        assert_eq!(literal.parse::<Number>().map(|number| number.to_string()), Ok(value.to_owned()), "{literal}");
    }
}

#[test]
fn what_is_no_number_is_one_syntax_error() {
    use NumberError::*;
    for (literal, error) in [
        ("1e29", TooLarge),
        ("0x1431E0FAE6D7217CAA0000000", TooLarge),
        ("0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF", TooLarge),
        ("1e99999999999999999999999", TooLarge),
        ("1e-10", TooFine),
        ("1e-99999999999999999999999", TooFine),
        ("1.", Malformed),
        ("1.2.3", Malformed),
        ("1e", Malformed),
        ("0x", Malformed),
        ("0x1.8", Malformed),
        ("1_0", Malformed),
        ("5é", Malformed),
        ("-1", Malformed),
        ("+1", Malformed),
    ] {
        assert_eq!(literal.parse::<Number>(), Err(error), "{literal}");
        assert_eq!(findings(format!("Main() {{ sleep {literal} }}")), ["syntax 1:16"], "{literal}");
    }
    assert_eq!("".parse::<Number>(), Err(Malformed));
    assert_eq!("e5".parse::<Number>(), Err(Malformed));
}
