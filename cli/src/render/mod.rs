//! Writes diagnostics to standard error, for people or for tools.

mod human;
mod json;

use clap::ValueEnum;
use stopwatch_frontend::Program;
use stopwatch_frontend::diagnostic::{Diagnostic, MAX_DIAGNOSTICS, Severity};
use stopwatch_frontend::source::Sources;

use crate::console;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum MessageFormat {
    /// With the source line and carets
    Human,
    /// One JSON object a line
    Json,
}

pub(crate) fn report(program: &Program, format: MessageFormat) {
    report_all(program.sources(), program.diagnostics(), format);
}

pub(crate) fn report_all(sources: &Sources, diagnostics: &[Diagnostic], format: MessageFormat) {
    for diagnostic in diagnostics {
        match format {
            MessageFormat::Human => console::tell(format_args!("{}\n", human::render(sources, diagnostic))),
            MessageFormat::Json => console::tell(json::render(sources, diagnostic)),
        }
    }
    for (severity, name) in [(Severity::Error, "errors"), (Severity::Warning, "warnings")] {
        let count = diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count();
        if count >= MAX_DIAGNOSTICS && format == MessageFormat::Human {
            console::tell(format_args!("note: only the first {count} {name} are shown"));
        }
    }
}
