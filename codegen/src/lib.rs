//! Turns a checked program into an object file: passes over the IR, layout, and Cranelift.
//!
//! Promises: the object, linked with the runtime, does exactly what the language says at every optimisation
//! level, and no pass looks at a name in the user's files. It must not know about files, linkers or the interpreter.

mod analysis;
mod edit;
mod explain;
mod layout;
mod native;
mod passes;

use std::fmt;

use stopwatch_frontend::Program;
use stopwatch_frontend::ir::{Lines, Module, VerifyError};

pub use crate::explain::LoopReport;
use crate::native::{Destination, Listing};
use crate::passes::Record;

/// The name of every optimisation pass.
pub const PASSES: &[&str] = passes::NAMES;

/// How to compile.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether to run the passes.
    pub optimise: bool,
    /// Whether to write line tables, and keep every function and statement for a debugger to find.
    pub debug_info: bool,
    /// Whether the executable uses the real clock unless it is told otherwise.
    pub real_clock: bool,
}

/// Ways to look into the passes, which are named as in [`PASSES`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PassOptions {
    /// The passes to leave out.
    pub disabled: Vec<String>,
    /// The passes whose changes to show, as the IR before and after.
    pub printed: Vec<String>,
    /// Whether to tell how long each pass takes.
    pub timed: bool,
}

/// A program that has been through the passes, and is ready to become native code.
pub struct Compilation<'a> {
    program: &'a Program,
    options: Options,
    module: Module,
    record: Record,
    destination: Destination,
}

impl<'a> Compilation<'a> {
    /// Lowers and optimises a program that no error refuses.
    pub fn new(program: &'a Program, options: Options) -> Result<Self, Error> {
        Self::with_passes(program, options, &PassOptions::default())
    }

    /// The same, with a look into the passes. [`Self::pass_log`] then has what was asked for.
    pub fn with_passes(program: &'a Program, options: Options, passes: &PassOptions) -> Result<Self, Error> {
        let lines = if options.debug_info { Lines::Marked } else { Lines::Unmarked };
        let mut module = program.lower(lines).ok_or_else(|| Error::internal("a refused program cannot be compiled"))?;
        let record = passes::run(&mut module, program, options, passes)?;
        layout::prepare(&mut module, options);
        module.verify()?;
        Ok(Self { program, options, module, record, destination: Destination::default() })
    }

    /// Names the folder that the sources' names are relative to, so that a debugger finds them from anywhere.
    #[must_use]
    pub fn in_folder(mut self, folder: &[u8]) -> Self {
        self.destination.folder = folder.into();
        self
    }

    /// Makes code for macOS on any AArch64 host, so that it can be checked without a Mac.
    #[doc(hidden)]
    #[must_use]
    pub fn for_macos(mut self) -> Self {
        self.destination.triple = Some("aarch64-apple-darwin");
        self
    }

    /// The IR as text.
    pub fn ir(&self) -> String {
        self.module.text(self.program.sources())
    }

    /// Cranelift's IR as text.
    pub fn clif(&self) -> Result<String, Error> {
        Ok(self.generate(Some(Listing::Clif))?.1)
    }

    /// The machine code as text, for reading rather than assembling.
    pub fn asm(&self) -> Result<String, Error> {
        Ok(self.generate(Some(Listing::Assembly))?.1)
    }

    /// The object file, which needs the runtime's to link.
    pub fn object(&self) -> Result<Vec<u8>, Error> {
        Ok(self.generate(None)?.0)
    }

    /// For each loop in the user's files, and each call of a prelude loop, in order: whether it takes constant time, and why.
    pub fn explain(&self) -> Vec<LoopReport> {
        explain::explain(self.program.tree(), &self.module, &self.record, self.options)
    }

    /// The passes that changed this program.
    pub fn changed_by(&self) -> Vec<&'static str> {
        self.record.changed_by.clone()
    }

    /// The IR and the times that the [`PassOptions`] asked for.
    pub fn pass_log(&self) -> &str {
        &self.record.log
    }

    fn generate(&self, listing: Option<Listing>) -> Result<(Vec<u8>, String), Error> {
        native::generate(&self.module, self.program.sources(), self.options, listing, &self.destination)
    }
}

/// A failure of the compiler itself, never of the program.
#[derive(Debug)]
pub struct Error(String);

impl Error {
    fn internal(cause: impl fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl From<VerifyError> for Error {
    fn from(error: VerifyError) -> Self {
        Self::internal(error)
    }
}

impl From<cranelift_module::ModuleError> for Error {
    fn from(error: cranelift_module::ModuleError) -> Self {
        Self::internal(error)
    }
}
