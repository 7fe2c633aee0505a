//! Turns a program's object file into an executable, with the embedded runtime and the system's C compiler.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, anyhow, ensure};
use object::Endianness;
use object::elf::PT_INTERP;
use object::read::elf::{ElfFile64, ProgramHeader};
use stopwatch_rtlib::RUNTIME_OBJECT;

use crate::scratch::Scratch;

/// Its name in the temporary folder.
const EXECUTABLE: &str = "program";

/// How an executable gets libc.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Linkage {
    Dynamic,
    Static,
}

/// What is to be linked, and for which system.
pub(crate) struct Linker<'a> {
    pub(crate) runtime: &'a [u8],
    pub(crate) for_macos: bool,
    pub(crate) linkage: Linkage,
    pub(crate) debug_info: bool,
}

/// The bytes that the linker wrote.
pub(crate) struct Linked {
    pub(crate) executable: Vec<u8>,
    /// On macOS, the line tables are a file of their own.
    pub(crate) line_tables: Option<Vec<u8>>,
}

impl Linker<'_> {
    /// For this machine, as `stopwatch run` links.
    pub(crate) const USUAL: Self = Self {
        runtime: RUNTIME_OBJECT,
        for_macos: cfg!(target_os = "macos"),
        linkage: Linkage::Dynamic,
        debug_info: false,
    };

    pub(crate) fn link(&self, object: &[u8]) -> Result<Linked> {
        let scratch = &Scratch::new()?;
        let objects = &[scratch.write("program.o", object)?, scratch.write("runtime.o", self.runtime)?];
        if self.for_macos {
            ensure!(self.linkage == Linkage::Dynamic, "cannot make a static executable: macOS has no static C library");
            let strip: &[_] = if self.debug_info { &[] } else { &["-Wl,-S"] };
            let executable = run_linker(scratch, objects, &[&["-Wl,-dead_strip"], strip].concat())?;
            let line_tables = self.debug_info.then(|| gather_line_tables(scratch)).transpose()?;
            return Ok(Linked { executable, line_tables });
        }
        let common = ["-Wl,--gc-sections", "-Wl,--discard-locals", "-Wl,-z,noexecstack"];
        // Rust's own libraries bring some along. Symbols stay, for profilers.
        let strip: &[_] = if self.debug_info { &[] } else { &["-Wl,--strip-debug"] };
        let attempt = |kind| run_linker(scratch, objects, &[&[kind], &common[..], strip].concat());
        let executable = if self.linkage == Linkage::Static { link_statically(attempt) } else { attempt("-pie") }?;
        Ok(Linked { executable, line_tables: None })
    }
}

fn link_statically(attempt: impl Fn(&'static str) -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    // Not every compiler can make a static executable position-independent, and musl-gcc does not say so.
    if let Some(executable) = attempt("-static-pie").ok().filter(|executable| is_static(executable)) {
        return Ok(executable);
    }
    let executable = attempt("-static").context("cannot make a static executable")?;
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

fn run_linker(scratch: &Scratch, objects: &[PathBuf], flags: &[&str]) -> Result<Vec<u8>> {
    let executable = scratch.path().join(EXECUTABLE);
    let mut cc = c_compiler();
    let name = cc.get_program().display().to_string();
    cc.args(objects).arg("-o").arg(&executable).env("TMPDIR", scratch.path());
    cc.args(flags);
    // Without one, gcc cannot find its own parts. This is where the C library then finds gcc.
    if env::var_os("PATH").is_none() {
        cc.env("PATH", "/usr/bin:/bin");
    }
    let linked = cc.output().map_err(|error| {
        let is_missing = matches!(error.kind(), ErrorKind::NotFound | ErrorKind::PermissionDenied);
        let help = if is_missing { "\nhelp: install a C compiler such as gcc or clang, or name one in CC" } else { "" };
        anyhow!("cannot run the linker `{name}`: {error}{help}")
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

/// Apple's linker leaves the line tables in the object files, which are about to be removed.
fn gather_line_tables(scratch: &Scratch) -> Result<Vec<u8>> {
    let tables = scratch.path().join("tables");
    let mut dsymutil = Command::new("dsymutil");
    dsymutil.arg("--flat").arg(scratch.path().join(EXECUTABLE)).arg("-o").arg(&tables);
    let gathered = dsymutil.output().map_err(|error| {
        anyhow!("cannot run `dsymutil`, which -g needs: {error}\nhelp: `xcode-select --install` installs it")
    })?;
    let complaint = String::from_utf8_lossy(&gathered.stderr);
    ensure!(gathered.status.success(), "`dsymutil` failed ({})\n{}", gathered.status, complaint.trim_end());
    fs::read(tables).context("`dsymutil` reported success, but wrote no line tables")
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
