//! One program, and what it claims of a pass.

use std::fs;
use std::path::PathBuf;

use stopwatch_tests::{capture, repository, stopwatch};
use stopwatch_verify::find_programs;

use crate::dump::{Change, changes, function_name};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Claim {
    Fires,
    LeavesAlone,
}

impl Claim {
    pub(crate) fn comment(self) -> &'static str {
        match self {
            Self::Fires => "// fires in: ",
            Self::LeavesAlone => "// leaves alone: ",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) program: PathBuf,
    pub(crate) claim: Claim,
    pass: String,
    function: String,
    /// The other passes that it turns off.
    without: Option<String>,
}

impl Case {
    pub(crate) fn all_of(pass: &str) -> Vec<Self> {
        let folder = repository().join("tests/passes").join(pass);
        let programs = if folder.exists() { find_programs(&folder).unwrap() } else { Vec::new() };
        programs.into_iter().map(|program| Self::read(pass, program)).collect()
    }

    fn read(pass: &str, program: PathBuf) -> Self {
        let mut claims = Vec::new();
        let text = fs::read_to_string(&program).unwrap();
        for line in text.lines() {
            for claim in [Claim::Fires, Claim::LeavesAlone] {
                if let Some(function) = line.strip_prefix(claim.comment()) {
                    claims.push((claim, function.to_owned()));
                }
            }
        }
        assert_eq!(claims.len(), 1, "{} needs one `// fires in:` or `// leaves alone:`", program.display());
        let (claim, function) = claims.remove(0);
        let without = text.lines().find_map(|line| line.strip_prefix("// without: ")).map(str::to_owned);
        Self { program, claim, pass: pass.to_owned(), function, without }
    }

    pub(crate) fn name(&self) -> &str {
        self.program.file_stem().unwrap().to_str().unwrap()
    }

    pub(crate) fn check(&self) {
        let mut command = stopwatch();
        command.args(["build", "--emit", "ir", "--print-after", &self.pass]).arg(&self.program);
        if let Some(passes) = &self.without {
            command.args(["--disable-pass", passes]);
        }
        let outcome = capture(command, b"");
        assert_eq!(outcome.status(), Some(0), "{}", outcome.stderr);
        let changes = changes(&outcome.stderr, &self.pass);
        match self.claim {
            Claim::Fires => self.check_fired(&changes),
            Claim::LeavesAlone => self.check_left_alone(&changes, &String::from_utf8_lossy(&outcome.output)),
        }
    }

    fn check_fired(&self, changes: &[Change<'_>]) {
        let Some(change) = changes.iter().find(|change| change.subject() == self.function) else {
            let others: Vec<_> = changes.iter().map(Change::subject).collect();
            panic!("{} did not fire in {}. It changed {others:?}", self.pass, self.function);
        };
        insta::with_settings!({
            snapshot_path => self.program.parent().unwrap(), prepend_module_to_snapshot => false, omit_expression => true
        }, {
            insta::assert_snapshot!(self.name(), change.snapshot());
        });
    }

    fn check_left_alone(&self, changes: &[Change<'_>], final_ir: &str) {
        // A pass also leaves alone what it never sees.
        let is_kept = final_ir.lines().any(|line| function_name(line) == Some(&self.function));
        assert!(is_kept, "{} is misspelt, or needs `// without: inline` to stay a function", self.function);
        let versions = format!("{}.", self.function);
        for change in changes {
            let is_touched = change.subject() == self.function || change.subject().starts_with(&versions);
            assert!(!is_touched, "{} must leave {} alone:\n{}", self.pass, self.function, change.snapshot());
        }
    }
}
