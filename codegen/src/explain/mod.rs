//! Tells the user what became of each loop, and whether the program can run untimed.

pub(crate) mod calls;
pub(crate) mod timing;

use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{ExitKind, Irregular, Module, Op, Routine};
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{Block, Loop, StatementKind, Tree};

use self::calls::Callee;
use crate::Options;
use crate::passes::Record;

/// What the compiler made of one loop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoopReport {
    /// The loop's keyword, or the call of one of the prelude's loops.
    pub span: Span,
    /// Whether its cost is independent of its number of turns.
    pub constant_time: bool,
    /// The verdict, with how or why not.
    pub text: String,
}

/// What happens in the copies of one loop.
struct Copies {
    skipped: bool,
    stepped: Option<Irregular>,
}

/// Whether a loop takes constant time, and how or why not.
type Verdict = (bool, String);

struct Judge<'a> {
    /// The loops that are left in the module, by their keywords.
    turns: FxHashMap<Span, Vec<Option<Irregular>>>,
    sets_boxes: bool,
    record: &'a Record,
    options: Options,
}

pub(crate) fn explain(tree: &Tree, module: &Module, record: &Record, options: Options) -> Vec<LoopReport> {
    let mut judge = Judge { turns: FxHashMap::default(), sets_boxes: false, record, options };
    for block in module.callees_first().into_iter().flat_map(|id| module.functions[id].blocks.values()) {
        if let ExitKind::Turn(turn) = block.exit.kind {
            judge.turns.entry(turn.keyword).or_default().push(turn.irregular);
        }
    }
    // Functions that nothing calls any more count too, since a box may have become a plain value.
    let mut insts = module.functions.values().flat_map(|function| function.insts());
    judge.sets_boxes =
        insts.any(|inst| matches!(inst.op, Op::Write | Op::WriteWord(_) | Op::Routine(Routine::SetCell, _)));

    let mut loops = Vec::new();
    for function in tree.functions.values().filter(|function| !function.span.in_prelude()) {
        collect(&function.body, &mut loops);
    }
    let mut reports = Vec::new();
    for found in loops {
        let only_waits = || (true, "it has no turns, and only waits".to_owned());
        let verdict = if found.body.statements.is_empty() { only_waits() } else { judge.verdict(&[found.keyword]) };
        reports.push(report(found.keyword, verdict));
    }
    for (&place, callee) in &record.loop_calls {
        let verdict = match callee {
            Callee::Loop(keywords) => judge.verdict(&Vec::from_iter(keywords.iter().copied())),
            Callee::Each => (false, "it takes a step for each element of its list".to_owned()),
        };
        reports.push(report(place, verdict));
    }
    reports.sort_by_key(|report| report.span);
    reports
}

fn report(span: Span, (constant_time, reason): Verdict) -> LoopReport {
    let verdict = if constant_time { "constant time" } else { "not constant time" };
    LoopReport { span, constant_time, text: format!("{verdict}: {reason}") }
}

impl Judge<'_> {
    fn copies(&self, keywords: &[Span]) -> Option<Copies> {
        let turns: Vec<_> = keywords.iter().filter_map(|keyword| self.turns.get(keyword)).flatten().copied().collect();
        let (skipped, stepped) = (turns.contains(&None), turns.iter().flatten().copied().min());
        (!turns.is_empty()).then_some(Copies { skipped, stepped })
    }

    fn verdict(&self, keywords: &[Span]) -> Verdict {
        const SKIPPED: &str = "its turns are skipped up to the next thing that could see them";
        let is_closed = keywords.iter().any(|keyword| self.record.closed.contains(keyword));
        let reads = keywords.iter().any(|keyword| self.record.reading.contains(keyword));
        match self.copies(keywords) {
            None => (true, "it never reaches a second turn".to_owned()),
            Some(_) if !self.options.optimise => (false, "optimisation is off".to_owned()),
            Some(Copies { stepped: Some(reason), skipped }) => {
                (false, format!("{}{}", if skipped { "in some calls, " } else { "" }, self.describe(reason)))
            }
            Some(_) if is_closed => (true, "all its turns are computed in one step".to_owned()),
            Some(_) if reads => (true, format!("{SKIPPED}, while the watches that it reads stand still")),
            Some(_) => (true, SKIPPED.to_owned()),
        }
    }

    fn describe(&self, reason: Irregular) -> &'static str {
        match reason {
            Irregular::Writes => "it writes output",
            Irregular::Spells => "it goes through a text",
            Irregular::Reads => "it waits for keys",
            Irregular::Assigns if self.sets_boxes => "it changes a box, a cell or a variable that outlives the turn",
            Irregular::Assigns => "it assigns a variable that outlives the turn",
            Irregular::UsesReading => {
                "it uses the reading of a watch that advances from turn to turn, so its turns differ"
            }
        }
    }
}

fn collect<'a>(block: &'a Block, loops: &mut Vec<&'a Loop>) {
    for statement in &block.statements {
        match &statement.kind {
            StatementKind::Do(inner) | StatementKind::Parallel(inner) => collect(inner, loops),
            StatementKind::Loop(found) => {
                loops.push(found);
                collect(&found.body, loops);
            }
            _ => {}
        }
    }
}
