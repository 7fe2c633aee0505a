//! Runs a range of seeds on all cores, and reports each failure as a small test file.

use std::num::NonZero;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};
use std::{panic, thread};

use anyhow::Result;
use stopwatch_verify::Engine;

use crate::case::Case;
use crate::engines::{Engines, Failure, Verdict, describe};
use crate::generate::{Kind, generate};
use crate::shrink::shrink;
use crate::tally::Tally;

/// Only there to end a hang, so it is long enough for a loaded machine.
const TIMEOUT: Duration = Duration::from_secs(20);
/// Many edits make a program endless, so the shrinker cannot wait as long.
const SHRINKING_TIMEOUT: Duration = Duration::from_millis(400);
/// Room for the compiler, as on a main thread.
const STACK_BYTES: usize = 64 << 20;

/// Which programs to run, and how.
#[derive(clap::Args)]
pub(crate) struct Batch {
    /// The first seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many programs, one for each seed from there on
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// Only programs of this sort [default: each seed chooses]
    #[arg(long)]
    pub(crate) kind: Option<Kind>,
    /// How many at once [default: one for each core]
    #[arg(long, short)]
    jobs: Option<NonZero<usize>>,
    /// Stop after this many failures
    #[arg(long, default_value_t = 5)]
    max_failures: u64,
    /// The most seconds to spend on shrinking one failure
    #[arg(long, default_value_t = 60, value_name = "SECONDS")]
    shrink: u64,
}

impl Batch {
    pub(crate) fn run(&self) -> Result<Tally> {
        // A panic of the compiler is a finding, and is reported with its program.
        panic::set_hook(Box::new(|_| {}));
        let (taken, tally) = (AtomicU64::new(0), Mutex::new(Tally::default()));
        let jobs = self.jobs.map_or_else(thread::available_parallelism, Ok)?;
        thread::scope(|scope| {
            let spawn =
                |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || self.work(&taken, &tally));
            let workers = (0..jobs.get()).map(spawn).collect::<Result<Vec<_>, _>>()?;
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().map_err(|_| anyhow::anyhow!("a worker panicked"))?)
        })?;
        Ok(tally.into_inner()?)
    }

    fn work(&self, taken: &AtomicU64, tally: &Mutex<Tally>) -> Result<()> {
        let engines = Engines::new()?;
        loop {
            let index = taken.fetch_add(1, Ordering::Relaxed);
            if index >= self.count {
                return Ok(());
            }
            let seed = self.seed.wrapping_add(index);
            let case = generate(seed, self.kind);
            let verdict = engines.judge(&case, &[Engine::Unoptimised, Engine::Optimised], TIMEOUT)?;
            {
                let mut tally = tally.lock().expect("counting does not panic");
                tally.count(&verdict);
                if tally.programs.is_multiple_of(500) {
                    eprintln!("{} of {} programs, {} failed", tally.programs, self.count, tally.failed);
                }
                if tally.failed >= self.max_failures {
                    taken.store(self.count, Ordering::Relaxed);
                }
            }
            match verdict {
                Verdict::Agreed(..) => {}
                Verdict::Refused => eprintln!("seed {seed} is refused"),
                Verdict::TimedOut => eprintln!("seed {seed} timed out on the interpreter"),
                Verdict::Failed(failure) => println!("{}", self.report(seed, case, failure, &engines)),
            }
        }
    }

    fn report(&self, seed: u64, case: Case, mut failure: Failure, engines: &Engines) -> String {
        let (started, allowed) = (Instant::now(), Duration::from_secs(self.shrink));
        let compiled = Vec::from_iter(Some(failure.engine).filter(|&engine| engine != Engine::Interpreter));
        let case = shrink(case, |candidate| {
            if started.elapsed() >= allowed {
                return false;
            }
            match engines.judge(candidate, &compiled, SHRINKING_TIMEOUT) {
                Ok(Verdict::Failed(next)) if (next.engine, next.symptom) == (failure.engine, failure.symptom) => {
                    failure = next;
                    true
                }
                _ => false,
            }
        });
        let Failure { engine, symptom, details, expected } = failure;
        let reference = expected.as_ref().map(|expected| format!("interpreter: {}", describe(expected)));
        let file = case.test_file(expected.as_ref());
        format!(
            "/* Seed {seed} on the engine `{engine}`: {symptom}.\n{}{engine}: {}\n*/\n{file}",
            reference.unwrap_or_default(),
            details.trim_end()
        )
    }
}
