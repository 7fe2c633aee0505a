//! Runs one case on every engine, and says how they differ.

use std::panic::{self, AssertUnwindSafe};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use anyhow::{Result, anyhow};
use stopwatch_codegen::{Compilation, Options};
use stopwatch_frontend::Program;
use stopwatch_frontend::source::Sources;
use stopwatch_rtlib::host;
use stopwatch_verify::{Ending, Engine, Limits, Outcome, UntimedRun, UntimedVerdict, supervise};
use tempfile::TempDir;

use crate::case::{Case, Literal};
use crate::link::Linker;

/// Faults name the file, so every engine must be given the same name.
const FILE_NAME: &str = "random.sw";
const OUTPUT_LIMIT: usize = 16 << 20;

/// What came of one case.
pub(crate) enum Verdict {
    /// Every engine did this, and these passes had changed the program.
    Agreed(Outcome, Vec<&'static str>),
    /// The front end did not accept it.
    Refused,
    /// The interpreter did not finish in time.
    TimedOut,
    Failed(Failure),
}

/// An engine that broke down, or differs from the interpreter.
pub(crate) struct Failure {
    pub(crate) engine: Engine,
    /// What went wrong, in words that stay the same as the program shrinks.
    pub(crate) symptom: &'static str,
    pub(crate) details: String,
    pub(crate) expected: Option<Outcome>,
}

/// One thread's folder and linker.
pub(crate) struct Engines {
    folder: TempDir,
    linker: Linker,
}

impl Engines {
    pub(crate) fn new() -> Result<Self> {
        let folder = TempDir::new()?;
        Ok(Self { linker: Linker::new(folder.path()), folder })
    }

    /// Runs `case` on the interpreter and on each of `engines`. An error is the machine's, not the compiler's.
    pub(crate) fn judge(&self, case: &Case, engines: &[Engine], timeout: Duration) -> Result<Verdict> {
        let failed = |engine, symptom, details, expected: Option<&Outcome>| {
            Ok(Verdict::Failed(Failure { engine, symptom, details, expected: expected.cloned() }))
        };
        let source = case.source();
        let program = match without_panic(|| Ok(analyse(source.as_bytes(), case.with_prelude))) {
            Ok(program) if program.is_runnable() => program,
            Ok(_) => return Ok(Verdict::Refused),
            Err(error) => return failed(Engine::Interpreter, "the front end fails", error.to_string(), None),
        };

        let file = self.folder.path().join(FILE_NAME);
        fs::write(&file, &source)?;
        let mut interpreter = Command::new(env::current_exe()?);
        interpreter.arg("interpret").args(case.with_prelude.then_some("--with-prelude"));
        interpreter.args((case.literal == Literal::Interpreted).then_some("--literal")).arg(file).arg("--");
        let expected = run(interpreter, case, timeout)?;
        match expected.ending {
            Ending::TimedOut(_) | Ending::Flooded(_) => return Ok(Verdict::TimedOut),
            Ending::Status(_) if expected.clock.is_some() || !expected.errors.is_empty() => {}
            _ => return failed(Engine::Interpreter, "it breaks down", describe(&expected), None),
        }

        let mut passes = Vec::new();
        let mut builds: Vec<_> = engines.iter().map(|&engine| (engine, &program)).collect();
        let literal = (case.literal == Literal::Compiled).then(|| analyse(source.as_bytes(), true).into_literal());
        builds.extend(literal.iter().map(|literal| (Engine::Optimised, literal)));
        for (engine, program) in builds {
            let object = match without_panic(|| compile(program, engine, &mut passes)) {
                Ok(object) => object,
                Err(error) => return failed(engine, "it does not compile", error.to_string(), Some(&expected)),
            };
            // Twice the time, so that a program that the interpreter only just finishes is not taken for a hang.
            let (executable, timeout) = (self.linker.link(&object)?, 2 * timeout);
            let flag = if program.is_literal() { "with --literal, " } else { "" };
            let timed = run(Command::new(&executable), case, timeout)?;
            if let Some(symptom) = difference(&expected, &timed) {
                return failed(engine, symptom, format!("{flag}{}", describe(&timed)), Some(&expected));
            }
            if engine == Engine::Optimised {
                let untimed = run_untimed(|| Command::new(&executable), case, &timed, timeout)?;
                if let Some(symptom) = untimed_difference(&timed, &untimed) {
                    return failed(engine, symptom, format!("{flag}{}", describe(&untimed.outcome)), Some(&expected));
                }
            }
        }
        Ok(Verdict::Agreed(expected, passes))
    }
}

/// The interpreter does its own I/O, so it runs in a child: this executable again, which then calls this.
pub(crate) fn interpret(program: &Program, options: &[String]) -> Result<u8> {
    let options: Vec<_> = options.iter().map(String::as_bytes).collect();
    let options = host::Options::parse(&options, false).map_err(|stop| anyhow!("{stop:?}"))?;
    Ok(stopwatch_interp::run(program, options))
}

pub(crate) fn analyse(source: &[u8], with_prelude: bool) -> Program {
    let mut sources = Sources::new(with_prelude);
    sources.add(FILE_NAME, source);
    Program::analyse(sources)
}

fn compile(program: &Program, engine: Engine, passes: &mut Vec<&'static str>) -> Result<Vec<u8>> {
    let options = Options { optimise: engine == Engine::Optimised, debug_info: false, real_clock: false };
    let compilation = Compilation::new(program, options).map_err(|error| anyhow!("{error}"))?;
    passes.extend(compilation.changed_by());
    compilation.object().map_err(|error| anyhow!("{error}"))
}

fn without_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(anyhow!("panicked: {}", message.unwrap_or_default()))
    })
}

