//! `stopwatch manual`

use std::io;

use anyhow::Result;
use clap::{Args, Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use stopwatch_rtlib::status;

use super::Cli;
use crate::console;

const EXAMPLES: &str = "\
Examples:
  stopwatch manual | man -l -
  stopwatch manual > ~/.local/share/man/man1/stopwatch.1";

const STATUSES: &[(u8, &str)] = &[
    (status::SUCCESS, "Success. The commands run and interpret give the status that Main returns."),
    (status::FAILURE, "The program is refused, a test fails, or a comparison does not agree."),
    (status::TROUBLE, "The command line, a key script, a file or the linker is at fault."),
    (status::FAULT, "The program stopped with a fault."),
    (status::LOST_OUTPUT, "The program's output could not be written."),
    (status::BUG, "A bug in stopwatch."),
    (status::MAX_TIME, "The clock reached --max-time."),
    (status::CLOSED_PIPE, "The reader of standard output went away."),
];

const VARIABLES: &[(&str, &str)] = &[
    ("CC", "The C compiler that links, with any arguments. The default is cc."),
    ("NO_COLOR", "Turns colour off, unless it is empty."),
    ("TMPDIR", "Where files are kept while linking, testing and serving an editor."),
];

/// Write the manual page to standard output
#[derive(Args)]
#[command(after_help = EXAMPLES, alias = "man")]
pub(crate) struct Manual {}

impl Manual {
    pub(crate) fn execute(self) -> Result<u8> {
        console::print(page()?)?;
        Ok(status::SUCCESS)
    }
}

/// One page for all commands, so that there is one file to install.
fn page() -> io::Result<Vec<u8>> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let mut page = Vec::new();
    let top = Man::new(cli.clone());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    top.render_options_section(&mut page)?;
    closing_text(&cli).to_writer(&mut page)?;
    for command in cli.get_subcommands() {
        command_section(command, &mut page)?;
    }
    table("EXIT STATUS", STATUSES).to_writer(&mut page)?;
    table("ENVIRONMENT", VARIABLES).to_writer(&mut page)?;
    Ok(page)
}

fn command_section(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let title = format!("STOPWATCH {}", command.get_name().to_uppercase());
    let about = command.get_about().map(ToString::to_string).unwrap_or_default();
    Roff::new().control("SH", [title.as_str()]).text([roman(about)]).to_writer(page)?;

    let (man, mut parts) = (Man::new(command.clone()), Vec::new());
    man.render_synopsis_section(&mut parts)?;
    man.render_options_section(&mut parts)?;
    page.extend(String::from_utf8_lossy(&parts).replace("\n.SH ", "\n.SS ").bytes());
    closing_text(command).to_writer(page)
}

/// The examples of `--help`, with their lines kept.
fn closing_text(command: &Command) -> Roff {
    let mut roff = Roff::new();
    roff.control("PP", []).control("nf", []);
    for line in command.get_after_help().map(ToString::to_string).unwrap_or_default().lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []);
    roff
}

fn table(title: &str, rows: &[(impl ToString, &str)]) -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", [title]);
    for (term, meaning) in rows {
        roff.control("TP", []).text([bold(term.to_string())]).text([roman(*meaning)]);
    }
    roff
}
