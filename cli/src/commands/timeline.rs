//! `stopwatch timeline`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Args, ValueHint};
use stopwatch_rtlib::status;
use stopwatch_timeline::{Format, Settings};

use crate::load::ProgramArgs;
use crate::output::{self, FileKind};
use crate::run_options::RunOptions;
use crate::{console, paths, streams};

const EXAMPLES: &str = "\
Examples:
  stopwatch timeline divide.sw -o divide.svg
  stopwatch timeline game.sw -o game.html --keys moves.txt --max-time 10
  stopwatch timeline divide.sw -o trace.json --expand-prelude";

/// Run a program on the interpreter, and draw its tasks, watches, output and keys on a time axis
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Timeline {
    #[command(flatten)]
    program: ProgramArgs,

    /// The picture to write: .svg, .html with zoom and the source, or .json for Perfetto
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    /// Stop the run once the picture holds this many events
    #[arg(long, value_name = "N", default_value_t = Settings::default().max_events)]
    max_events: NonZeroUsize,

    /// Draw what happens inside prelude calls, instead of one bar for each
    #[arg(long)]
    expand_prelude: bool,

    /// Draw the values of boxes and array elements as they change
    #[arg(long, conflicts_with_all = ["expand_prelude", "literal"])]
    boxes: bool,

    #[command(flatten)]
    options: RunOptions,
}

impl Timeline {
    pub(crate) fn execute(self) -> Result<u8> {
        let format = format_of(&self.output)?;
        self.check_output()?;
        self.options.checked(&self.program.files)?;
        let Some((program, sources)) = self.program.load()? else { return Ok(status::FAILURE) };
        output::check(&self.output, &sources)?;
        let options = self.options.checked(&sources)?;

        let mut settings = Settings::default();
        settings.max_events = self.max_events;
        settings.expand_prelude = self.expand_prelude;
        settings.boxes = self.boxes;
        let timeline = match stopwatch_timeline::Timeline::record(&program, options, settings) {
            Ok(timeline) => timeline,
            Err(stop) => return Ok(stop.report()),
        };
        output::write(&self.output, timeline.render(format).as_bytes(), FileKind::Data)?;
        if timeline.is_cut_short() {
            console::tell(format_args!("note: {}", timeline.summary()));
        }
        // The program's own ending is in the picture, and is no failure to draw it.
        Ok(status::SUCCESS)
    }

    fn check_output(&self) -> Result<()> {
        output::check(&self.output, &self.program.files)?;
        output::check_against(&self.output, &streams::stdin(), "standard input")?;
        match self.options.files().find(|(_, file)| paths::same_file(file, &self.output)) {
            Some((option, _)) => output::refuse(&self.output, &format!("it would overwrite the file of `{option}`")),
            None => Ok(()),
        }
    }
}

fn format_of(output: &Path) -> Result<Format> {
    Ok(match output.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("svg") => Format::Svg,
        Some("html" | "htm") => Format::Html,
        Some("json") => Format::ChromeTrace,
        _ => bail!("cannot tell the format of `{}`: end its name with .svg, .html or .json", output.display()),
    })
}
