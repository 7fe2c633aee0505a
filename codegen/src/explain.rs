//! Tells the user what became of each loop.

use rustc_hash::FxHashMap;
use stopwatch_frontend::ir::{ExitKind, Irregular, Module};
use stopwatch_frontend::source::Span;
use stopwatch_frontend::syntax::{Block, Loop, StatementKind, Tree};

use crate::Options;
use crate::passes::Record;

/// What the compiler made of one loop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoopReport {
    /// The loop's keyword.
    pub span: Span,
    /// Whether its cost is independent of its number of turns.
    pub constant_time: bool,
    /// The verdict, with how or why not.
    pub text: String,
}

/// What happens in the copies of one loop.
#[derive(Default)]
struct Copies {
    skipped: bool,
    stepped: Option<Irregular>,
}

pub(crate) fn explain(tree: &Tree, module: &Module, record: &Record, options: Options) -> Vec<LoopReport> {
    let mut copies = FxHashMap::<Span, Copies>::default();
    for block in module.callees_first().into_iter().flat_map(|id| module.functions[id].blocks.values()) {
        if let ExitKind::Turn(turn) = block.exit.kind {
            let found = copies.entry(turn.keyword).or_default();
            found.skipped |= turn.irregular.is_none();
            found.stepped = found.stepped.into_iter().chain(turn.irregular).min();
        }
    }
    let mut loops = Vec::new();
    tree.functions
        .values()
        .filter(|function| !function.span.in_prelude())
        .for_each(|function| collect(&function.body, &mut loops));
    loops.sort_by_key(|found| found.keyword);
    let report = |found: &Loop| {
        let span = found.keyword;
        let (constant_time, text) = match copies.get(&span) {
            _ if found.body.statements.is_empty() => (true, "it has no turns, and only waits".to_owned()),
            None => (true, "it never reaches a second turn".to_owned()),
            Some(_) if !options.optimise => (false, "optimisation is off".to_owned()),
            Some(Copies { stepped: Some(reason), skipped }) => {
                (false, format!("{}{}", if *skipped { "in some calls, " } else { "" }, describe(*reason)))
            }
            Some(_) if record.closed.contains(&span) => (true, "all its turns are computed in one step".to_owned()),
            Some(_) if record.reading.contains(&span) => {
                (true, "its turns are skipped up to the next thing that could see them, while the watches that it reads stand still".to_owned())
            }
            Some(_) => (true, "its turns are skipped up to the next thing that could see them".to_owned()),
        };
        let verdict = if constant_time { "constant time" } else { "not constant time" };
        LoopReport { span, constant_time, text: format!("{verdict}: {text}") }
    };
    loops.into_iter().map(report).collect()
}

fn describe(reason: Irregular) -> &'static str {
    match reason {
        Irregular::Writes => "it writes output",
        Irregular::Reads => "it waits for keys",
        Irregular::Assigns => "it assigns a variable that outlives the turn",
        Irregular::UsesReading => "it uses the reading of a watch that advances from turn to turn, so its turns differ",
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
