//! Another implementation of Stopwatch, given as a command line.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::str::FromStr;

use crate::runner::Setup;

const FILE: &str = "{}";
const OPTIONS: &str = "{options}";

/// A command with `{}` for the file, and perhaps `{options}` for `--keys` and `--max-time`.
///
/// It is split into words as a shell would before the file is put in, and no shell runs it, so nothing in a file's
/// name is special.
#[derive(Clone, Debug)]
pub struct Reference {
    words: Vec<String>,
}

impl FromStr for Reference {
    type Err = &'static str;

    fn from_str(command: &str) -> Result<Self, Self::Err> {
        let words = shlex::split(command).ok_or("a quote is not closed")?;
        if !words.iter().any(|word| word.contains(FILE)) {
            return Err("the command needs `{}` where the file's name goes");
        }
        Ok(Self { words })
    }
}

impl Reference {
    pub(crate) fn takes_options(&self) -> bool {
        self.words[1..].iter().any(|word| word == OPTIONS)
    }

    pub(crate) fn command(&self, program: &Path, setup: &Setup) -> Command {
        // A name that starts with a dash would be taken for an option.
        let dashed = program.as_os_str().as_encoded_bytes().starts_with(b"-");
        let program = Path::new(if dashed { "." } else { "" }).join(program);
        let fill = |word: &str| word.split(FILE).map(OsString::from).collect::<Vec<_>>().join(program.as_os_str());

        let mut command = Command::new(fill(&self.words[0]));
        for word in &self.words[1..] {
            if word == OPTIONS {
                command.args(setup.options());
            } else {
                command.arg(fill(word));
            }
        }
        command
    }
}
