//! Seeded random numbers go in through `read_number`, and each result comes out through `println`.

use fastrand::Rng;
use stopwatch_frontend::number::Number;
use stopwatch_tests::Engine;

use crate::output_of;

const ONE: u128 = Number::NANOS_PER_UNIT;
/// 10^24, in steps of 10^-9 as are all numbers here.
const LARGEST: u128 = 10_u128.pow(33);

/// A call on `a` and `b`, and its value by integer arithmetic, if it has one.
type Operation = (&'static str, fn(u128, u128) -> Option<u128>);

/// These take a few steps, whatever the size of the numbers.
const STEPLESS: [Operation; 10] = [
    ("add(a, b)", |a, b| Some(a + b)),
    ("sub(a, b)", |a, b| Some(a.saturating_sub(b))),
    ("min(a, b)", |a, b| Some(a.min(b))),
    ("max(a, b)", |a, b| Some(a.max(b))),
    ("eq(a, b)", |a, b| truth(a == b)),
    ("ne(a, b)", |a, b| truth(a != b)),
    ("lt(a, b)", |a, b| truth(a < b)),
    ("le(a, b)", |a, b| truth(a <= b)),
    ("gt(a, b)", |a, b| truth(a > b)),
    ("ge(a, b)", |a, b| truth(a >= b)),
];

const LOOPING: [Operation; 5] = [
    ("mul(a, b)", product),
    ("div(a, b)", |a, b| a.checked_div(b)?.checked_mul(ONE)),
    ("mod(a, b)", u128::checked_rem),
    ("floor(a)", |a, _| Some(a / ONE * ONE)),
    ("sqrt(a)", |a, _| Some((a / ONE).isqrt() * ONE)),
];

const POWER: [Operation; 1] = [("pow(a, b)", exact_power)];

#[test]
fn sums_and_comparisons_are_exact_at_any_size_on_every_engine() {
    check(&Engine::ALL, &STEPLESS, 40, |rng| {
        let a = number(rng, 24);
        (a, if rng.bool() { number(rng, 24) } else { (a + rng.u128(0..3)).saturating_sub(1) })
    });
}

#[test]
fn small_products_and_quotients_are_exact_on_every_engine() {
    check(&Engine::ALL, &LOOPING, 30, |rng| (number(rng, 2), number(rng, 1).max(ONE / 16)));
}

#[test]
fn large_products_and_quotients_are_exact_when_optimised() {
    check(&[Engine::Optimised], &LOOPING, 1000, |rng| (number(rng, 23), number(rng, 23)));
}

#[test]
fn quotients_and_roots_are_exact_on_both_sides_of_a_whole_result() {
    check(&[Engine::Optimised], &LOOPING, 500, |rng| {
        let factor = number(rng, 11) / ONE;
        let b = if rng.bool() { factor * ONE } else { number(rng, 11) };
        ((factor * b + rng.u128(0..3)).saturating_sub(1), b)
    });
}

#[test]
fn whole_powers_are_exact_on_every_engine() {
    check(&Engine::ALL, &POWER, 40, |rng| (rng.u128(0..13) * ONE, rng.u128(0..23) * ONE));
}

#[test]
fn powers_of_fractions_are_exact_while_they_have_nine_places() {
    let operands = |rng: &mut Rng| (rng.u128(1..40) * ONE / 10, rng.u128(0..10) * ONE);
    check(&[Engine::Optimised], &POWER, 200, operands);
    check(&Engine::ALL, &POWER, 5, |rng| (rng.u128(1..20) * ONE / 10, rng.u128(2..7) * ONE));
}

#[test]
fn the_clock_has_room_to_print_ten_thousand_of_the_largest_numbers() {
    let output = output_of(Engine::Optimised, "Main() { times(1e4, (i) { println(sub(1e24, 1e-9)) }) }", "");
    assert!(output == format!("{}\n", decimal(LARGEST - 1)).repeat(10_000));
}

/// Runs each operation on `count` pairs of operands, except where the result would be undefined or too large.
fn check(engines: &[Engine], operations: &[Operation], count: usize, operands: fn(&mut Rng) -> (u128, u128)) {
    let mut rng = Rng::with_seed(count as u64);
    let pairs: Vec<_> = (0..count).map(|_| operands(&mut rng)).collect();
    let (mut source, mut input, mut expected) = (String::new(), String::new(), Vec::new());
    for (call, value) in operations {
        let cases = pairs
            .iter()
            .filter_map(|&(a, b)| Some((decimal(a), decimal(b), value(a, b).filter(|&n| n <= 2 * LARGEST)?)));
        let cases: Vec<_> = cases.collect();
        assert!(2 * cases.len() >= count, "few of the operands suit {call}");
        source += &format!("times({}, (i) {{ a = read_number() b = read_number() println({call}) }})\n", cases.len());
        for (a, b, value) in cases {
            input += &format!("{a} {b}\n");
            expected.push((format!("{call} with a = {a} and b = {b}"), decimal(value)));
        }
    }
    for &engine in engines {
        let output = output_of(engine, &format!("Main() {{ {source} }}"), &input);
        assert_eq!(output.lines().count(), expected.len(), "on {engine}");
        for (found, (case, value)) in output.lines().zip(&expected) {
            assert_eq!(found, value, "{case}, on {engine}");
        }
    }
}

/// A number with up to `digits` whole digits. Half of them are whole, and the others have one to nine places.
pub(crate) fn number(rng: &mut Rng, digits: u32) -> u128 {
    let limit = 10_u128.pow(rng.u32(0..=digits) + 9);
    let step = if rng.bool() { ONE } else { 10_u128.pow(rng.u32(0..9)) };
    rng.u128(0..limit) / step * step
}

pub(crate) fn decimal(nanos: u128) -> String {
    Number::from_nanos(nanos).expect("it is in range").to_string()
}

fn truth(holds: bool) -> Option<u128> {
    Some(u128::from(holds) * ONE)
}

fn product(a: u128, b: u128) -> Option<u128> {
    (a / ONE).checked_mul(b)?.checked_add((a % ONE).checked_mul(b)? / ONE)
}

/// Nothing if the power needs rounding.
fn exact_power(a: u128, n: u128) -> Option<u128> {
    (0..n / ONE).try_fold(ONE, |power, _| product(power, a).filter(|_| ((power % ONE) * a).is_multiple_of(ONE)))
}
