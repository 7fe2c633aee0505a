//! Key scripts and expectations that users may have stored. The first release gave these results, so never edit them.

use std::fs;

use stopwatch_tests::{Engine, capture, repository, runner, stopwatch};

#[test]
fn its_expectations_are_still_met() {
    for name in ["every-comment.sw", "fault-on-a-line.sw", "refusal.sw"] {
        assert_eq!(runner().test(&repository().join("tests/first-release").join(name), &Engine::ALL), Ok(()), "{name}");
    }
}

#[test]
fn its_key_scripts_still_replay() {
    let folder = repository().join("tests/first-release/scripts");
    for name in ["by-hand", "recorded", "utf-16"] {
        let expected = fs::read_to_string(folder.join(format!("{name}.out"))).unwrap();
        for engine in Engine::ALL {
            let mut command = stopwatch();
            command.current_dir(&folder).args(engine.arguments());
            command.args(["race.sw", "--max-time", "6", "--show-time", "--keys", &format!("{name}.keys")]);
            let ran = capture(command, b"");
            let found = format!("{}elapsed: {} s\n", crate::stdout(&ran), ran.clock.expect(&ran.stderr));
            assert_eq!(found, expected, "{name} on {engine}");
        }
    }
}
