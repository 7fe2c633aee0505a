//! Turns a program's object file into an executable, with the embedded runtime and the system's C compiler.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, anyhow, ensure};
use stopwatch_rtlib::RUNTIME_OBJECT;

use crate::scratch::Scratch;

/// How an executable gets libc. It is position-independent either way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Linkage {
    Dynamic,
    Static,
}

/// The bytes of the executable.
pub(crate) fn link(object: &[u8], linkage: Linkage, debug_info: bool) -> Result<Vec<u8>> {
    let no_room =
        || format!("cannot write temporary files in `{}` (TMPDIR names another folder)", env::temp_dir().display());
    let scratch = Scratch::new().with_context(no_room)?;
    let [program, runtime, executable] = ["program.o", "runtime.o", "program"].map(|name| scratch.path().join(name));
    fs::write(&program, object).and_then(|()| fs::write(&runtime, RUNTIME_OBJECT)).with_context(no_room)?;

    let mut cc = c_compiler();
    let name = cc.get_program().display().to_string();
    cc.args([&program, &runtime]).arg("-o").arg(&executable).env("TMPDIR", scratch.path());
    cc.arg(if linkage == Linkage::Static { "-static-pie" } else { "-pie" });
    cc.args(["-Wl,--gc-sections", "-Wl,--discard-locals", "-Wl,-z,noexecstack"]);
    // Rust's own libraries bring some along. Symbols stay, for profilers.
    cc.args((!debug_info).then_some("-Wl,--strip-debug"));
    let linked = cc.output().map_err(|error| {
        anyhow!("cannot run the linker `{name}`: {error}\nhelp: install a C compiler such as gcc or clang, or name one in CC")
    })?;
    ensure!(
        linked.status.success(),
        "the linker `{name}` failed ({})\n{}help: CC names the C compiler that links; it needs the C library's development files",
        linked.status,
        String::from_utf8_lossy(&[linked.stdout, linked.stderr].concat())
            .lines()
            .map(|line| format!("  {line}\n"))
            .collect::<String>(),
    );
    let bytes = fs::read(&executable).ok().filter(|bytes| !bytes.is_empty());
    bytes.with_context(|| format!("the linker `{name}` reported success, but wrote no executable"))
}

/// As with make, `CC` may hold arguments too: `ccache gcc`. The name of a file is taken whole, spaces and all.
fn c_compiler() -> Command {
    let cc = env::var_os("CC").unwrap_or_default();
    let words = cc.to_str().filter(|cc| !Path::new(cc).is_file()).and_then(shlex::split);
    let mut words = words.map_or_else(|| vec![cc], |words| words.into_iter().map(OsString::from).collect()).into_iter();
    let mut command = Command::new(words.next().unwrap_or_else(|| "cc".into()));
    command.args(words);
    command
}
