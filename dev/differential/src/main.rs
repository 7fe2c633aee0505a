//! Makes random programs from seeds, and holds the compiled engines against the interpreter.
//!
//! Promises: a seed always gives the same program; a failure is printed as a small test file; and a batch of all kinds
//! fails if some pass changed none of its programs. It must not know how any engine works.

mod batch;
mod case;
mod engines;
mod generate;
mod link;
mod shrink;
mod tally;

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

/// Runs random programs on the interpreter, at -O0, and optimised both timed and untimed, and compares all that they do
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(flatten)]
    batch: batch::Batch,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Print the program for a seed
    Show {
        seed: u64,
        /// A program of this sort [default: the seed chooses]
        #[arg(long)]
        kind: Option<generate::Kind>,
    },
    #[command(hide = true)]
    Interpret {
        #[arg(long)]
        with_prelude: bool,
        #[arg(long)]
        literal: bool,
        file: PathBuf,
        options: Vec<String>,
    },
}

fn main() -> Result<ExitCode> {
    let Arguments { batch, command } = Arguments::parse();
    match command {
        Some(Command::Show { seed, kind }) => {
            print!("{}", generate::generate(seed, kind).test_file(None));
            Ok(ExitCode::SUCCESS)
        }
        Some(Command::Interpret { with_prelude, literal, file, options }) => {
            let program = engines::analyse(&fs::read(file)?, with_prelude);
            engines::interpret(&if literal { program.into_literal() } else { program }, &options).map(ExitCode::from)
        }
        None => {
            let tally = batch.run()?;
            eprint!("{tally}");
            let complaints = tally.complaints(batch.kind.is_none());
            for complaint in &complaints {
                eprintln!("error: {complaint}");
            }
            Ok(ExitCode::from(u8::from(!complaints.is_empty())))
        }
    }
}
