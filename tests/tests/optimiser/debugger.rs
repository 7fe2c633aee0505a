//! What debuggers and profilers find in an executable.

use std::fs;

use object::{Object, ObjectSymbol};
use stopwatch_tests::Folder;

const PROGRAM: &str = "double(n) {
  w = watch
  start w
  forsplits (w, 2) {
    sleep n
    split w
  }
  return stop w
}
Main() {
  x = double(33)
  parallel {
    do {
      sleep 1
      out x
    }
    out double(24)
  }
}";

#[test]
fn functions_always_have_symbols_and_only_g_adds_line_tables() {
    for flags in [&[][..], &["-O0"], &["-g"]] {
        let folder = Folder::new();
        let bytes = fs::read(folder.build(PROGRAM, flags)).unwrap();
        let file = object::File::parse(&*bytes).unwrap();
        for name in ["sw::Main", "sw::double"] {
            assert!(file.symbols().any(|symbol| symbol.name() == Ok(name)), "no {name} with {flags:?}");
        }
        assert_eq!(file.section_by_name(".debug_line").is_some(), flags == ["-g"]);
    }
}

#[cfg(feature = "debugger")]
#[test]
fn gdb_stops_at_a_line_and_names_its_function() {
    for flags in [&["-g"][..], &["-g", "-O0"]] {
        let folder = Folder::new();
        let mut gdb = std::process::Command::new("gdb");
        gdb.current_dir(folder.path()).args(["-nx", "-batch"]);
        for command in ["break program.sw:8", "break program.sw:15", "run", "bt 2", "continue", "bt 1"] {
            gdb.args(["-ex", command]);
        }
        gdb.arg(folder.build(PROGRAM, flags));
        let transcript = crate::stdout(&stopwatch_tests::capture(gdb, b""));
        let frames = transcript.lines().filter(|line| line.starts_with('#'));
        let frames: Vec<_> =
            frames.map(|frame| frame.rsplit(" in ").next().unwrap().trim_start_matches("#0  ")).collect();
        let expected = ["double () at program.sw:8", "Main () at program.sw:11", "Main () at program.sw:15"];
        assert_eq!(frames, expected, "{transcript}");
    }
}
