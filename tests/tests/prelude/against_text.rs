//! The interpreter's contracts and the compiler's native forms against the prelude's text: stepped through where
//! numbers are small, and compiled with `--literal` where they are large.

use std::process::Command;

use fastrand::Rng;
use stopwatch_tests::{Engine, Folder, Input, Outcome, Setup, capture, run, runner};

use crate::arithmetic::{decimal, number};

/// Between them they reach every contract and form for numbers, the private ones through fractions, roots and powers.
const CALLS: [&str; 21] = [
    "add(a, b)",
    "sub(a, b)",
    "min(a, b)",
    "max(a, b)",
    "mul(a, b)",
    "mul(floor(a), floor(b))",
    "if(b, () { return div(a, b) })",
    "if(b, () { return mod(a, b) })",
    "floor(a)",
    "pow(min(a, 9.5), mod(floor(b), 4))",
    "sqrt(a)",
    "eq(a, b)",
    "ne(a, b)",
    "lt(a, b)",
    "le(a, b)",
    "gt(a, b)",
    "ge(a, b)",
    "not(a)",
    "and(a, b)",
    "or(a, b)",
    "print(a)",
];

/// Every engine must do all that the text does on `literal`. Gives what that was.
#[track_caller]
fn assert_kept(literal: Engine, source: &str, input: &str) -> Outcome {
    assert_kept_by(&Engine::ALL, literal, source, input)
}

#[track_caller]
fn assert_kept_by(engines: &[Engine], literal: Engine, source: &str, input: &str) -> Outcome {
    let (folder, setup) = (Folder::new(), Setup { input: Input::Bytes(input.into()), max_time: None });
    let program = folder.write("program.sw", source);
    let by_text = runner().with_flag("--literal").run(literal, &program, &setup).unwrap();
    for &engine in engines {
        let outcome = runner().run(engine, &program, &setup).unwrap();
        let [ours, theirs] = [&outcome, &by_text].map(|outcome| String::from_utf8_lossy(&outcome.output));
        for (line, (ours, theirs)) in (1..).zip(ours.lines().zip(theirs.lines())) {
            assert_eq!(ours, theirs, "on {engine}, in line {line} of the output of\n{source}\ngiven\n{input}");
        }
        assert_eq!((ours.len(), outcome.status()), (theirs.len(), by_text.status()), "on {engine}: {source}");
        assert_eq!((&outcome.errors, outcome.clock), (&by_text.errors, by_text.clock), "on {engine}: {source}");
    }
    by_text
}

/// Writes the value and the duration of each call, for `count` pairs of operands.
fn check_calls(literal: Engine, count: usize, operands: fn(&mut Rng) -> (u128, u128)) {
    let reports = CALLS.map(|call| format!("report(() {{ return {call} }})")).join("\n");
    let source = format!(
        "report(f) {{ w = watch start w value = f() stop w out 32 print(value) out 32 println(time w) }}
         Main() {{ times({count}, (i) {{ a = read_number() b = read_number() {reports} }}) }}"
    );
    let mut rng = Rng::with_seed(count as u64);
    let pairs = (0..count).map(|_| operands(&mut rng)).map(|(a, b)| format!("{} {}\n", decimal(a), decimal(b)));
    let outcome = assert_kept(literal, &source, &pairs.collect::<String>());
    assert_eq!(outcome.status(), Some(0), "{}", outcome.stderr);
}

#[test]
fn small_calls_give_the_value_and_take_the_time_that_stepping_does() {
    check_calls(Engine::Interpreter, 60, |rng| {
        let [a, b] = [2, 1].map(|digits| number(rng, digits));
        let b = if b < 50_000_000 { 0 } else { b };
        [(a, b), (b, b), (b * rng.u128(0..4), b)][rng.usize(0..3)]
    });
}

