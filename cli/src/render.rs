//! Writes diagnostics to standard error, for people or for tools.

use clap::ValueEnum;
use stopwatch_frontend::Program;
use stopwatch_frontend::diagnostic::Severity;

use crate::console;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum MessageFormat {
    /// With the source line and carets
    Human,
    /// One JSON object a line
    Json,
}

pub(crate) fn report(program: &Program, format: MessageFormat) {
    let sources = program.sources();
    for diagnostic in program.diagnostics() {
        let (severity, style) = match diagnostic.severity {
            Severity::Error => ("error", console::BAD),
            Severity::Warning => ("warning", console::DOUBTFUL),
        };
        let (code, span) = (diagnostic.code.as_str(), diagnostic.primary.span);
        match format {
            MessageFormat::Human => console::tell(format_args!(
                "{style}{severity}[{code}]{style:#}: {}\n{}help: {}\n",
                diagnostic.message,
                sources.excerpt(span),
                diagnostic.help
            )),
            MessageFormat::Json => console::tell(serde_json::json!({
                "severity": severity,
                "code": code,
                "message": diagnostic.message,
                "file": sources.name(span.file),
                "line": sources.location(span).line,
                "column": sources.location(span).column,
                "help": diagnostic.help,
            })),
        }
    }
}
