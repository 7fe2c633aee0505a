//! A diagnostic for people, with its source lines.
//!
//! The renderer is given only the clipped lines that are marked, so neither the size of a file nor the length
//! of a line affects the cost or the size of a message.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use stopwatch_frontend::diagnostic::{Diagnostic, Label, Severity};
use stopwatch_frontend::source::{Sources, Span, Window};

/// Wider than any clipped line, so that the renderer clips no more.
const WIDTH: usize = 1000;
/// Marked lines that are this near are shown in one piece, with the lines between them.
const NEAR_LINES: u32 = 3;

/// The text has colours, which the console strips where they are not wanted.
pub(super) fn render(sources: &Sources, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let primary = diagnostic.primary.span;
    let mut marks: Vec<_> = diagnostic.related.iter().map(|label| (AnnotationKind::Context, label)).collect();
    marks.push((AnnotationKind::Primary, &diagnostic.primary));
    marks.sort_by_key(|(_, label)| (label.span.file != primary.file, label.span));

    let mut group = Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.as_str()));
    for in_file in marks.chunk_by(|(_, a), (_, b)| a.span.file == b.span.file) {
        let first = in_file[0].1.span;
        group = group.element(origin(sources, if first.file == primary.file { primary } else { first }));
        let mut pieces: Vec<Piece> = Vec::new();
        for &(kind, label) in in_file {
            let extended = pieces.pop_if(|piece| piece.reach(sources, label.span));
            pieces.push(extended.unwrap_or_else(|| Piece::new(sources, label.span)).marked(kind, label));
        }
        group = group.elements(pieces.into_iter().map(Piece::into_snippet));
    }
    let help = (!diagnostic.help.is_empty()).then(|| Level::HELP.message(&diagnostic.help));
    let rendered = Renderer::styled().term_width(WIDTH).render(&[group.elements(help)]);
    // The renderer would count columns in the clipped text, so the pieces have no path, and it heads each with `:::`.
    let is_empty_heading = |line: &&str| anstream::adapter::strip_str(line).to_string().trim() == ":::";
    rendered.lines().filter(|line| !is_empty_heading(line)).collect::<Vec<_>>().join("\n")
}

fn origin(sources: &Sources, span: Span) -> Origin<'_> {
    let location = sources.location(span);
    Origin::path(sources.name(span.file)).line(location.line as usize).char_column(location.column as usize)
}

/// Consecutive lines of one file, and the marks on them.
struct Piece<'a> {
    first_line: u32,
    last_line: u32,
    /// The lines before the last one.
    text: String,
    last: Window,
    marks: Vec<Annotation<'a>>,
}

impl<'a> Piece<'a> {
    fn new(sources: &Sources, span: Span) -> Self {
        let line = sources.location(span).line;
        Self { first_line: line, last_line: line, text: String::new(), last: sources.window(span), marks: Vec::new() }
    }

    /// Grows until its last line shows the start of a span, if that is near enough.
    fn reach(&mut self, sources: &Sources, span: Span) -> bool {
        let line = sources.location(span).line;
        if line > self.last_line + NEAR_LINES {
            return false;
        }
        while self.last_line < line {
            self.last_line += 1;
            let next = sources.line(span.file, self.last_line).filter(|_| self.last_line < line).unwrap_or(span);
            self.text += &std::mem::replace(&mut self.last, sources.window(next)).text;
            self.text.push('\n');
        }
        self.last.shown.contains(span.before())
    }

    fn marked(mut self, kind: AnnotationKind, label: &'a Label) -> Self {
        let range = self.last.range_of(label.span);
        let mark = kind.span(self.text.len() + range.start..self.text.len() + range.end);
        self.marks.push(mark.label(Some(label.message.as_str()).filter(|message| !message.is_empty())));
        self
    }

    fn into_snippet(self) -> Snippet<'a, Annotation<'a>> {
        let text = self.text + &self.last.text + "\n";
        Snippet::source(text).line_start(self.first_line as usize).fold(false).annotations(self.marks)
    }
}
