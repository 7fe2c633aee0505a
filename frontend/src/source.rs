//! The texts of a program, and places in them.

use cranelift_entity::entity_impl;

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
    /// Whether this is the prelude's text rather than the user's.
    pub fn in_prelude(self) -> bool {
        self.file == FileId::PRELUDE
    }
}
