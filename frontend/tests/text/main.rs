//! From text to names and warnings, through the public interface.

mod files;
mod limits;
mod names;
mod numbers;
mod recovery;
mod warnings;

use stopwatch_frontend::Program;
use stopwatch_frontend::source::Sources;

fn analyse(source: impl AsRef<[u8]>) -> Program {
    let mut sources = Sources::new(true);
    sources.add("test.sw", source.as_ref());
    Program::analyse(sources)
}

/// Each diagnostic as `code line:column`.
fn findings(source: impl AsRef<[u8]>) -> Vec<String> {
    let program = analyse(source);
    let findings = program.diagnostics().iter().map(|diagnostic| {
        let location = program.sources().location(diagnostic.primary.span);
        format!("{} {}:{}", diagnostic.code.as_str(), location.line, location.column)
    });
    findings.collect()
}

fn codes(source: impl AsRef<[u8]>) -> Vec<&'static str> {
    analyse(source).diagnostics().iter().map(|diagnostic| diagnostic.code.as_str()).collect()
}

#[track_caller]
fn assert_clean(source: &str) {
    assert_eq!(findings(source), [""; 0], "{}", &source[..source.floor_char_boundary(400)]);
}
