//! What kind of file an executable is.

use std::fs;
use std::process::Command;

use object::read::elf::{Dyn, ElfFile64, FileHeader, ProgramHeader};
use object::{Endianness, elf};
use stopwatch_tests::{Folder, capture};

use crate::{HELLO, assert_prints};

/// Builds with `flags`, checks what holds for every executable, and gives its size and the libraries that it needs.
fn examine(flags: &[&str]) -> (usize, Vec<String>) {
    let folder = Folder::new();
    let path = folder.build(HELLO, flags);
    let mut alone = Command::new(&path);
    alone.env_clear();
    assert_prints(&capture(alone, b""), 0, &["hi"]);

    let bytes = fs::read(path).unwrap();
    let file = ElfFile64::<Endianness>::parse(&*bytes).unwrap();
    let endian = file.endian();
    assert_eq!(file.elf_header().e_type(endian), elf::ET_DYN, "it is position-independent");

    let segments = file.elf_program_headers();
    assert!(segments.iter().any(|segment| segment.p_type(endian) == elf::PT_GNU_STACK), "its stack is described");
    let writable_code = elf::PF_W | elf::PF_X;
    assert!(segments.iter().all(|segment| segment.p_flags(endian) & writable_code != writable_code));

    let sections = file.elf_section_table();
    let (entries, names) = sections.dynamic(endian, &*bytes).unwrap().unwrap();
    let names = sections.strings(endian, &*bytes, names).unwrap();
    let tagged = |tag| entries.iter().filter(move |entry| entry.tag(endian) == tag);
    assert_eq!(tagged(elf::DT_TEXTREL).count(), 0, "its code needs no relocation");
    let name = |entry: &elf::Dyn64<_>| String::from_utf8_lossy(entry.string(endian, names).unwrap()).into_owned();
    (bytes.len(), tagged(elf::DT_NEEDED).map(name).collect())
}

#[test]
fn it_is_small_and_needs_only_libc() {
    // With -g, the line tables of Rust's own libraries stay in too.
    for (flags, limit) in [(&[][..], 150_000), (&["-O0"], 150_000), (&["-g"], 200_000)] {
        let (size, libraries) = examine(flags);
        assert!(size < limit, "{size} bytes with {flags:?}");
        assert!(libraries.len() == 1 && libraries[0].starts_with("libc."), "{libraries:?}");
    }
}

#[test]
fn a_static_one_needs_nothing() {
    assert_eq!(examine(&["--static"]).1, [""; 0]);
}

#[test]
fn the_unused_prelude_costs_nothing() {
    assert_eq!(examine(&[]).0, examine(&["--no-prelude"]).0);
}

#[test]
fn it_explains_its_options() {
    let folder = Folder::new();
    let mut help = Command::new(folder.build(HELLO, &[]));
    help.arg("--help");
    assert_prints(&capture(help, b""), 0, &["--max-time", "--keys", "--show-time"]);
}
