//! The run options, on the command lines of the commands that run a program.
//!
//! The host both describes and interprets them, as it must in an executable. Clap only tells them from the other
//! arguments, and shows them in help, completions and the manual.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint, value_parser};
use stopwatch_rtlib::host::{Options, RUN_OPTIONS, RunOption, Stop};

pub(crate) struct RunOptions {
    arguments: Vec<OsString>,
}

impl RunOptions {
    /// The options as an executable takes them.
    pub(crate) fn arguments(&self) -> &[OsString] {
        &self.arguments
    }

    /// Each option that names a file, with that file.
    pub(crate) fn files(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        RUN_OPTIONS.iter().filter(|option| option.value == Some("FILE")).filter_map(|option| {
            let start = format!("{}=", option.name);
            let file = self.arguments.iter().find_map(|argument| argument.as_bytes().strip_prefix(start.as_bytes()))?;
            Some((option.name, Path::new(OsStr::from_bytes(file))))
        })
    }

    /// The options, if they make sense and would overwrite none of `sources`.
    pub(crate) fn checked(&self, sources: &[PathBuf]) -> Result<Options> {
        let arguments: Vec<_> = self.arguments.iter().map(|argument| argument.as_bytes()).collect();
        let options = match Options::parse(&arguments, false) {
            Ok(options) => options,
            Err(Stop::Invalid(reason)) => bail!(reason),
            Err(_) => bail!("the run options are not understood; see --help"),
        };
        if let Some(source) = sources.iter().find(|source| options.would_overwrite(source.as_os_str().as_bytes())) {
            bail!("`--record` would overwrite the source file `{}`; choose another name", source.display());
        }
        Ok(options)
    }
}

fn declare(option: &RunOption) -> Arg {
    let argument = Arg::new(option.name).long(option.name.trim_start_matches('-')).overrides_with(option.name);
    let argument = argument.help(option.help).help_heading("Run options");
    let Some(value) = option.value else { return argument.action(ArgAction::SetTrue) };
    let hint = if value == "FILE" { ValueHint::FilePath } else { ValueHint::Other };
    argument.value_name(value).value_hint(hint).value_parser(value_parser!(OsString)).allow_negative_numbers(true)
}

/// The option as one argument, if it was given.
fn given(option: &RunOption, matches: &ArgMatches) -> Option<OsString> {
    let mut argument = OsString::from(option.name);
    if option.value.is_none() {
        return matches.get_flag(option.name).then_some(argument);
    }
    argument.push("=");
    argument.push(matches.get_one::<OsString>(option.name)?);
    Some(argument)
}

impl Args for RunOptions {
    fn augment_args(command: Command) -> Command {
        command.args(RUN_OPTIONS.iter().map(declare))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for RunOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self { arguments: RUN_OPTIONS.iter().filter_map(|option| given(option, matches)).collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_option_is_passed_on() {
        let line = "run --show-time --record r --keys=-k --max-time -1 --speed 2 --clock real";
        let matches = RunOptions::augment_args(Command::new("run")).get_matches_from(line.split(' '));
        assert_eq!(
            RunOptions::from_arg_matches(&matches).unwrap().arguments(),
            ["--clock=real", "--speed=2", "--max-time=-1", "--keys=-k", "--record=r", "--show-time"]
        );
    }
}
