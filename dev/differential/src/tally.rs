//! Counts what a batch did, so that a batch which tests nothing cannot pass.

use std::collections::BTreeMap;
use std::fmt;

use stopwatch_codegen::PASSES;

use crate::engines::Verdict;

/// The status of a run that `--max-time` stopped.
const OUT_OF_TIME: i32 = 124;

#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) programs: u64,
    pub(crate) failed: u64,
    refused: u64,
    timed_out: u64,
    /// Of the programs on which the engines agreed.
    endings: BTreeMap<String, u64>,
    changed_by: BTreeMap<&'static str, u64>,
}

impl Tally {
    pub(crate) fn count(&mut self, verdict: &Verdict) {
        self.programs += 1;
        match verdict {
            Verdict::Refused => self.refused += 1,
            Verdict::TimedOut => self.timed_out += 1,
            Verdict::Failed(_) => self.failed += 1,
            Verdict::Agreed(outcome, passes) => {
                let ending = match outcome.errors.first() {
                    Some(error) => format!("error[{}]", error.code),
                    None if outcome.status() == Some(OUT_OF_TIME) => "--max-time".to_owned(),
                    None => "a normal end".to_owned(),
                };
                *self.endings.entry(ending).or_default() += 1;
                for &pass in PASSES.iter().filter(|pass| passes.contains(pass)) {
                    *self.changed_by.entry(pass).or_default() += 1;
                }
            }
        }
    }

    /// Each reason why the batch does not pass. Only all kinds of program together give every pass work.
    pub(crate) fn complaints(&self, has_all_kinds: bool) -> Vec<String> {
        let idle = PASSES.iter().filter(|&pass| has_all_kinds && !self.changed_by.contains_key(pass));
        let mut complaints: Vec<_> = idle.map(|pass| format!("the pass `{pass}` changed no program")).collect();
        if 10 * (self.refused + self.timed_out) > self.programs {
            complaints.push("more than a tenth of the programs were refused or timed out".to_owned());
        }
        if self.failed > 0 {
            complaints.push(format!("{} of the programs failed", self.failed));
        }
        complaints
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { programs, failed, refused, timed_out, .. } = self;
        let agreed = programs - failed - refused - timed_out;
        writeln!(f, "{programs} programs: {agreed} agree, {failed} fail, {refused} refused, {timed_out} timed out")?;
        for (ending, count) in &self.endings {
            writeln!(f, "{count:>8} come to {ending}")?;
        }
        for pass in PASSES {
            writeln!(f, "{:>8} changed by {pass}", self.changed_by.get(pass).unwrap_or(&0))?;
        }
        Ok(())
    }
}
