//! What `test` and `compare` share: a verdict for each of many files, on all cores, with progress.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result};
use clap::builder::styling::Style;
use clap::{Args, ValueHint};
use stopwatch_verify::{Failure, Runner};

use crate::load::Rules;
use crate::paths::Identity;
use crate::scratch::Scratch;
use crate::{console, files, paths, sources};

#[derive(Args)]
pub(crate) struct BatchArgs {
    /// Programs, each by its main file, or folders to search for .sw files
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// Stop a run, with its compilation, after this long by the wall
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_timeout)]
    pub(crate) timeout: Duration,

    /// How many files to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = parse_jobs)]
    jobs: Option<NonZeroUsize>,

    /// Show only what goes wrong, and the closing count
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    rules: Rules,
}

fn parse_timeout(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("it must be a number of seconds above 0, such as 2.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn parse_jobs(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "it must be a whole number above 0")
}

/// What to say about one file.
pub(crate) struct Verdict {
    pub(crate) word: &'static str,
    pub(crate) style: Style,
    /// Stands after the file's name.
    pub(crate) remark: String,
    pub(crate) failure: Option<Failure>,
}

impl Verdict {
    pub(crate) fn good(word: &'static str) -> Self {
        Self { word, style: console::GOOD, remark: String::new(), failure: None }
    }

    pub(crate) fn bad(word: &'static str, failure: Failure) -> Self {
        Self { word, style: console::BAD, remark: String::new(), failure: Some(failure) }
    }
}

/// A program to judge.
pub(crate) struct Subject {
    /// What the user called it.
    name: PathBuf,
    /// Where every engine can read it.
    file: PathBuf,
    /// Holds the file, if that is a copy of what came through a pipe or the like.
    _copy: Option<Scratch>,
}

impl Subject {
    fn new(name: PathBuf, timeout: Duration) -> Result<Self> {
        if !paths::is_stream(&name) {
            return Ok(Self { file: name.clone(), name, _copy: None });
        }
        let path = name.clone();
        let source = files::within(timeout, move || files::read_source(&path))?.with_context(|| {
            format!("`{}` is a pipe or a device, and did not end within the time-out", name.display())
        })??;
        let scratch = Scratch::new()?;
        Ok(Self { file: scratch.write("program.sw", &source)?, name, _copy: Some(scratch) })
    }
}

impl BatchArgs {
    /// The programs to work on. Having found none is reported here.
    pub(crate) fn programs(&self) -> Result<Vec<Subject>> {
        let mut programs = files::expand(&self.paths)?;
        if programs.is_empty() {
            let paths: Vec<_> = self.paths.iter().map(|path| format!("`{}`", path.display())).collect();
            console::error(format_args!("no .sw files were found in {}", paths.join(", ")));
        }
        let (parts, found) = (sources::parts_of(&programs), programs.len());
        programs.retain(|file| self.paths.contains(file) || Identity::of(file).is_none_or(|it| !parts.contains(&it)));
        if programs.is_empty() && found > 0 {
            console::error("the .sw files that were found only use each other, and none has a `Main`");
        }
        programs.into_iter().map(|name| Subject::new(name, self.timeout)).collect()
    }

    /// Its engines are other processes of this same executable.
    pub(crate) fn runner(&self) -> Result<Runner> {
        let stopwatch = env::current_exe().context("cannot find the stopwatch executable")?;
        Ok(self.rules.flags().fold(Runner::new(stopwatch, self.timeout), Runner::with_flag))
    }

    /// Prints a line for each program as its verdict comes, in the order given, and then each failure in full.
    pub(crate) fn judge(&self, programs: &[Subject], judge: impl Fn(&Path) -> Verdict + Sync) -> Result<Vec<Verdict>> {
        let jobs = self.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let total = programs.len().to_string();
        let mut verdicts = Vec::new();
        in_order(programs, jobs, judge, |program, verdict| {
            let Verdict { word, style, remark, failure } = &verdict;
            if failure.is_some() || !self.quiet {
                let progress = format!("[{:width$}/{total}]", verdicts.len() + 1, width = total.len());
                console::print_line(format_args!(
                    "{progress} {style}{word}{style:#} {}{remark}",
                    program.name.display()
                ))?;
            }
            verdicts.push(verdict);
            Ok(())
        })?;
        for (program, Verdict { style, failure, .. }) in programs.iter().zip(&verdicts) {
            if let Some(failure) = failure {
                let report = failure.to_string();
                console::print_line(format_args!(
                    "\n{style}---- {}{style:#}\n{}",
                    program.name.display(),
                    report.trim_end()
                ))?;
            }
        }
        Ok(verdicts)
    }
}

/// Does `work` on `jobs` threads, and gives the results to `take` in the order of `programs`.
fn in_order(
    programs: &[Subject],
    jobs: usize,
    work: impl Fn(&Path) -> Verdict + Sync,
    mut take: impl FnMut(&Subject, Verdict) -> Result<()>,
) -> Result<()> {
    let begun = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for earlier in 0..jobs.min(programs.len()) {
            let (sender, begun, work) = (sender.clone(), &begun, &work);
            let started = thread::Builder::new().spawn_scoped(scope, move || {
                loop {
                    let index = begun.fetch_add(1, Ordering::Relaxed);
                    if programs.get(index).is_none_or(|program| sender.send((index, work(&program.file))).is_err()) {
                        break;
                    }
                }
            });
            // One thread is enough to do all the work.
            if earlier == 0 {
                started.context(files::NO_THREAD)?;
            }
        }
        drop(sender);
        let (mut early, mut next) = (BTreeMap::new(), 0);
        for (index, verdict) in results {
            early.insert(index, verdict);
            while let Some(verdict) = early.remove(&next) {
                take(&programs[next], verdict)?;
                next += 1;
            }
        }
        Ok(())
    })
}
