//! The run options, which executables, `stopwatch run` and `stopwatch interpret` all take.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::clock::Speed;
use super::quoting::quoted;
use crate::time::Time;

/// One option, as help texts and shell completions describe it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RunOption {
    /// Its name, with the dashes.
    pub name: &'static str,
    /// What stands for its value, if it takes one.
    pub value: Option<&'static str>,
    /// What it does.
    pub help: &'static str,
}

/// Every option that [`Options::parse`] takes, but for `--help`.
pub const RUN_OPTIONS: &[RunOption] = &[
    option("--clock", Some("CLOCK"), "`virtual` skips all waiting; under `real` a second takes a second"),
    option("--speed", Some("X"), "Use the real clock, X times as fast"),
    option("--max-time", Some("SECONDS"), "Stop with status 124 rather than let the clock pass this time"),
    option("--keys", Some("FILE"), "Take keys from a script, with one `SECONDS CODE` a line"),
    option("--record", Some("FILE"), "Write the key script that replays this run exactly"),
    option("--show-time", None, "End standard error with the final clock"),
];

const fn option(name: &'static str, value: Option<&'static str>, help: &'static str) -> RunOption {
    RunOption { name, value, help }
}

/// How to run a program.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The pace of the real clock; nothing for the virtual one.
    pub(super) speed: Option<Speed>,
    pub(super) max_time: Option<Time>,
    pub(super) keys: Option<Vec<u8>>,
    pub(super) record: Option<Vec<u8>>,
    pub(super) show_time: bool,
}

/// Why a program is not started.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The user asked for help.
    Help,
    /// The command line or a file that it names is wrong, for this reason.
    Invalid(String),
}

impl Options {
    /// Whether the user could tell how long the program's arithmetic takes.
    #[doc(hidden)]
    pub fn is_timed(&self) -> bool {
        let Self { speed, max_time, keys, record, show_time } = self;
        speed.is_some() || max_time.is_some() || keys.is_some() || record.is_some() || *show_time
    }

    /// Reads the arguments that follow a program's name. Of an option that is given twice, the last counts.
    pub fn parse(args: &[&[u8]], real_clock_by_default: bool) -> Result<Self, Stop> {
        let mut options = Self::default();
        let mut real_clock = None;
        let mut args = args.iter().copied();
        while let Some(argument) = args.next() {
            let (name, attached) = match argument.iter().position(|&byte| byte == b'=') {
                Some(at) => (&argument[..at], Some(&argument[at + 1..])),
                None => (argument, None),
            };
            let mut value = |what: &str| {
                let value = attached.or_else(|| args.next().filter(|next| !next.starts_with(b"--")));
                value.filter(|value| !value.is_empty()).ok_or_else(|| invalid(name, &format!("needs {what}")))
            };
            match name {
                b"--clock" => real_clock = Some(is_real(value("`virtual` or `real`")?)?),
                b"--speed" => options.speed = Some(speed(value("a number")?)?),
                b"--max-time" => options.max_time = Some(number(name, value("a number of seconds")?)?),
                b"--keys" => options.keys = Some(value("a file")?.into()),
                b"--record" => options.record = Some(value("a file")?.into()),
                b"--show-time" if attached.is_some() => return Err(invalid(name, "takes no value")),
                b"--show-time" => options.show_time = true,
                b"--help" | b"-h" => return Err(Stop::Help),
                _ => return Err(unknown(argument)),
            }
        }

        if options.speed.is_some() && real_clock == Some(false) {
            return Err(invalid(b"--speed", "uses the real clock, so it cannot go with `--clock virtual`"));
        }
        if real_clock.unwrap_or(real_clock_by_default) {
            options.speed.get_or_insert(Speed::NORMAL);
        }
        Ok(options)
    }
}

pub(super) fn help() -> String {
    let mut text = String::from(
        "A Stopwatch program. It takes keys from standard input and writes to standard output.\n\nOptions:\n",
    );
    for RunOption { name, value, help } in RUN_OPTIONS.iter().chain([&option("--help", None, "Print this help")]) {
        let usage = value.map_or_else(|| (*name).into(), |value| format!("{name} <{value}>"));
        text += &format!("  {usage:22}{help}\n");
    }
    text
}

fn unknown(argument: &[u8]) -> Stop {
    let names: String = RUN_OPTIONS.iter().flat_map(|option| [option.name, ", "]).collect();
    invalid(argument, &format!("is not a run option; they are {names}and --help"))
}

fn invalid(argument: &[u8], complaint: &str) -> Stop {
    Stop::Invalid(format!("{} {complaint}", quoted(argument)))
}

fn is_real(clock: &[u8]) -> Result<bool, Stop> {
    match clock {
        b"real" => Ok(true),
        b"virtual" => Ok(false),
        _ => Err(invalid(b"--clock", &format!("needs `virtual` or `real`, not {}", quoted(clock)))),
    }
}

fn number(option: &[u8], text: &[u8]) -> Result<Time, Stop> {
    Time::parse(text)
        .map_err(|error| invalid(option, &format!("cannot be {}, which {}", quoted(text), error.complaint())))
}

fn speed(text: &[u8]) -> Result<Speed, Stop> {
    Speed::per_second(number(b"--speed", text)?).ok_or_else(|| invalid(b"--speed", "must be more than 0"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str, real_clock_by_default: bool) -> Result<Options, Stop> {
        Options::parse(&line.split_whitespace().map(str::as_bytes).collect::<Vec<_>>(), real_clock_by_default)
    }

    #[test]
    fn values_follow_a_space_or_an_equals_sign() {
        let options = parse("--max-time 1.5 --keys=a=b --show-time", false).unwrap();
        assert_eq!(options.max_time, Some(Time(1_500_000_000)));
        assert_eq!(options.keys.as_deref(), Some(&b"a=b"[..]));
        assert!(options.show_time);
    }

    #[test]
    fn every_listed_option_is_taken() {
        for RunOption { name, value, .. } in RUN_OPTIONS {
            let value = value.map_or("", |value| if value == "CLOCK" { "real" } else { "1" });
            assert!(parse(&format!("{name} {value}"), false).is_ok(), "{name}");
        }
    }

    #[test]
    fn the_clock_follows_the_options_before_the_default() {
        let speed = |line, default| parse(line, default).unwrap().speed;
        assert_eq!(speed("", false), None);
        assert_eq!(speed("", true), Some(Speed::NORMAL));
        assert_eq!(speed("--clock virtual", true), None);
        assert_eq!(speed("--clock real", false), Some(Speed::NORMAL));
        assert_eq!(speed("--speed 2", false), Speed::per_second(Time(2_000_000_000)));
    }

    #[test]
    fn a_wrong_command_line_is_told_its_cause() {
        let cases = [
            ("--speed 0", "must be more than 0"),
            ("--speed 2 --clock virtual", "cannot go with"),
            ("--max-time 1,5", "has a comma"),
            ("--max-time -1", "is negative"),
            ("--keys", "`--keys` needs a file"),
            ("--record --show-time", "`--record` needs a file"),
            ("--clock fast", "not `fast`"),
            ("--show-time=no", "takes no value"),
            ("--fast", "`--fast` is not a run option"),
        ];
        for (line, cause) in cases {
            assert!(matches!(parse(line, false), Err(Stop::Invalid(reason)) if reason.contains(cause)), "{line}");
        }
    }
}
