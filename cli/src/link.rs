//! Turns a program's object file into an executable, with the embedded runtime and the system's C compiler.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, anyhow, ensure};
use object::Endianness;
use object::elf::PT_INTERP;
use object::read::elf::{ElfFile64, ProgramHeader};
use stopwatch_rtlib::RUNTIME_OBJECT;

use crate::scratch::Scratch;

/// How an executable gets libc.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Linkage {
    Dynamic,
    Static,
}

/// The bytes of the executable.
pub(crate) fn link(scratch: &Scratch, object: &[u8], linkage: Linkage, debug_info: bool) -> Result<Vec<u8>> {
    let objects = [scratch.write("program.o", object)?, scratch.write("runtime.o", RUNTIME_OBJECT)?];
    let attempt = |flags: &[&str]| run_linker(scratch, &objects, flags, debug_info);
    if linkage == Linkage::Dynamic {
        return attempt(&["-pie"]);
    }
    // Not every compiler can make a static executable position-independent, and musl-gcc does not say so.
    if let Some(executable) = attempt(&["-static-pie"]).ok().filter(|executable| is_static(executable)) {
        return Ok(executable);
    }
    let executable = attempt(&["-static"]).context("cannot make a static executable")?;
    ensure!(
        is_static(&executable),
        "cannot make a static executable: what the linker `{}` wrote needs a dynamic loader",
        c_compiler().get_program().display()
    );
    Ok(executable)
}

fn is_static(executable: &[u8]) -> bool {
    ElfFile64::<Endianness>::parse(executable)
        .is_ok_and(|file| file.elf_program_headers().iter().all(|header| header.p_type(file.endian()) != PT_INTERP))
}

fn run_linker(scratch: &Scratch, objects: &[PathBuf], flags: &[&str], debug_info: bool) -> Result<Vec<u8>> {
    let executable = scratch.path().join("program");
    let mut cc = c_compiler();
    let name = cc.get_program().display().to_string();
    cc.args(objects).arg("-o").arg(&executable).env("TMPDIR", scratch.path());
    cc.args(flags);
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
