//! No pass is needed for a right result: the others must cope with what it would have taken away.

use std::fs;
use std::path::Path;
use std::process::Command;

use stopwatch_tests::{Engine, Folder, capture, repository, runner};
use stopwatch_verify::Expectations;

use crate::case::{Case, Claim};

/// Programs that keep many passes busy: one in watches and races, and one in the prelude's boxes and loops.
const BUSY: [&str; 2] = ["examples/divide.sw", "examples/sieve.sw"];

pub(crate) fn check(pass: &str, cases: &[Case]) {
    for case in cases.iter().filter(|case| case.claim == Claim::Fires) {
        agrees_without(pass, &case.program);
    }
    for program in BUSY {
        agrees_without(pass, &repository().join(program));
    }
}

fn agrees_without(pass: &str, program: &Path) {
    let source = fs::read(program).unwrap();
    let setup = Expectations::parse(&source).unwrap().setup().clone();
    let folder = Folder::new();
    folder.write("program.sw", source);
    let built = folder.stopwatch(&["build", "program.sw", "--disable-pass", pass, "--print-after", pass]);
    assert_eq!(built.status(), Some(0), "{}: {}", program.display(), built.stderr);
    assert!(!built.stderr.contains("; before"), "{pass} still ran:\n{}", built.stderr);

    let mut executable = Command::new(folder.path().join("program"));
    executable.args(setup.options()).arg("--show-time");
    let actual = capture(executable, setup.stdin());
    let expected = runner().run(Engine::Interpreter, program, &setup).unwrap();
    assert!(expected.clock.is_some(), "{}", expected.stderr);
    assert_eq!(
        (actual.status(), actual.clock, &actual.output),
        (expected.status(), expected.clock, &expected.output),
        "{} without {pass}",
        program.display()
    );
}
