//! Pictures of a run: a lane for each task and each watch, on one time axis.
//!
//! Promises: every run ends, at a stated number of events if need be, and whatever text the program holds or writes
//! stays text. It learns of the run only as an observer of the interpreter, and writes no files.

mod axis;
mod html;
mod model;
mod recorder;
mod scene;
mod svg;
mod text;
mod trace;

use std::num::NonZeroUsize;

use stopwatch_frontend::Program;
use stopwatch_rtlib::host::{Options, Stop, System};

pub use model::Timeline;
#[doc(hidden)]
pub use recorder::Recorder;

/// How much of a run to draw.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The run is stopped when it has more tasks, watches, bars and marks than this.
    pub max_events: NonZeroUsize,
    /// Whether to draw what happens inside prelude calls, instead of one bar for each.
    pub expand_prelude: bool,
    /// Whether to draw what boxes hold. They are not seen where the prelude is expanded or the program is literal.
    pub boxes: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { max_events: const { NonZeroUsize::new(10_000).unwrap() }, expand_prelude: false, boxes: false }
    }
}

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A picture that stands alone.
    Svg,
    /// A page with zoom and pan, and the source beside the picture.
    Html,
    /// The JSON that Perfetto opens.
    ChromeTrace,
}

impl<'p> Timeline<'p> {
    /// Runs a program on the interpreter, with the process's standard streams, and keeps what happens.
    #[cfg(unix)]
    pub fn record(program: &'p Program, options: Options, settings: Settings) -> Result<Self, Stop> {
        let mut recorder = Recorder::new(program, settings);
        let outcome = stopwatch_interp::observe(program, options, &mut recorder)?;
        Ok(recorder.finish(&outcome))
    }

    /// Like [`Timeline::record`], on any system, such as a [`Memory`](stopwatch_rtlib::host::Memory).
    pub fn record_on(
        system: Box<dyn System>,
        program: &'p Program,
        options: Options,
        settings: Settings,
    ) -> Result<Self, Stop> {
        let mut recorder = Recorder::new(program, settings);
        let outcome = stopwatch_interp::run_on(system, program, options, Some(&mut recorder))?;
        Ok(recorder.finish(&outcome))
    }

    /// The text of a file that shows the run.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Svg => svg::Picture::new(self).to_string(),
            Format::Html => html::Page(self).to_string(),
            Format::ChromeTrace => trace::render(self),
        }
    }
}
