//! Another implementation of Stopwatch, given as a command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;

use crate::runner::Setup;

const FILE: &str = "{}";
const PLAIN: &str = "{plain}";
const OPTIONS: &str = "{options}";

/// A command with `{}` for the file or `{plain}` for its export as plain Stopwatch, and perhaps `{options}` for
/// `--keys` and `--max-time`.
///
/// It is split into words as a shell would before the file is put in, and no shell runs it, so nothing in a file's
/// name is special.
#[derive(Clone, Debug)]
pub struct Reference {
    words: Vec<String>,
    plain: Option<PathBuf>,
}

impl FromStr for Reference {
    type Err = &'static str;

    fn from_str(command: &str) -> Result<Self, Self::Err> {
        let words = shlex::split(command).ok_or("a quote is not closed")?;
        if !words.iter().any(|word| word.contains(FILE) || word.contains(PLAIN)) {
            return Err("the command needs `{}` or `{plain}` where the file's name goes");
        }
        Ok(Self { words, plain: None })
    }
}

impl Reference {
    /// Whether it has a `{plain}` for which it has not been given a file.
    pub fn needs_plain_file(&self) -> bool {
        self.plain.is_none() && self.words.iter().any(|word| word.contains(PLAIN))
    }

    /// The same command, where `{plain}` stands for this file. [`Runner::export`](crate::Runner::export) makes its text.
    #[must_use]
    pub fn with_plain_file(&self, file: &Path) -> Self {
        Self { words: self.words.clone(), plain: Some(file.to_owned()) }
    }

    pub(crate) fn takes_options(&self) -> bool {
        self.words[1..].iter().any(|word| word == OPTIONS)
    }

    pub(crate) fn command(&self, program: &Path, setup: &Setup) -> Command {
        // A name that starts with a dash would be taken for an option.
        let dashed = program.as_os_str().as_encoded_bytes().starts_with(b"-");
        let program = Path::new(if dashed { "." } else { "" }).join(program);
        let plain = self.plain.as_deref().unwrap_or(Path::new(PLAIN));
        let fill_file = |part: &str| part.split(FILE).map(OsString::from).collect::<Vec<_>>().join(program.as_os_str());
        let fill = |word: &str| word.split(PLAIN).map(fill_file).collect::<Vec<_>>().join(plain.as_os_str());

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
