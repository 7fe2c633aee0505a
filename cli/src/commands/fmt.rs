//! `stopwatch fmt`

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};
use similar::TextDiff;
use stopwatch_frontend::source::{MAX_SOURCE_BYTES, Sources, decode};
use stopwatch_rtlib::status;

use crate::output::{self, FileKind};
use crate::render::{self, MessageFormat};
use crate::{console, files, paths, streams};

const EXAMPLES: &str = "\
Examples:
  stopwatch fmt game.sw examples   Format a file, and each .sw file in a folder
  stopwatch fmt --check .          Show what would change
  stopwatch fmt - < game.sw        Format standard input to standard output";

/// Lay out source files in the one style
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Fmt {
    /// Files, folders of .sw files, or - for standard input
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// Change nothing; show the differences, and give status 1 if there are any
    #[arg(long)]
    check: bool,

    /// Refuse the extensions: texts, characters, `use` of a file and `use instant`
    #[arg(long)]
    strict: bool,
}

impl Fmt {
    pub(crate) fn execute(self) -> Result<u8> {
        let (dashes, paths): (Vec<_>, Vec<_>) = self.paths.iter().cloned().partition(|path| path == Path::new("-"));
        let files = files::expand(&paths)?;
        ensure!(!files.is_empty() || !dashes.is_empty(), "there is no .sw file to format");
        let mut worst = if dashes.is_empty() { status::SUCCESS } else { self.standard_input()? };
        for file in &files {
            worst = worst.max(match self.file(file) {
                Err(error) if !error.is::<console::ClosedPipe>() => {
                    console::error(format_args!("{error:#}"));
                    status::TROUBLE
                }
                result => result?,
            });
        }
        Ok(worst)
    }

    fn standard_input(&self) -> Result<u8> {
        let source =
            files::read_at_most(streams::stdin(), files::SOURCE_LIMIT).context("cannot read standard input")?;
        self.format("<stdin>", &source, |formatted| console::print(formatted))
    }

    fn file(&self, path: &Path) -> Result<u8> {
        let source = files::read_source(path)?;
        self.format(&path.to_string_lossy(), &source, |formatted| {
            if paths::is_stream(path) {
                console::print(formatted)
            } else if formatted == source {
                Ok(())
            } else {
                output::write(path, formatted, FileKind::Data)
            }
        })
    }

    fn format(&self, name: &str, source: &[u8], deliver: impl FnOnce(&[u8]) -> Result<()>) -> Result<u8> {
        let mut sources = Sources::new(false);
        if self.strict {
            sources.refuse_extensions();
        }
        let file = sources.add(name, source);
        match stopwatch_fmt::format(&sources, file) {
            Err(errors) => render::report_all(&sources, &errors, MessageFormat::Human),
            Ok(formatted) if self.check && formatted != source => show_changes(name, sources.text(file), &formatted)?,
            Ok(_) if self.check => return Ok(status::SUCCESS),
            Ok(formatted) => {
                let is_too_large = formatted.len() > MAX_SOURCE_BYTES;
                ensure!(
                    !is_too_large,
                    "`{name}` is left as it is: laid out, it would be over the limit on source size"
                );
                return deliver(&formatted).map(|()| status::SUCCESS);
            }
        }
        Ok(status::FAILURE)
    }
}

fn show_changes(name: &str, old: &str, formatted: &[u8]) -> Result<()> {
    const LONGEST_SEARCH: Duration = Duration::from_secs(1);
    let new = decode(formatted).text;
    if old.replace("\r\n", "\n").replace('\r', "\n") == new {
        return console::print_line(format_args!(
            "{name} would be saved as UTF-8 with LF line ends and no byte-order mark"
        ));
    }
    let changes = TextDiff::configure().timeout(LONGEST_SEARCH).diff_lines(old, &new);
    console::print_line(changes.unified_diff().header(name, &format!("{name} (formatted)")).to_string().trim_end())
}
