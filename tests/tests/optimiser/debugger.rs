//! What debuggers and profilers find in an executable.

use std::fs;
use std::process::Command;

use object::{Object, ObjectSymbol};
use stopwatch_tests::{Folder, capture, repository};
use stopwatch_verify::{Expectations, find_programs};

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

/// With a stack for each task, a program has to do just what it does without.
#[test]
fn programs_built_for_a_debugger_meet_their_expectations() {
    let cases = ["tasks", "functions"].map(|kind| repository().join("tests/cases").join(kind));
    let cases: Vec<_> = cases.iter().flat_map(|folder| find_programs(folder).unwrap()).collect();
    let mut with_tasks = 0;
    for (index, case) in cases.iter().enumerate() {
        let (folder, source) = (Folder::new(), fs::read(case).unwrap());
        let level = ["-O0", "-O1"][index % 2];
        folder.write("program.sw", &source);
        if !String::from_utf8_lossy(&source).contains("parallel") {
            continue;
        }
        let built = folder.stopwatch(&["build", "program.sw", "-g", level]);
        let expectations = Expectations::parse(&source).unwrap();
        let mut command = Command::new(folder.path().join("program"));
        command.arg("--show-time").args(expectations.setup().options());
        let outcome = if built.status() == Some(0) { capture(command, expectations.setup().stdin()) } else { built };
        assert_eq!(expectations.judge(&outcome), Ok(()), "{}", case.display());
        with_tasks += 1;
    }
    assert!(with_tasks > 10);
}

#[test]
fn a_crowd_of_tasks_outnumbers_the_stacks() {
    let racers = "race(1) ".repeat(400);
    let source = format!(
        "race(n) {{ parallel {{ sleep 9 sleep 8 return sleep n }} }} Main() {{ parallel {{ {racers} }} return race(7) }}"
    );
    let folder = Folder::new();
    assert_eq!(capture(Command::new(folder.build(source, &["-g"])), b"").status(), Some(7));
}

#[cfg(feature = "debugger")]
mod gdb {
    use super::*;

    const TASKS: &str = "nap(n) {
  sleep n
  return n
}
first() {
  parallel {
    nap(9)
    return nap(1)
  }
}
Main() {
  parallel {
    repeat {
      nap(0.3)
    }
    do {
      sleep 2
      nap(1)
      first()
      w = watch
      forsplits (w, 2) {
        nap(1)
        split w
      }
      out 65
      return 0
    }
  }
}";

    /// What gdb says at each level of optimisation. It is started far from the source.
    fn transcripts(source: &str, commands: &[&str]) -> [String; 2] {
        [&["-g"][..], &["-g", "-O0"]].map(|flags| {
            let folder = Folder::new();
            let mut gdb = Command::new("gdb");
            gdb.current_dir("/").args(["-nx", "-batch"]).env("DEBUGINFOD_URLS", "");
            gdb.args(commands.iter().flat_map(|command| ["-ex", command])).arg(folder.build(source, flags));
            crate::stdout(&capture(gdb, b""))
        })
    }

    /// The numbers of the lines at which it stopped.
    fn stops(transcript: &str) -> Vec<u32> {
        transcript.lines().filter_map(|line| line.split_once('\t')?.0.parse().ok()).collect()
    }

    #[test]
    fn it_stops_at_a_line_and_names_its_function_and_shows_the_source() {
        let commands = ["break program.sw:8", "break program.sw:15", "run", "bt 2", "continue", "bt 1"];
        for transcript in transcripts(PROGRAM, &commands) {
            let frames = transcript.lines().filter(|line| line.starts_with('#'));
            let frames: Vec<_> =
                frames.map(|frame| frame.rsplit(" in ").next().unwrap().trim_start_matches("#0  ")).collect();
            let expected = ["double () at program.sw:8", "Main () at program.sw:11", "Main () at program.sw:15"];
            assert_eq!(frames, expected, "{transcript}");
            assert!(transcript.contains("8\t  return stop w"), "{transcript}");
        }
    }

    #[test]
    fn next_stays_in_its_task_over_sleeps_calls_and_races() {
        for transcript in transcripts(TASKS, &[&["tbreak program.sw:17", "run"][..], &["next"; 10]].concat()) {
            assert_eq!(stops(&transcript), [17, 18, 19, 20, 21, 22, 23, 22, 23, 25, 26], "{transcript}");
        }
    }

    #[test]
    fn next_is_not_misled_by_another_task_in_the_same_function() {
        let commands = ["tbreak program.sw:18", "run", "step", "next", "bt 2"];
        for transcript in transcripts(TASKS, &commands) {
            assert_eq!(stops(&transcript), [18, 2, 3], "{transcript}");
            assert!(transcript.contains("Main () at program.sw:18"), "{transcript}");
        }
    }
}
