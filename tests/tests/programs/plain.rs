//! Holds a program's export to the program, as another implementation would run it.

use std::path::Path;

use libtest_mimic::{Completion, Failed};
use stopwatch_frontend::Program;
use stopwatch_frontend::source::Sources;
use stopwatch_interp::{End, Event, Observer, TaskId, run_on};
use stopwatch_rtlib::host::{Memory, Options};
use stopwatch_rtlib::time::Time;
use stopwatch_tests::{Engine, Folder, Input, Setup, runner};
use stopwatch_verify::Expectations;

/// An export steps through all of its arithmetic, so most large numbers are out of its reach.
const MOST_EVENTS: u32 = 2_000_000;

pub(crate) fn test(program: &Path) -> Result<Completion, Failed> {
    let expected = Expectations::read(program)?;
    let original = runner().run(Engine::Interpreter, program, expected.setup())?;
    if original.clock.is_none() && original.status() == Some(1) {
        return Ok(Completion::ignored_with("it is refused"));
    }
    let text = match runner().export(program) {
        Err(failure) if failure.to_string().contains("`use instant` has no plain form") => {
            return Ok(Completion::ignored_with("it is instant"));
        }
        text => text?,
    };
    if !is_small(&text, expected.setup()) {
        return Ok(Completion::ignored_with("it takes too many steps"));
    }
    let folder = Folder::new();
    let other = runner().with_flag("--strict").with_flag("--no-prelude");
    let plain = other.run(Engine::Interpreter, &folder.write("plain.sw", text), expected.setup())?;
    assert_eq!((plain.status(), plain.clock), (original.status(), original.clock), "{}", plain.stderr);
    assert_eq!(plain.output.escape_ascii().to_string(), original.output.escape_ascii().to_string());
    Ok(Completion::Completed)
}

fn is_small(text: &[u8], setup: &Setup) -> bool {
    let mut sources = Sources::new(false);
    sources.add("plain.sw", text);
    let system = match &setup.input {
        Input::Bytes(bytes) => Memory::new(&bytes[..]),
        Input::Keys(script) => Memory::default().with_file("/dev/stdin", &script[..]),
    };
    let options = setup.options();
    let options = Options::parse(&Vec::from_iter(options.iter().map(String::as_bytes)), false).expect("they are valid");
    let outcome = run_on(Box::new(system), &Program::analyse(sources), options, Some(&mut Counter(0)));
    outcome.expect("it starts").end != End::Stopped
}

struct Counter(u32);

impl Observer for Counter {
    fn observe(&mut self, _: Time, _: TaskId, _: Event) {
        self.0 += 1;
    }

    fn has_seen_enough(&self) -> bool {
        self.0 > MOST_EVENTS
    }
}
