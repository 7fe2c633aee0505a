//! `stopwatch test`

use anyhow::Result;
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use stopwatch_rtlib::status;
use stopwatch_verify::Engine;

use crate::batch::{BatchArgs, Verdict};
use crate::console;

const EXAMPLES: &str = r#"Expectations are comments. Without any, a program must write nothing and end with status 0:
  // input: "hi"            Standard input, as a JSON string; several lines are joined
  // keys: 1.5 97, 3 98     Or keys, each with its time
  // max-time: 10
  // output: "hi"
  // status: 3
  // takes: 12.5            The final clock
  start 5 // error: type    An error's code; after code, its line too

Examples:
  stopwatch test examples
  stopwatch test big.sw --engine optimised --timeout 60"#;

/// Run programs against the expectations in their comments
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Test {
    #[command(flatten)]
    batch: BatchArgs,

    /// The engines to run on, with commas between [default: all three]
    #[arg(long = "engine", value_name = "ENGINE", value_delimiter = ',', value_parser = engine_parser())]
    engines: Vec<Engine>,
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    let value = |engine: Engine| {
        PossibleValue::new(engine.name()).aliases((engine == Engine::Optimised).then_some("optimized"))
    };
    PossibleValuesParser::new(Engine::ALL.map(value)).try_map(move |name| {
        Engine::ALL.into_iter().find(|&engine| value(engine).matches(&name, false)).ok_or("no such engine")
    })
}

impl Test {
    pub(crate) fn execute(self) -> Result<u8> {
        let programs = self.batch.programs()?;
        if programs.is_empty() {
            return Ok(status::FAILURE);
        }
        let chosen = |engine: &Engine| self.engines.is_empty() || self.engines.contains(engine);
        let engines: Vec<_> = Engine::ALL.into_iter().filter(chosen).collect();
        let runner = self.batch.runner()?;
        let verdicts = self.batch.judge(&programs, |program| match runner.test(program, &engines) {
            Ok(()) => Verdict::good("ok"),
            Err(failure) => Verdict::bad("FAILED", failure),
        })?;
        let failed = verdicts.iter().filter(|verdict| verdict.failure.is_some()).count();
        console::print_line(format_args!("\n{} passed, {failed} failed", verdicts.len() - failed))?;
        Ok(if failed == 0 { status::SUCCESS } else { status::FAILURE })
    }
}
