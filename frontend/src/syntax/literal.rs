//! The value of a number literal, and the hints for one that is misspelt.

use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::number::{Number, NumberError, literal_length};
use crate::source::Span;

/// The exact value of a number token.
pub(super) fn number(text: &str, span: Span) -> Result<Number, Box<Diagnostic>> {
    text.parse().map_err(|error| {
        Box::new(match error {
            NumberError::Malformed => malformed(text, span),
            NumberError::TooLarge => Diagnostic::error(Code::Syntax, span, "this number is too large")
                .label("10^29 or more")
                .help("use a number below 1e29; to wait for ever, write `repeat {}`"),
            NumberError::TooFine => {
                Diagnostic::error(Code::Syntax, span, "this number has more than nine decimal places")
                    .label("finer than a nanosecond")
                    .help("numbers are exact, in steps of 0.000000001; round it to nine places")
            }
        })
    })
}

fn malformed(text: &str, span: Span) -> Diagnostic {
    let (literal, suffix) = text.split_at(literal_length(text));
    let error = Diagnostic::error(Code::Syntax, span, format!("{} is not a number", quoted(text)));
    if let Some(seconds) = in_seconds(literal, suffix) {
        return error
            .label("a number takes no unit")
            .help(format!("time is always in seconds: write `{seconds}`"))
            .fix(span, seconds.to_string());
    }
    let plain = in_other_base(text).unwrap_or_else(|| text.trim_end_matches(['.', 'f', 'L', 'u']).replace('_', ""));
    let error = error.label(format!("{} cannot follow the digits", quoted(suffix)));
    if literal_length(&plain) == plain.len() {
        return error.help(format!("write {}", quoted(&plain))).fix(span, plain);
    }
    error.help("numbers look like `12`, `0.25`, `2.5e-3` or `0x1F`, and a name cannot start with a digit")
}

/// The decimal digits of a binary or an octal literal.
fn in_other_base(text: &str) -> Option<String> {
    let (digits, base) =
        [("0b", 2), ("0o", 8)].iter().find_map(|&(mark, base)| Some((text.strip_prefix(mark)?, base)))?;
    u64::from_str_radix(digits, base).ok().map(|value| value.to_string())
}

/// A duration that was written with a unit.
fn in_seconds(literal: &str, unit: &str) -> Option<Number> {
    let (times, over) = match unit {
        "ns" => (1, 1_000_000_000),
        "us" | "µs" | "μs" => (1, 1_000_000),
        "ms" => (1, 1000),
        "s" | "sec" | "secs" | "seconds" => (1, 1),
        "m" | "min" | "mins" | "minutes" => (60, 1),
        "h" | "hr" | "hours" => (3600, 1),
        "d" | "days" => (86_400, 1),
        _ => return None,
    };
    Number::from_nanos(literal.parse::<Number>().ok()?.nanos().checked_mul(times)? / over)
}
