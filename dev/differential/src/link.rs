//! Turns an object file into something to run, at a fraction of the cost of a full link.
//!
//! Reading libc and the runtime is most of that cost. So they are linked once, into a launcher that needs
//! `program.so`, and each program only replaces that small library.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use stopwatch_rtlib::RUNTIME_OBJECT;

pub(crate) struct Linker {
    folder: PathBuf,
}

impl Linker {
    pub(crate) fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    /// The executable that runs `object`, until the next call.
    pub(crate) fn link(&self, object: &[u8]) -> Result<PathBuf> {
        let [launcher, library] = ["launcher", "program.so"].map(|name| self.folder.join(name));
        fs::write(self.folder.join("program.o"), object)?;
        self.run(
            Command::new("ld").args(["-shared", "-Bsymbolic", "-z", "noexecstack", "program.o", "-o"]).arg(&library),
        )?;
        if !launcher.exists() {
            fs::write(self.folder.join("runtime.o"), RUNTIME_OBJECT)?;
            let flags = ["-pie", "-rdynamic", "-Wl,-z,noexecstack", "runtime.o"];
            self.run(Command::new("cc").args(flags).arg(&library).arg("-o").arg(&launcher))?;
        }
        Ok(launcher)
    }

    fn run(&self, command: &mut Command) -> Result<()> {
        let linked = command.current_dir(&self.folder).output().with_context(|| format!("cannot run {command:?}"))?;
        ensure!(linked.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&linked.stderr));
        Ok(())
    }
}
