//! Runs a case's executables under valgrind.

use std::path::Path;
use std::process::Command;

use libtest_mimic::Failed;
use stopwatch_tests::{Engine, Folder, TIMEOUT, capture};
use stopwatch_verify::{Expectations, Limits, UntimedRun, UntimedVerdict};

/// Whatever valgrind finds changes the status, and so fails the case's own expectations.
pub(crate) fn test(program: &Path, engines: &[Engine]) -> Result<(), Failed> {
    let expected = Expectations::read(program)?;
    for engine in engines {
        let ["run", flags @ ..] = engine.arguments() else { continue };
        let folder = Folder::new();
        let mut build = folder.command(&["build", "-o", "case"]);
        build.args(flags).arg(program);
        let built = capture(build, b"");
        if built.status() != Some(0) {
            expected.judge(&built).map_err(|failure| format!("{engine}: {failure}{}", built.stderr))?;
            continue;
        }
        let valgrind = || {
            let mut valgrind = Command::new("valgrind");
            valgrind.args(["--quiet", "--error-exitcode=99", "--leak-check=full", "--show-leak-kinds=definite"]);
            valgrind.args(["--errors-for-leak-kinds=definite", "--vgdb=no"]).arg(folder.path().join("case"));
            valgrind.args(expected.setup().options());
            valgrind
        };
        let (mut command, stdin) = (valgrind(), expected.setup().stdin());
        command.arg("--show-time");
        let timed = capture(command, stdin);
        expected.judge(&timed).map_err(|failure| format!("{engine}: {failure}{}", timed.stderr))?;
        // With a run option, the run would be timed again.
        if *engine == Engine::Optimised && expected.setup().options().is_empty() {
            let untimed = UntimedRun::beside(&timed, valgrind, stdin, Limits { timeout: TIMEOUT, output: 1 << 30 })?;
            if let UntimedVerdict::Differs(report) | UntimedVerdict::BrokeDown(report) = untimed.verdict {
                return Err(format!("untimed: {report}").into());
            }
        }
    }
    Ok(())
}
