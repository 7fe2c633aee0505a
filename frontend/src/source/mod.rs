//! The texts of a program, and places in them.

mod decode;
mod excerpt;
mod lines;
mod uses;

use cranelift_entity::{PrimaryMap, entity_impl};

pub use decode::{Decoded, Encoding, decode};
pub use excerpt::Window;
use lines::Lines;
use uses::Links;
#[doc(hidden)]
pub use uses::Unusable;

use crate::prelude::PRELUDE;

/// The most bytes that the files of one program may hold together.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// The files of one program: the prelude, then the user's.
#[derive(Clone, Debug)]
pub struct Sources {
    files: PrimaryMap<FileId, SourceFile>,
    user_bytes: usize,
    oversized: Option<FileId>,
    links: Links,
    is_strict: bool,
}

#[derive(Clone, Debug)]
struct SourceFile {
    name: String,
    decoded: Decoded,
    lines: Lines,
}

/// A place as people count it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// The line, from 1.
    pub line: u32,
    /// The character in that line, from 1.
    pub column: u32,
}

impl Sources {
    /// A program with none of the user's files yet.
    pub fn new(with_prelude: bool) -> Self {
        let mut sources = Self {
            files: PrimaryMap::new(),
            user_bytes: 0,
            oversized: None,
            links: Links::default(),
            is_strict: false,
        };
        sources.push("<prelude>", if with_prelude { PRELUDE.as_bytes() } else { &[] });
        sources
    }

    /// Adds a file as it was saved. Whatever is wrong with its encoding or size is reported by the analysis.
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> FileId {
        self.user_bytes = self.user_bytes.saturating_add(bytes.len());
        if self.user_bytes <= MAX_SOURCE_BYTES {
            return self.push(name, bytes);
        }
        let file = self.push(name, &[]);
        self.oversized.get_or_insert(file);
        file
    }

    /// Makes every extension of plain Stopwatch a syntax error.
    #[doc(hidden)]
    pub fn refuse_extensions(&mut self) {
        self.is_strict = true;
    }

    /// The same files with other texts, whose `use` lines must be as before.
    #[doc(hidden)]
    pub fn rewritten(&self, rewrite: impl Fn(FileId) -> String) -> Self {
        let empty = Self::new(!self.text(FileId::PRELUDE).is_empty());
        let mut sources = Self { links: self.links.clone(), is_strict: self.is_strict, ..empty };
        for file in self.files().skip(1) {
            sources.add(self.name(file), rewrite(file).as_bytes());
        }
        sources
    }

    /// Every file in the order of adding, the prelude first.
    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        self.files.keys()
    }

    /// The name that the file was added under.
    pub fn name(&self, file: FileId) -> &str {
        &self.files[file].name
    }

    /// The file's text, without its byte-order mark.
    pub fn text(&self, file: FileId) -> &str {
        &self.files[file].decoded.text
    }

    /// The text of a span.
    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.file)[span.range()]
    }

    /// The file's text, and how it was saved.
    pub fn decoded(&self, file: FileId) -> &Decoded {
        &self.files[file].decoded
    }

    /// Where a span starts. The cost does not grow with the length of the line.
    pub fn location(&self, span: Span) -> Location {
        self.files[span.file].lines.location(self.text(span.file), span.start)
    }

    /// A line, counted from 1, without its line end.
    pub fn line(&self, file: FileId, line: u32) -> Option<Span> {
        let (start, end) = self.files[file].lines.bounds(self.text(file), line)?;
        Some(Span { file, start, end })
    }

    /// The line in which a span starts, without its line end.
    pub fn line_of(&self, span: Span) -> Span {
        self.line(span.file, self.files[span.file].lines.number(span.start)).unwrap_or(span)
    }

    /// The file that took the program over [`MAX_SOURCE_BYTES`]. Its text is not kept.
    pub(crate) fn oversized(&self) -> Option<FileId> {
        self.oversized
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.is_strict
    }

    fn push(&mut self, name: &str, bytes: &[u8]) -> FileId {
        let decoded = decode(bytes);
        let lines = Lines::new(&decoded.text);
        self.files.push(SourceFile { name: name.to_owned(), decoded, lines })
    }
}

/// One source file of a program.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);
entity_impl!(FileId, "file");

impl FileId {
    /// The prelude, which is always the first file, and empty when it is left out.
    pub const PRELUDE: Self = Self(0);
}

/// A range of bytes in one file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The file.
    pub file: FileId,
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Span {
    /// The bytes, as an index into the file's text.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end.max(self.end), ..self }
    }

    /// The empty span just before this one.
    pub fn before(self) -> Self {
        Self { end: self.start, ..self }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    /// Whether all of another span lies in this one.
    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    /// Whether this is the prelude's text rather than the user's.
    pub fn in_prelude(self) -> bool {
        self.file == FileId::PRELUDE
    }
}

/// Whether the prelude has a public definition of a name, be it in the program or left out.
pub(crate) fn prelude_offers(name: &str) -> bool {
    let defines =
        |line: &str| line.strip_prefix(name).is_some_and(|rest| rest.starts_with('(') || rest.starts_with(" ="));
    !name.starts_with('_') && PRELUDE.lines().any(defines)
}
