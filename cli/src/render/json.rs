//! A diagnostic as one JSON object. `docs/errors.md` describes the fields.

use serde_json::{Value, json};
use stopwatch_frontend::diagnostic::{Diagnostic, Severity};
use stopwatch_frontend::source::{Sources, Span};

pub(super) fn render(sources: &Sources, diagnostic: &Diagnostic) -> Value {
    let related = diagnostic.related.iter().map(|label| placed(sources, label.span, json!({ "label": label.message })));
    let fix = diagnostic.fix.as_ref().map(|fix| placed(sources, fix.span, json!({ "replacement": fix.replacement })));
    let fields = json!({
        "severity": match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        },
        "code": diagnostic.code.as_str(),
        "message": diagnostic.message,
        "label": diagnostic.primary.message,
        "related": related.collect::<Value>(),
        "help": diagnostic.help,
        "fix": fix,
    });
    placed(sources, diagnostic.primary.span, fields)
}

fn placed(sources: &Sources, span: Span, mut object: Value) -> Value {
    let (start, end) = (sources.location(span), sources.location(span.after()));
    object["file"] = sources.name(span.file).into();
    object["line"] = start.line.into();
    object["column"] = start.column.into();
    object["end_line"] = end.line.into();
    object["end_column"] = end.column.into();
    object
}
