//! A run from a string to a string, with no process around it.

use stopwatch_frontend::Program;
use stopwatch_frontend::source::Sources;
use stopwatch_rtlib::host::{Memory, Options};
use stopwatch_timeline::{Format, Settings, Timeline};

fn program(text: &str) -> Program {
    let mut sources = Sources::new(false);
    sources.add("memory.sw", text.as_bytes());
    Program::analyse(sources)
}

#[test]
fn the_interpreter_gives_the_output_the_report_and_the_status() {
    let (program, memory) = (program("Main() { out wait in sleep 2.5 repeat {} }"), Memory::new("é"));
    let outcome = stopwatch_interp::run_on(Box::new(memory.clone()), &program, Options::default(), None).unwrap();
    assert_eq!((outcome.status, outcome.time.to_string(), memory.output()), (70, "2.5".into(), "é".into()));
    assert!(memory.reports().starts_with("error[deadlock]"), "{}", memory.reports());
}

#[test]
fn the_timeline_draws_the_run() {
    let (program, memory) = (program("Main() { sleep 2.5 out wait in }"), Memory::new("é"));
    let timeline = Timeline::record_on(Box::new(memory.clone()), &program, Options::default(), Settings::default());
    assert!(timeline.unwrap().render(Format::Svg).contains("sleep 2.5"));
    assert_eq!(memory.output(), "é");
}
