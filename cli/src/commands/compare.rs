//! `stopwatch compare`

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use clap::{Args, ValueHint};
use stopwatch_frontend::number::Number;
use stopwatch_rtlib::host::script;
use stopwatch_rtlib::status;
use stopwatch_verify::{Comparison, Expectations, Failure, Input, Reference, Runner, Setup};

use crate::batch::{BatchArgs, Verdict};
use crate::scratch::Scratch;
use crate::{console, files, streams};

/// Every side needs the whole input, so it is held in memory.
const INPUT_LIMIT: u64 = 256 << 20;

const AGREE: &str = "agree";
const DIFFER: &str = "DIFFER";
const UNDECIDED: &str = "UNDECIDED";

const EXAMPLES: &str = "\
Every side gets the same input: --keys, or else what is piped in, or else what the file's comments give.

Examples:
  stopwatch compare examples
  echo 12 18 | stopwatch compare gcd.sw
  stopwatch compare examples --reference 'python3 other.py {plain}'";

/// Run programs compiled and on the reference interpreter, and show where they differ
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Compare {
    #[command(flatten)]
    batch: BatchArgs,

    /// Compare output and status with another implementation: {} stands for the file, {plain} for it as plain
    /// Stopwatch with no prelude, and {options} for the run options
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString)]
    reference: Option<Reference>,

    /// Give every program the keys of this script
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    keys: Option<PathBuf>,

    /// Stop every program at this second of its clock
    #[arg(long, value_name = "SECONDS", value_parser = |text: &str| text.parse::<Number>().map_err(|error| error.to_string()))]
    max_time: Option<Number>,
}

impl Compare {
    pub(crate) fn execute(self) -> Result<u8> {
        let programs = self.batch.programs()?;
        if programs.is_empty() {
            return Ok(status::FAILURE);
        }
        let input = match &self.keys {
            Some(script) => Some(read_keys(script, self.batch.timeout)?),
            None => piped_input(self.batch.timeout)?,
        };
        let runner = self.batch.runner()?;
        let exports =
            self.reference.as_ref().is_some_and(Reference::needs_plain_file).then(Exports::new).transpose()?;
        let compare = |program: &Path| verdict(self.compare(&runner, program, input.as_ref(), exports.as_ref()));
        let verdicts = self.batch.judge(&programs, compare)?;

        let [agree, differ, undecided] =
            [AGREE, DIFFER, UNDECIDED].map(|word| verdicts.iter().filter(|verdict| verdict.word == word).count());
        let undecided = if undecided == 0 { String::new() } else { format!(", {undecided} undecided") };
        console::print_line(format_args!("\n{agree} agree, {differ} differ{undecided}"))?;
        Ok(if agree == verdicts.len() { status::SUCCESS } else { status::FAILURE })
    }

    fn compare(&self, runner: &Runner, program: &Path, input: Option<&Input>, exports: Option<&Exports>) -> Comparison {
        let expectations = match Expectations::read(program) {
            Ok(expectations) => expectations,
            Err(failure) => return Comparison::Undecided(failure),
        };
        let own = expectations.setup();
        let setup = Setup { input: input.unwrap_or(&own.input).clone(), max_time: self.max_time.or(own.max_time) };
        match &self.reference {
            Some(reference) if let Some(exports) = exports => match exports.write(runner, program) {
                Ok(plain) => runner.compare_with(&reference.with_plain_file(&plain), program, &setup),
                Err(failure) => Comparison::Undecided(failure),
            },
            Some(reference) => runner.compare_with(reference, program, &setup),
            None => runner.compare(program, &setup),
        }
    }
}

/// The files that `{plain}` stands for.
struct Exports {
    folder: Scratch,
    written: AtomicUsize,
}

impl Exports {
    fn new() -> Result<Self> {
        Ok(Self { folder: Scratch::new()?, written: AtomicUsize::new(0) })
    }

    fn write(&self, runner: &Runner, program: &Path) -> Result<PathBuf, Failure> {
        let name = format!("plain-{}.sw", self.written.fetch_add(1, Ordering::Relaxed));
        self.folder.write(name, &runner.export(program)?).map_err(|error| Failure::new(format!("{error:#}")))
    }
}

fn verdict(comparison: Comparison) -> Verdict {
    match comparison {
        Comparison::Agree(outcome) => {
            // Agreeing on a typing mistake should not look like agreeing on a result.
            let remark = outcome.errors.first().map(|error| format!(" (on {error})")).unwrap_or_default();
            Verdict { remark, ..Verdict::good(AGREE) }
        }
        Comparison::Differ(failure) => Verdict::bad(DIFFER, failure),
        Comparison::Undecided(failure) => Verdict { style: console::DOUBTFUL, ..Verdict::bad(UNDECIDED, failure) },
    }
}

fn read_keys(path: &Path, timeout: Duration) -> Result<Input> {
    let file = path.to_owned();
    let read = files::within(timeout, move || files::read_at_most(File::open(file)?, INPUT_LIMIT + 1))?;
    let read = read.with_context(|| format!("`{}` did not end within the time-out", path.display()))?;
    let bytes = read.with_context(|| files::cannot_read(path))?;
    ensure!(bytes.len() as u64 <= INPUT_LIMIT, "`{}` is longer than {} MiB", path.display(), INPUT_LIMIT >> 20);
    script::parse(&bytes).map_err(|error| anyhow!("{}:{}: {}", path.display(), error.line, error.cause))?;
    Ok(Input::Keys(bytes))
}

/// All of standard input, unless it is a terminal or empty.
fn piped_input(timeout: Duration) -> Result<Option<Input>> {
    if io::stdin().is_terminal() {
        return Ok(None);
    }
    let read = files::within(timeout, || files::read_at_most(streams::stdin(), INPUT_LIMIT + 1))?.context(
        "standard input did not end within the time-out\nhelp: to use each file's own input, add `< /dev/null`",
    )?;
    let bytes = read.context("cannot read standard input")?;
    ensure!(bytes.len() as u64 <= INPUT_LIMIT, "standard input is longer than {} MiB", INPUT_LIMIT >> 20);
    Ok((!bytes.is_empty()).then_some(Input::Bytes(bytes)))
}
