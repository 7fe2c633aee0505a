//! Every Stopwatch program in the repository, held to the expectations in its comments, and its export held to it.
//!
//! Adding a case is adding a file under `tests/cases/TOPIC/`. With `STOPWATCH_VALGRIND` set, the executables run
//! under valgrind.

mod markdown;
mod plain;
mod valgrind;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};
use stopwatch_tests::{Engine, Folder, repository, runner};
use stopwatch_verify::find_programs;

fn main() -> ExitCode {
    let mut trials = Vec::new();
    for folder in ["tests/cases", "tests/used-files", "tests/passes", "examples"] {
        let programs = find_programs(&repository().join(folder)).expect(folder);
        assert!(!programs.is_empty(), "{folder} holds no programs");
        for program in programs.into_iter().filter(|file| !file.parent().is_some_and(is_for_parts)) {
            trials.extend(plain_trial(program.clone()));
            trials.push(file_trial(program));
        }
    }
    let pages = fs::read_dir(repository().join("docs")).expect("docs").map(|entry| entry.expect("docs").path());
    for page in
        pages.filter(|page| page.extension().is_some_and(|it| it == "md")).chain([repository().join("README.md")])
    {
        trials.extend(page_trials(&page));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn test(program: &Path, engines: &[Engine]) -> Result<(), Failed> {
    if env::var_os("STOPWATCH_VALGRIND").is_some() {
        return valgrind::test(program, engines);
    }
    Ok(runner().test(program, engines)?)
}

fn name(path: &Path) -> String {
    path.strip_prefix(repository()).unwrap_or(path).display().to_string()
}

/// The files that other cases use are under a folder of this name.
fn is_for_parts(folder: &Path) -> bool {
    folder.strip_prefix(repository()).is_ok_and(|inside| inside.iter().any(|name| name == "parts"))
}

/// These are of sizes that stepping cannot reach.
fn is_large(program: &Path) -> bool {
    program.starts_with(repository().join("tests/cases/large"))
}

fn plain_trial(program: PathBuf) -> Option<Trial> {
    let is_wanted = !is_large(&program) && env::var_os("STOPWATCH_VALGRIND").is_none();
    is_wanted.then(|| Trial::ignorable_test(format!("plain: {}", name(&program)), move || plain::test(&program)))
}

fn file_trial(program: PathBuf) -> Trial {
    let engines: &[_] = if is_large(&program) { &[Engine::Optimised] } else { &Engine::ALL };
    Trial::test(name(&program), move || test(&program, engines))
}

fn page_trials(page: &Path) -> Vec<Trial> {
    let text = fs::read_to_string(page).expect("a page is UTF-8");
    let trial = |block: markdown::Block| {
        Trial::test(format!("{}:{}", name(page), block.line), move || {
            let engines: &[_] = match block.attribute.as_str() {
                "" => &Engine::ALL,
                "large" => &[Engine::Optimised],
                unknown => return Err(format!("only `large` may follow ```stopwatch, not `{unknown}`").into()),
            };
            test(&Folder::new().write("block.sw", block.source), engines)
        })
    };
    markdown::stopwatch_blocks(&text).into_iter().map(trial).collect()
}
