//! Turns a checked program into an object file: passes over the IR, layout, and Cranelift.
//!
//! Promises: the object, linked with the runtime, does exactly what the language says at every optimisation
//! level, and no pass looks at a name in the user's files. It must not know about files, linkers or the interpreter.

mod analysis;
mod edit;
mod explain;
mod layout;
mod native;
mod parallel;
mod passes;
mod runtime;

use std::fmt;

use stopwatch_frontend::Program;
use stopwatch_frontend::ir::{Lines, Module, VerifyError};
use stopwatch_frontend::source::Span;

use crate::analysis::timing::{PreludeTime, prelude_time};
pub use crate::explain::LoopReport;
use crate::native::{Destination, Listing};
use crate::passes::{Activity, Record};

/// The name of every optimisation pass.
pub const PASSES: &[&str] = passes::NAMES;

/// The names that some passes had in a release, each with the name of the pass that does their work now.
#[doc(hidden)]
pub const FORMER_PASSES: &[(&str, &str)] = passes::FORMER_NAMES;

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

/// Whether the prelude takes its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Timing {
    /// It does, to the nanosecond.
    Timed,
    /// It takes none, which serves a run that cannot tell.
    Untimed,
}

/// One translation of a whole program.
struct Variant {
    timing: Timing,
    module: Module,
    record: Record,
}

/// A program that has been through the passes, and is ready to become native code.
pub struct Compilation<'a> {
    program: &'a Program,
    options: Options,
    prelude_time: PreludeTime,
    /// One or two, the timed one first.
    variants: Vec<Variant>,
    changed_by: Vec<&'static str>,
    pass_log: String,
    destination: Destination,
}

impl<'a> Compilation<'a> {
    /// Lowers and optimises a program that no error refuses.
    pub fn new(program: &'a Program, options: Options) -> Result<Self, Error> {
        Self::with_passes(program, options, &PassOptions::default())
    }

    /// The same, with a look into the passes. [`Self::pass_log`] then has what was asked for.
    pub fn with_passes(program: &'a Program, options: Options, passes: &PassOptions) -> Result<Self, Error> {
        Self::for_runs(program, options, passes, &[Timing::Timed, Timing::Untimed])
    }

    /// Makes only the code for one run, whose options are known. That is timed anyway if the program could tell.
    #[doc(hidden)]
    pub fn for_one_run(program: &'a Program, options: Options, run: Timing) -> Result<Self, Error> {
        Self::for_runs(program, options, &PassOptions::default(), &[run])
    }

    fn for_runs(program: &'a Program, options: Options, passes: &PassOptions, runs: &[Timing]) -> Result<Self, Error> {
        if program.is_instant() && !passes::uses_native_forms(passes) {
            return Err(Error::internal("a program with `use instant` cannot do without the pass `builtins`"));
        }
        let lines = if options.debug_info { Lines::Marked } else { Lines::Unmarked };
        let module = program.lower(lines).ok_or_else(|| Error::internal("a refused program cannot be compiled"))?;
        let prelude_time = if program.is_instant() { PreludeTime::Instant } else { prelude_time(&module, program) };
        let can_be_untimed = matches!(prelude_time, PreludeTime::Unseen) && has_untimed_code(program, options, passes);
        let timings = match prelude_time {
            PreludeTime::Instant => &[Timing::Untimed],
            _ if can_be_untimed => runs,
            _ => &[Timing::Timed],
        };
        let modules = std::iter::repeat_n(module, timings.len());
        let mut work: Vec<_> = timings.iter().zip(modules).map(|(&timing, module)| (timing, module, None)).collect();
        parallel::for_each(&mut work, |(timing, module, outcome)| {
            *outcome = Some(translate(module, program, *timing, options, passes));
        });

        let (mut variants, mut activity) = (Vec::new(), Activity::new());
        for (timing, module, outcome) in work {
            let (record, more) = outcome.ok_or_else(|| Error::internal("a variant was left out"))??;
            activity.merge(&more);
            variants.push(Variant { timing, module, record });
        }
        let (changed_by, pass_log) = (activity.changed_by(), activity.log(passes));
        Ok(Self { program, options, prelude_time, variants, changed_by, pass_log, destination: Destination::default() })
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
        self.variants.iter().map(|variant| variant.module.text(self.program.sources())).collect::<Vec<_>>().join("\n")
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
        explain::explain(self.program.tree(), &self.variants[0].module, &self.variants[0].record, self.options)
    }

    /// Whether the program can run untimed, and if something in it prevents that, the place.
    #[doc(hidden)]
    pub fn explain_timing(&self) -> (Option<Span>, String) {
        let is_untimed = self.variants.iter().any(|variant| variant.timing == Timing::Untimed);
        explain::timing::explain(self.prelude_time, is_untimed, self.program.sources())
    }

    /// The passes that changed this program.
    pub fn changed_by(&self) -> Vec<&'static str> {
        self.changed_by.clone()
    }

    /// The IR and the times that the [`PassOptions`] asked for.
    pub fn pass_log(&self) -> &str {
        &self.pass_log
    }

    fn generate(&self, listing: Option<Listing>) -> Result<(Vec<u8>, String), Error> {
        native::generate(&self.variants, self.program, self.options, listing, &self.destination)
    }
}

/// Untimed code is made of the native forms, and is for speed alone.
fn has_untimed_code(program: &Program, options: Options, passes: &PassOptions) -> bool {
    options.optimise && !options.debug_info && !program.is_literal() && passes::uses_native_forms(passes)
}

/// Takes a module from lowering to where native code can be emitted for it.
fn translate(
    module: &mut Module,
    program: &Program,
    timing: Timing,
    options: Options,
    passes: &PassOptions,
) -> Result<(Record, Activity), Error> {
    if timing == Timing::Untimed && !program.is_instant() {
        module.functions.values_mut().for_each(|function| function.name.insert_str(0, "untimed::"));
    }
    let outcome = passes::run(module, program, timing, options, passes)?;
    layout::prepare(module, options);
    module.verify()?;
    Ok(outcome)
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
