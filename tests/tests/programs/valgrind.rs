//! Runs a case's executables under valgrind.

use std::path::Path;
use std::process::Command;

use libtest_mimic::Failed;
use stopwatch_tests::{Engine, Folder, capture};
use stopwatch_verify::Expectations;

/// Whatever valgrind finds changes the status, and so fails the case's own expectations.
pub(crate) fn test(program: &Path, engines: &[Engine]) -> Result<(), Failed> {
    let expected = Expectations::read(program)?;
    for engine in engines {
        let ["run", flags @ ..] = engine.arguments() else { continue };
        let folder = Folder::new();
        let mut build = folder.command(&["build", "-o", "case"]);
        build.args(flags).arg(program);
        let mut outcome = capture(build, b"");
        if outcome.status() == Some(0) {
            let mut valgrind = Command::new("valgrind");
            valgrind.args(["--quiet", "--error-exitcode=99", "--leak-check=full", "--show-leak-kinds=definite"]);
            valgrind.args(["--errors-for-leak-kinds=definite", "--vgdb=no"]).arg(folder.path().join("case"));
            valgrind.arg("--show-time").args(expected.setup().options());
            outcome = capture(valgrind, expected.setup().stdin());
        }
        expected.judge(&outcome).map_err(|failure| format!("{engine}: {failure}{}", outcome.stderr))?;
    }
    Ok(())
}
