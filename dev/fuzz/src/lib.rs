//! What must hold for any bytes at all, for each of our parsers and for the pipeline behind them.
//!
//! Promises: each function returns if the compiler behaved, and panics if it did not. It must not know where its
//! input comes from, so libFuzzer and the seeded tests check the very same things.

pub mod mutate;

use stopwatch_codegen::{Compilation, Options};
use stopwatch_frontend::Program;
use stopwatch_frontend::diagnostic::Severity;
use stopwatch_frontend::ir::Lines;
use stopwatch_frontend::source::Sources;
use stopwatch_rtlib::host::{END_OF_INPUT, script};
use stopwatch_verify::{Expectations, Input};

/// What the `stopwatch` command gives the compiler.
const STACK_BYTES: usize = 256 << 20;

/// Any text is analysed, each diagnostic can be shown, and formatting is its own fixed point.
pub fn source(bytes: &[u8]) {
    stacker::grow(STACK_BYTES, || {
        // The prelude is left out for speed.
        analyse(bytes, false);
        if let Some(tidy) = format(bytes) {
            assert_eq!(format(&tidy), Some(tidy));
        }
    });
}

fn format(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut sources = Sources::new(false);
    let file = sources.add("fuzzed.sw", bytes);
    stopwatch_fmt::format(&sources, file).ok()
}

/// A program that is accepted compiles, with and without the passes, and can be exported. Tells whether it was accepted.
pub fn pipeline(bytes: &[u8]) -> bool {
    stacker::grow(STACK_BYTES, || {
        let program = analyse(bytes, true);
        assert_eq!(program.lower(Lines::Marked).is_some(), program.is_runnable());
        for optimise in [false, true].into_iter().filter(|_| program.is_runnable()) {
            let options = Options { optimise, debug_info: !optimise, real_clock: false };
            let compilation = Compilation::new(&program, options).unwrap_or_else(|error| panic!("{error}"));
            assert!(!compilation.ir().is_empty());
            for report in compilation.explain() {
                assert!(!program.sources().slice(report.span).is_empty());
            }
            let object = compilation.object().unwrap_or_else(|error| panic!("{error}"));
            assert!(object.starts_with(b"\x7fELF"));
        }
        // Written out, only its texts can take a timed program over a limit, or make a call always wrong.
        if program.is_runnable()
            && let Err(refusal) = program.to_plain()
        {
            assert!(program.is_instant() || bytes.contains(&b'"'), "{refusal:?}");
        }
        program.is_runnable()
    })
}

fn analyse(bytes: &[u8], with_prelude: bool) -> Program {
    let mut sources = Sources::new(with_prelude);
    sources.add("fuzzed.sw", bytes);
    let program = Program::analyse(sources);
    let has_error = program.diagnostics().iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    assert_eq!(program.is_runnable(), !has_error);
    for diagnostic in program.diagnostics() {
        assert!(!diagnostic.message.is_empty() && !diagnostic.help.is_empty(), "{diagnostic:?}");
        for label in diagnostic.related.iter().chain([&diagnostic.primary]) {
            assert!(program.sources().text(label.span.file).get(label.span.range()).is_some(), "{diagnostic:?}");
            assert!(program.sources().excerpt(label.span).len() < 4096, "{diagnostic:?}");
        }
    }
    program
}

/// A script is refused with its line and a cause, or gives keys in order that read the same when written out.
pub fn key_script(bytes: &[u8]) {
    match script::parse(bytes) {
        Ok(keys) => {
            assert!(keys.is_sorted_by_key(|key| key.time) && keys.iter().all(|key| key.code <= END_OF_INPUT));
            let written: String = keys.iter().map(|key| format!("{} {}\n", key.time, key.code)).collect();
            assert_eq!(script::parse(written.as_bytes()), Ok(keys));
        }
        Err(error) => assert!((1..=bytes.len()).contains(&error.line) && !error.cause.is_empty(), "{error:?}"),
    }
}

/// Expectations read the same in UTF-16, and their keys make a script that a program takes.
pub fn expectations(bytes: &[u8]) {
    let parsed = Expectations::parse(bytes);
    if let Ok(Input::Keys(keys)) = parsed.as_ref().map(|expected| &expected.setup().input) {
        assert!(script::parse(keys).is_ok());
    }
    let text = stopwatch_frontend::source::decode(bytes).text;
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Expectations::parse(&utf16), parsed);
}
