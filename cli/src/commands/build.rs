//! `stopwatch build`

use std::env;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum, ValueHint};
use stopwatch_codegen::{Compilation, LoopReport, Options};
use stopwatch_frontend::source::Sources;
use stopwatch_rtlib::status;

use crate::compile::{OptimisationArgs, PassArgs, blame};
use crate::console;
use crate::link::{Linkage, link};
use crate::load::ProgramArgs;
use crate::output::{self, FileKind};
use crate::scratch::Scratch;

const EXAMPLES: &str = "\
Examples:
  stopwatch build hello.sw                  Write ./hello
  stopwatch build main.sw lib.sw -o game    Make one program of two files
  stopwatch build metronome.sw --clock real
  stopwatch build primes.sw --explain
  stopwatch build primes.sw --emit asm | less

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

    /// Tell for each loop whether it takes constant time, and if not, why
    #[arg(long)]
    explain: bool,

    #[command(flatten)]
    passes: PassArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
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
        let Some(program) = self.program.load()? else { return Ok(status::FAILURE) };
        let output = self.output_file();
        if let Some(output) = &output {
            output::check(output, &self.program.files)?;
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
        if let Some(log) = compilation.pass_log().strip_suffix('\n') {
            console::tell(log);
        }
        let product = self.product(&compilation)?;
        match &output {
            Some(output) if self.emit.is_none() => output::write(output, &product, FileKind::Executable)?,
            Some(output) => output::write(output, &product, FileKind::Data)?,
            None => console::print(product)?,
        }
        if self.explain {
            let explanation = explanation(program.sources(), &compilation.explain());
            match output {
                Some(_) => console::print_line(explanation)?,
                None => console::tell(explanation),
            }
        }
        Ok(status::SUCCESS)
    }

    /// `None` for standard output.
    fn output_file(&self) -> Option<PathBuf> {
        let mut stem = self.program.files[0].file_stem().unwrap_or_default().to_owned();
        match (&self.output, self.emit) {
            (Some(output), _) => return (output.as_os_str() != "-").then(|| output.clone()),
            (None, Some(Form::Ir | Form::Clif | Form::Asm)) => return None,
            (None, Some(Form::Obj)) => stem.push(".o"),
            (None, None) => {}
        }
        Some(stem.into())
    }

    fn product(&self, compilation: &Compilation) -> Result<Vec<u8>> {
        let linkage = if self.link_statically { Linkage::Static } else { Linkage::Dynamic };
        Ok(match self.emit {
            Some(Form::Ir) => compilation.ir().into(),
            Some(Form::Clif) => blame(compilation.clif())?.into(),
            Some(Form::Asm) => blame(compilation.asm())?.into(),
            Some(Form::Obj) => blame(compilation.object())?,
            None => link(&Scratch::new()?, &blame(compilation.object())?, linkage, self.debug_info)?,
        })
    }
}

fn explanation(sources: &Sources, loops: &[LoopReport]) -> String {
    if loops.is_empty() {
        return "the program has no loops".to_owned();
    }
    let line = |report: &LoopReport| {
        let (file, place) = (sources.name(report.span.file), sources.location(report.span));
        let style = if report.constant_time { console::GOOD } else { console::DOUBTFUL };
        format!("{file}:{}:{}: {style}{}{style:#}", place.line, place.column, report.text)
    };
    loops.iter().map(line).collect::<Vec<_>>().join("\n")
}
