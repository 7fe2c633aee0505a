//! One run of a program, in slices, with the worker's word between them.

use std::cell::RefCell;
use std::mem;
use std::rc::Rc;

use serde::Deserialize;
use serde_json::{Value, json};
use stopwatch_frontend::Program;
use stopwatch_frontend::diagnostic::{Diagnostic, Severity};
use stopwatch_frontend::source::{Sources, Unusable};
use stopwatch_interp::{End, Outcome, Pause, Stepper};
use stopwatch_rtlib::host::{END_OF_INPUT, Host, Options, Stop};
use stopwatch_rtlib::status;
use stopwatch_rtlib::time::Time;
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};

use crate::browser::{Browser, Streams};
use crate::witness::Witness;

/// A few milliseconds' worth.
const STEPS_PER_SLICE: u32 = 50_000;

#[wasm_bindgen(typescript_custom_section)]
const DRIVER: &str = "export interface Driver { write(text: string): void; pause(pause: string): Promise<string> }";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Driver")]
    pub type Driver;

    #[wasm_bindgen(method)]
    fn write(this: &Driver, text: &str);

    /// Takes a `Pause`, and gives a `Wake` when it is time to go on.
    #[wasm_bindgen(method)]
    async fn pause(this: &Driver, pause: &str) -> JsValue;
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Setup {
    keys: Keys,
    input: String,
    clock: Clock,
    max_time: String,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Keys {
    Text,
    Script,
    Live,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Clock {
    Virtual,
    Real,
}

#[derive(Deserialize)]
struct Wake {
    time: String,
    keys: Vec<u32>,
    stop: bool,
}

/// Takes a source file's bytes and a `Setup`, and gives an `Outcome`.
#[wasm_bindgen]
pub async fn run(source: Vec<u8>, setup: String, driver: Driver) -> Result<String, JsError> {
    let setup: Setup = serde_json::from_str(&setup)?;
    let mut sources = Sources::new(true);
    sources.add("program.sw", &source);
    sources.follow_uses(|_, _, _| Err(Unusable::NoFiles("the playground")));
    let program = Program::analyse(sources);

    let streams = Rc::default();
    let host = match open_host(&setup, &streams) {
        Ok(host) => host,
        Err(Stop::Invalid(reason)) => return Ok(not_run(status::TROUBLE, &format!("error: {reason}"))),
        Err(_) => return Err(JsError::new("the run options ask for help")),
    };
    let mut witness = Witness::new(&program);
    let Some(stepper) = Stepper::new(&program, host, setup.clock == Clock::Real, &mut witness) else {
        return Ok(not_run(status::FAILURE, &refusal(&program)));
    };
    let outcome = drive(stepper, &streams, &driver).await?;

    let written = witness.written.iter().map(|(time, units)| json!([time.0.to_string(), units]));
    let result = json!({
        "end": name_of(&outcome.end),
        "status": outcome.status,
        "time": outcome.time.0.to_string(),
        "report": streams.borrow().report,
        "written": Value::from_iter(written),
        "scene": witness.recorder.finish(&outcome).scene(),
    });
    Ok(result.to_string())
}

fn open_host(setup: &Setup, streams: &Rc<RefCell<Streams>>) -> Result<Host, Stop> {
    let max_time = format!("--max-time={}", setup.max_time);
    let mut arguments = Vec::from_iter((!setup.max_time.is_empty()).then_some(max_time.as_bytes()));
    match setup.keys {
        Keys::Text => streams.borrow_mut().input = setup.input.clone().into(),
        Keys::Live => streams.borrow_mut().is_live = true,
        Keys::Script => {
            streams.borrow_mut().script = setup.input.clone().into();
            arguments.push(b"--keys=input");
        }
    }
    Host::on(Box::new(Browser(Rc::clone(streams))), Options::parse(&arguments, false).map_err(in_the_pages_words)?)
}

/// The page has a field where the command line has an option.
fn in_the_pages_words(stop: Stop) -> Stop {
    match stop {
        Stop::Invalid(reason) => Stop::Invalid(reason.replacen("`--max-time`", "Limit", 1)),
        other => other,
    }
}

async fn drive(mut stepper: Stepper<'_, '_>, streams: &RefCell<Streams>, driver: &Driver) -> Result<Outcome, JsError> {
    loop {
        let pause = stepper.run(STEPS_PER_SLICE);
        let output = mem::take(&mut streams.borrow_mut().output);
        if !output.is_empty() {
            driver.write(&String::from_utf8_lossy(&output));
        }
        let wait = match pause {
            Pause::Ended(outcome) => return Ok(outcome),
            Pause::Busy => None,
            Pause::Waiting { until, wants_key } => {
                Some(json!({"deadline": until.map(|time| time.0.to_string()), "wantsKey": wants_key}))
            }
        };
        let pause = json!({"now": stepper.now().0.to_string(), "wait": wait, "report": streams.borrow().report});
        let wake = driver.pause(&pause.to_string()).await;
        let wake: Wake = serde_json::from_str(&wake.as_string().unwrap_or_default())?;
        stepper.pass_time(Time(wake.time.parse()?));
        if wake.stop {
            return Ok(stepper.stop());
        }
        type_keys(&mut streams.borrow_mut(), &wake.keys);
    }
}

fn type_keys(streams: &mut Streams, keys: &[u32]) {
    for &key in keys {
        streams.is_live &= key != END_OF_INPUT;
        if streams.is_live {
            let character = char::from_u32(key).unwrap_or(char::REPLACEMENT_CHARACTER);
            streams.input.extend(character.encode_utf8(&mut [0; 4]).bytes());
        }
    }
}

fn name_of(end: &End) -> &'static str {
    match end {
        End::Returned(_) => "finished",
        End::OutOfKeys => "out-of-keys",
        End::MaxTime => "max-time",
        End::Stopped => "stopped",
        _ => "fault",
    }
}

fn not_run(status: u8, report: &str) -> String {
    json!({"end": "refused", "status": status, "time": "0", "report": report, "written": [], "scene": null}).to_string()
}

/// The errors that refuse a program, in the shape of a fault's report.
fn refusal(program: &Program) -> String {
    let errors = program.diagnostics().iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
    let report = |Diagnostic { code, message, primary, help, .. }: &Diagnostic| {
        format!("error[{}]: {message}\n{}help: {help}\n", code.as_str(), program.sources().excerpt(primary.span))
    };
    errors.map(report).collect::<Vec<_>>().join("\n")
}