fn run(mut command: Command, case: &Case, timeout: Duration) -> Result<Outcome> {
    let setup = case.setup();
    command.args(setup.options()).arg("--show-time").env("NO_COLOR", "1");
    Ok(supervise(command, setup.stdin(), Limits { timeout, output: OUTPUT_LIMIT })?)
}

fn run_untimed(command: impl Fn() -> Command, case: &Case, timed: &Outcome, timeout: Duration) -> Result<UntimedRun> {
    let (setup, limits) = (case.setup(), Limits { timeout, output: OUTPUT_LIMIT });
    let command = || {
        let mut command = command();
        command.args(setup.options()).env("NO_COLOR", "1");
        command
    };
    if case.always_overflows(timed) {
        return Ok(UntimedRun::to_the_end(timed, command(), setup.stdin(), limits)?);
    }
    Ok(UntimedRun::beside(timed, command, setup.stdin(), limits)?)
}

fn difference(expected: &Outcome, found: &Outcome) -> Option<&'static str> {
    match found.ending {
        Ending::Signal(_) => Some("it crashes"),
        Ending::TimedOut(_) | Ending::Flooded(_) => Some("it does not finish"),
        _ if found.output != expected.output => Some("the output differs"),
        _ if found.ending != expected.ending => Some("the status differs"),
        _ if has_rival_overflows(expected) && found.errors.iter().any(|error| expected.allows_overflow(error)) => None,
        _ if found.stderr != expected.stderr => Some("the error differs"),
        _ if found.clock != expected.clock => Some("the final clock differs"),
        _ => None,
    }
}

/// Whether the interpreter has noted other tasks that would overflow, which no executable's report does.
fn has_rival_overflows(expected: &Outcome) -> bool {
    expected.stderr.contains("would overflow too")
}

/// Stricter than `stopwatch compare`, in that a report must have the same words, unless it is of an overflow.
fn untimed_difference(timed: &Outcome, untimed: &UntimedRun) -> Option<&'static str> {
    match untimed.verdict {
        UntimedVerdict::BrokeDown(_) => Some("without --show-time, it crashes or does not finish"),
        UntimedVerdict::Differs(_) => Some("without --show-time, the output, the status or the error differs"),
        UntimedVerdict::Agrees => (timed.clock.is_some() && untimed.outcome.stderr != timed.stderr)
            .then_some("without --show-time, the report has other words"),
    }
}

pub(crate) fn describe(outcome: &Outcome) -> String {
    let output: String = String::from_utf8_lossy(&outcome.output).chars().take(200).collect();
    let clock = outcome.clock.map_or_else(String::new, |clock| format!(" at {clock} s"));
    format!("{}{clock}, after writing {output:?}\n{}", outcome.ending, outcome.stderr)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::{ALWAYS_OVERFLOWS, Keys};

    fn shell(script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        command
    }

    #[test]
    fn an_untimed_run_may_pass_only_an_overflow_that_is_not_marked() {
        let limits = Limits { timeout: Duration::from_secs(100), output: OUTPUT_LIMIT };
        let overflow = "printf a; printf 'error[overflow]: late\\n --> random.sw:1:1\\n' >&2; exit 70";
        let timed = supervise(shell(overflow), b"", limits).unwrap();
        for (mark, untimed, is_failure) in
            [("", "printf ab", false), (ALWAYS_OVERFLOWS, "printf ab", true), (ALWAYS_OVERFLOWS, overflow, false)]
        {
            let (lines, keys) = (vec![format!("mul(x, x) {mark}")], Keys::Piped(String::new()));
            let case = Case { lines, keys, max_time: None, with_prelude: true, literal: Literal::Unused };
            let untimed = run_untimed(|| shell(untimed), &case, &timed, limits.timeout).unwrap();
            assert_eq!(untimed_difference(&timed, &untimed).is_some(), is_failure, "{mark}");
        }
    }
}
