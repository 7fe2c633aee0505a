//! From the files on a command line to a program that may run.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueHint};
use stopwatch_frontend::Program;
use stopwatch_frontend::source::Sources;

use crate::render::{self, MessageFormat};
use crate::{console, sources};

/// The arguments of every command that takes one program.
#[derive(Args)]
pub(crate) struct ProgramArgs {
    /// The source files, which together are one program
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub(crate) files: Vec<PathBuf>,

    #[command(flatten)]
    rules: Rules,

    /// How to write errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub(crate) message_format: MessageFormat,
}

/// The flags that decide whether a program is accepted.
#[derive(Args)]
pub(crate) struct Rules {
    /// Leave out the prelude (add, print, if and the rest)
    #[arg(long)]
    no_prelude: bool,

    /// Refuse the extensions: texts, characters, `use` of a file and `use instant`
    #[arg(long)]
    strict: bool,

    /// Refuse a program that has warnings
    #[arg(long)]
    deny_warnings: bool,

    /// Run the prelude as it is written, with none of its faster forms
    #[arg(long)]
    literal: bool,
}

impl Rules {
    /// A program under these rules, with none of the user's files yet.
    pub(crate) fn no_sources(&self) -> Sources {
        let mut sources = Sources::new(!self.no_prelude);
        if self.strict {
            sources.refuse_extensions();
        }
        sources
    }

    /// The flags again, for another `stopwatch` process.
    pub(crate) fn flags(&self) -> impl Iterator<Item = &'static str> {
        [
            self.no_prelude.then_some("--no-prelude"),
            self.strict.then_some("--strict"),
            self.deny_warnings.then_some("--deny-warnings"),
            self.literal.then_some("--literal"),
        ]
        .into_iter()
        .flatten()
    }
}

impl ProgramArgs {
    /// Reads and analyses the program, and reports its diagnostics. Gives it with the paths of all its files, or
    /// `None` if it is refused.
    pub(crate) fn load(&self) -> Result<Option<(Program, Vec<PathBuf>)>> {
        let mut sources = self.rules.no_sources();
        let paths = sources::read(&mut sources, &self.files)?;
        let program = Program::analyse(sources);
        let program = if self.rules.literal { program.into_literal() } else { program };
        render::report(&program, self.message_format);

        if self.rules.literal && program.is_instant() && self.message_format == MessageFormat::Human {
            console::tell("note: --literal changes nothing in a program with `use instant`");
        }

        let denied = self.rules.deny_warnings && !program.diagnostics().is_empty();
        if denied && program.is_runnable() && self.message_format == MessageFormat::Human {
            console::error("the program is refused for its warnings, as --deny-warnings asks");
        }
        Ok((program.is_runnable() && !denied).then_some((program, paths)))
    }
}
