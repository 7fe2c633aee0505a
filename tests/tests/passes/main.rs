//! File tests for the passes. Each program in `tests/passes/PASS/` makes a claim about that pass in a comment:
//!
//! - `// fires in: NAME`: it changes that function. The `.snap` beside the program has the IR before and after the
//!   first change, and `INSTA_UPDATE=always` rewrites it.
//! - `// leaves alone: NAME`: it changes neither that function nor any version of it, such as `NAME.pure`.
//!
//! `// without: A,B` turns other passes off, where they would come first. The `programs` suite holds the same files to
//! their expectations, on every engine and with every pass.

mod case;
mod disabled;
mod dump;

use std::fs;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};
use stopwatch_tests::{Folder, repository};

use crate::case::{Case, Claim};

fn main() -> ExitCode {
    let passes = passes();
    let mut trials = Vec::new();
    for pass in &passes {
        let cases = Case::all_of(pass);
        for case in cases.clone() {
            trials.push(trial(format!("{pass}/{}", case.name()), move || case.check()));
        }
        let (name, own) = (pass.clone(), cases.clone());
        trials.push(trial(format!("{pass} has both kinds of case"), move || has_both_kinds(&name, &own)));
        let name = pass.clone();
        trials.push(trial(format!("{pass} can be disabled"), move || disabled::check(&name, &cases)));
    }
    trials.push(trial("every folder is a pass".to_owned(), move || every_folder_is_a_pass(&passes)));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn trial(name: String, check: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        check();
        Ok(())
    })
}

/// The compiler's own list, which `--time-passes` gives with a total at the end.
fn passes() -> Vec<String> {
    let folder = Folder::new();
    folder.write("empty.sw", "Main() {}");
    let times = folder.stopwatch(&["build", "empty.sw", "--emit", "ir", "--time-passes"]).stderr;
    let mut names: Vec<_> = times.lines().filter_map(|line| Some(line.split_once(" ms  ")?.1.to_owned())).collect();
    assert_eq!(names.pop().as_deref(), Some("total"), "{times}");
    names
}

fn has_both_kinds(pass: &str, cases: &[Case]) {
    for claim in [Claim::Fires, Claim::LeavesAlone] {
        let is_there = cases.iter().any(|case| case.claim == claim);
        assert!(is_there, "tests/passes/{pass}/ needs a program with the comment `{}NAME`", claim.comment());
    }
}

fn every_folder_is_a_pass(passes: &[String]) {
    for entry in fs::read_dir(repository().join("tests/passes")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(passes.contains(&name), "tests/passes/{name} is never checked, since no pass has that name");
    }
}