#[test]
fn large_calls_give_the_value_and_take_the_time_that_the_compiled_text_does() {
    check_calls(Engine::Optimised, 400, |rng| {
        let digits = rng.u32(0..=22);
        let (a, b) = (number(rng, digits), number(rng, 23 - digits));
        if rng.bool() { (a, b) } else { (b, a) }
    });
}

#[test]
fn powers_and_cancelled_sets_of_any_size_end_at_once() {
    let source = "Main() {
        println(pow(1e9, 2)) println(pow(1.000000001, 1e9)) println(pow(3, 50))
        c = cell(1e15)
        for(0, 12, 1, (i) {
            timeout(add(0.5, mul(floor(div(i, 2)), 7e14)), () { set(c, add(2e15, i)) }, 0)
            sleep 1e12
            println(set(c, i))
        })
    }";
    assert_eq!(assert_kept(Engine::Optimised, source, "").status(), Some(0));
}

#[test]
fn racing_and_cancelled_calls_keep_the_order_of_tasks() {
    let mut rng = Rng::with_seed(11);
    let mut call = || {
        let (a, b, limit) = (rng.u32(0..9), rng.u32(1..5), f64::from(rng.u32(0..60)) / 2.0);
        let call = match rng.u32(0..4) {
            0 => "set(c, a)",
            1 => "set(shared, add(get(shared), get(c)))",
            _ => CALLS[rng.usize(..CALLS.len())],
        };
        format!("print(timeout({limit}, () {{ a = {a} b = {b} return {call} }}, 99))")
    };
    let mut task = |mark: u32| format!("do {{ {} out {mark} {} out {mark} }}", call(), call());
    let races: String =
        (0..150).map(|_| format!("parallel {{ {} {} {} }} out 10\n", task(97), task(98), task(99))).collect();
    let source = format!("Main() {{ c = cell(3) shared = box(0)\n{races} }}");
    assert_eq!(assert_kept(Engine::Interpreter, &source, "").status(), Some(0));
}

#[test]
fn of_two_calls_that_overflow_the_same_one_is_blamed() {
    let mut rng = Rng::with_seed(12);
    let mut blamed = Vec::new();
    for _ in 0..30 {
        let mut task = || {
            let (a, b) = (f64::from(rng.u32(60..90)) / 2.0, f64::from(rng.u32(2..30)) / 2.0);
            let call = ["add(a, b)", "sub(a, b)", "mul(a, b)", "div(a, b)", "mod(a, b)", "print(a)"][rng.usize(0..6)];
            format!("do {{ sleep 0.{} var a = {a} var b = {b} {call} }}", rng.u32(0..100))
        };
        let source =
            format!("Main() {{ sleep 99999999999999999999999999970 parallel {{\n{}\n{}\n}} }}", task(), task());
        blamed.extend(
            assert_kept_by(&[Engine::Interpreter], Engine::Interpreter, &source, "")
                .errors
                .iter()
                .map(ToString::to_string),
        );
    }
    assert_eq!(blamed.len(), 30);
    assert!(
        [2, 3].iter().all(|line| blamed.iter().any(|error| error.ends_with(&format!("line {line}")))),
        "{blamed:?}"
    );
}

#[test]
fn boxes_and_arrays_hold_what_their_logs_do() {
    let mut rng = Rng::with_seed(13);
    let mut place = || ["b".to_owned(), format!("a({})", f64::from(rng.u32(0..9)) / 2.0)][rng.usize(0..2)].clone();
    let steps = (0..60).map(|step| match step % 3 {
        0 => format!("set({}, add(get({}), {step}))\n", place(), place()),
        1 => format!("print(second({})(first({})()))\n", place(), place()),
        _ => format!("println(get({}))\n", place()),
    });
    let source = format!("Main() {{ b = box(0.5) a = array(4.5)\n{} a(4.5) }}", steps.collect::<String>());
    assert_eq!(assert_kept(Engine::Interpreter, &source, "").status(), Some(70));
}

