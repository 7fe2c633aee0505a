//! `stopwatch build`

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum, ValueHint};
use stopwatch_codegen::{Compilation, Options};
use stopwatch_frontend::Program;
use stopwatch_frontend::source::{Sources, Span};
use stopwatch_rtlib::status;

use crate::compile::{OptimisationArgs, PassArgs, blame};
use crate::link::{Linkage, Linked, Linker};
use crate::load::ProgramArgs;
use crate::output::{self, FileKind};
use crate::{console, files, paths, render};

const EXAMPLES: &str = "\
Examples:
  stopwatch build hello.sw                  Write ./hello
  stopwatch build main.sw lib.sw -o game    Make one program of two files
  stopwatch build metronome.sw --clock real
  stopwatch build primes.sw --explain
  stopwatch build primes.sw --emit asm | less
  stopwatch build hello.sw --emit plain     Write it out for another implementation

Linking needs a C compiler: cc, or the one that the variable CC names.";

/// Compile a program to a standalone executable
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Build {
    #[command(flatten)]
    program: ProgramArgs,

    /// Where to write, or - for standard output [default: the first file's stem, in the current folder]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    #[command(flatten)]
    optimisation: OptimisationArgs,

    /// Write line tables, for a debugger
    #[arg(short = 'g')]
    debug_info: bool,

    /// Link libc in, so that the executable needs no library at all
    #[arg(long = "static", conflicts_with = "emit")]
    link_statically: bool,

    /// Stop at an earlier form; the text forms go to standard output unless OUT is given
    #[arg(long, value_name = "FORM")]
    emit: Option<Form>,

    /// The clock that the executable uses unless it is told otherwise
    #[arg(long, default_value = "virtual")]
    clock: Clock,

    /// Tell for each loop whether it takes constant time, and whether the program can run untimed; and if not, why
    #[arg(long)]
    explain: bool,

    /// On AArch64 Linux, build for macOS with this runtime object, so that the result can be checked without a Mac
    #[arg(long, hide = true, value_name = "OBJECT")]
    macos_runtime: Option<PathBuf>,

    #[command(flatten)]
    passes: PassArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
    /// One file of plain Stopwatch, for any other implementation
    Plain,
    /// The typed IR, after the passes
    Ir,
    /// Cranelift's IR
    Clif,
    /// Assembly
    Asm,
    /// The object file, without the runtime
    Obj,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Clock {
    /// Waiting is skipped
    Virtual,
    /// A second takes a second
    Real,
}

impl Build {
    pub(crate) fn execute(self) -> Result<u8> {
        let Some((program, sources)) = self.program.load()? else { return Ok(status::FAILURE) };
        let output = self.output_file();
        if let Some(output) = &output {
            output::check(output, &sources)?;
        }
        if self.emit == Some(Form::Plain) {
            return self.export(&program, output.as_deref());
        }
        let options = Options {
            optimise: self.optimisation.enabled(),
            debug_info: self.debug_info,
            real_clock: self.clock == Clock::Real,
        };
        let mut compilation = blame(Compilation::with_passes(&program, options, &self.passes.options()))?;
        // A folder that has been removed has no name, and then only absolute paths can have led to the sources.
        if let Ok(folder) = env::current_dir() {
            compilation = compilation.in_folder(folder.as_os_str().as_encoded_bytes());
        }
        if self.macos_runtime.is_some() {
            ensure!(cfg!(target_arch = "aarch64"), "only an AArch64 host can build for macOS");
            compilation = compilation.for_macos();
        }
        if let Some(log) = compilation.pass_log().strip_suffix('\n') {
            console::tell(log);
        }
        let product = self.product(&compilation, output.as_deref())?;
        match &output {
            Some(output) if self.emit.is_none() => output::write(output, &product, FileKind::Executable)?,
            Some(output) => output::write(output, &product, FileKind::Data)?,
            None => console::print(product)?,
        }
        if self.explain {
            let explanation = explanation(program.sources(), &compilation);
            match output {
                Some(_) => console::print_line(explanation)?,
                None => console::tell(explanation),
            }
        }
        Ok(status::SUCCESS)
    }

    fn export(&self, program: &Program, output: Option<&Path>) -> Result<u8> {
        match (program.to_plain(), output) {
            (Ok(plain), Some(output)) => output::write(output, plain.as_bytes(), FileKind::Data)?,
            (Ok(plain), None) => console::print(plain)?,
            (Err(refusal), _) => {
                render::report_all(program.sources(), &[*refusal], self.program.message_format);
                return Ok(status::FAILURE);
            }
        }
        Ok(status::SUCCESS)
    }

    /// `None` for standard output.
    fn output_file(&self) -> Option<PathBuf> {
        let mut stem = self.program.files[0].file_stem().unwrap_or_default().to_owned();
        match (&self.output, self.emit) {
            (Some(output), _) => return (output.as_os_str() != "-").then(|| output.clone()),
            (None, Some(Form::Plain | Form::Ir | Form::Clif | Form::Asm)) => return None,
            (None, Some(Form::Obj)) => stem.push(".o"),
            (None, None) => {}
        }
        Some(stem.into())
    }

    fn product(&self, compilation: &Compilation, output: Option<&Path>) -> Result<Vec<u8>> {
        Ok(match self.emit {
            Some(Form::Plain) => unreachable!("plain Stopwatch is written without compiling"),
            Some(Form::Ir) => compilation.ir().into(),
            Some(Form::Clif) => blame(compilation.clif())?.into(),
            Some(Form::Asm) => blame(compilation.asm())?.into(),
            Some(Form::Obj) => blame(compilation.object())?,
            None => {
                let Linked { executable, line_tables } = self.link(&blame(compilation.object())?)?;
                if let (Some(tables), Some(output)) = (line_tables, output.filter(|output| !paths::is_stream(output))) {
                    self.write_line_tables(&tables, output)?;
                }
                executable
            }
        })
    }

    fn link(&self, object: &[u8]) -> Result<Linked> {
        let linkage = if self.link_statically { Linkage::Static } else { Linkage::Dynamic };
        let linker = Linker { linkage, debug_info: self.debug_info, ..Linker::USUAL };
        let Some(path) = &self.macos_runtime else { return linker.link(object) };
        let runtime = fs::read(path).with_context(|| files::cannot_read(path))?;
        Linker { runtime: &runtime, for_macos: true, ..linker }.link(object)
    }

    /// Debuggers on macOS look in a bundle beside the executable.
    fn write_line_tables(&self, tables: &[u8], executable: &Path) -> Result<()> {
        let folder = executable.with_added_extension("dSYM").join("Contents/Resources/DWARF");
        let path = folder.join(executable.file_name().unwrap_or_default());
        output::check(&path, &self.program.files)?;
        fs::create_dir_all(&folder).with_context(|| format!("cannot make the folder `{}`", folder.display()))?;
        output::write(&path, tables, FileKind::Data)
    }
}

fn explanation(sources: &Sources, compilation: &Compilation) -> String {
    let line = |span: Option<Span>, is_good: bool, text: &str| {
        let place = span.map_or(String::new(), |span| {
            let place = sources.location(span);
            format!("{}:{}:{}: ", sources.name(span.file), place.line, place.column)
        });
        let style = if is_good { console::GOOD } else { console::DOUBTFUL };
        format!("{place}{style}{text}{style:#}")
    };
    let mut lines: Vec<_> =
        compilation.explain().iter().map(|found| line(Some(found.span), found.constant_time, &found.text)).collect();
    if lines.is_empty() {
        lines.push("the program has no loops".to_owned());
    }
    let (obstacle, verdict) = compilation.explain_timing();
    lines.push(line(obstacle, obstacle.is_none(), &verdict));
    lines.join("\n")
}