#[test]
fn every_key_is_sorted_as_the_text_sorts_it() {
    let source = "Main() { each_number((n) { println(n) }) }";
    let folder = Folder::new();
    let executable = folder.build(source, &[]);
    for key in (0..=127).filter_map(char::from_u32).chain(['\u{85}', '\u{a0}', '\u{2003}', '\u{2212}']) {
        let input = format!("1.5 2{key}3 \n0{key}");
        let by_text = assert_kept_by(&[Engine::Interpreter], Engine::Interpreter, source, &input);
        let by_form = capture(Command::new(&executable), input.as_bytes());
        assert_eq!((by_form.status(), by_form.output), (by_text.status(), by_text.output), "{input:?}");
        assert_eq!(by_form.stderr.lines().next(), by_text.stderr.lines().next(), "{input:?}");
    }
}

#[test]
fn signed_numbers_are_read_as_the_text_reads_them() {
    let source = "Main() { repeat {
        var w = watch
        start w
        var n = read_signed()
        stop w
        print_signed(n) out 32 println(time w)
    } }";
    let cancelled = "Main() { for(0, 40, 0.75, (limit) { print_signed(timeout(limit, read_signed, signed(9))) }) }";
    for input in ["1 -2 -0 0.5\n-12.25,-3", "-", "- 1", "--1", "+4", "1-2", "-.5", "-x", "\u{2212}7", " \r\n-007 "] {
        assert_kept(Engine::Interpreter, source, input);
    }
    assert_kept(Engine::Interpreter, cancelled, &"-1 2.5 -3\n".repeat(60));
}

#[test]
fn a_read_that_is_cancelled_takes_the_keys_that_the_text_takes() {
    let mut rng = Rng::with_seed(14);
    let input: String = (0..400).map(|_| decimal(number(&mut rng, 2)) + [" ", "\n", ",  "][rng.usize(0..3)]).collect();
    let source = "Main() {
        for(0, 60, 0.75, (limit) { println(timeout(limit, read_number, 99)) })
        for(0, 60, 7.25, (limit) { timeout(limit, () { each_number(println) }, 0) out wait in })
    }";
    assert_kept(Engine::Optimised, source, &input);
}

#[test]
fn every_keeps_the_beat_that_its_timer_would() {
    let mut rng = Rng::with_seed(15);
    let mut task = |mark: u32| {
        let [period, work] = [1..9, 0..14].map(|halves| f64::from(rng.u32(halves)) / 2.0);
        format!("every({period}, () {{ out {mark} sleep {work} out {} }})", mark - 32)
    };
    let races: String = (0..20)
        .map(|_| format!("timeout(20, () {{ parallel {{ {} {} }} }}, 0) out 10\n", task(97), task(98)))
        .collect();
    assert_eq!(assert_kept(Engine::Interpreter, &format!("Main() {{ {races} }}"), "").status(), Some(0));
}

#[test]
fn arrays_meet_the_limit_only_while_they_can_be_reached() {
    let ending = |engine, body: &str| {
        let outcome = run(engine, format!("Main() {{ {body} }}"), &Setup::default());
        (outcome.status(), outcome.errors.first().map(|error| error.code.clone()))
    };
    let [made, used] = [|at| format!("a{at} = array(6e7) "), |at| format!("out get(a{at}(0)) ")]
        .map(|statement: fn(u32) -> String| (0..7).map(statement).collect::<String>());
    let many = &*(made + &used);
    for engine in Engine::ALL {
        for within in ["array(0)", "set(array(67108864)(67108863), 1)", "times(9, (i) { a = array(5e7) set(a(i), 1) })"]
        {
            assert_eq!(ending(engine, within), (Some(0), None), "on {engine}: {within}");
        }
        for beyond in ["array(67108865)", "array(1e28)", many] {
            assert_eq!(ending(engine, beyond), (Some(1), Some("limit".to_owned())), "on {engine}: {beyond}");
        }
    }
}
