//! The tree-sitter grammar, held to our parser. It needs the `tree-sitter` command.

#[expect(dead_code, reason = "only a block's source matters here")]
#[path = "../programs/markdown.rs"]
mod markdown;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::{fs, iter};

use stopwatch_frontend::Program;
use stopwatch_frontend::source::{Sources, Span};
use stopwatch_frontend::syntax::{Expression, ExpressionKind, Statement, StatementKind, Tree, parse_strictly};
use stopwatch_tests::{Folder, repository};

#[test]
fn every_accepted_program_in_the_repository_is_read_alike() {
    let listing = output_of(Command::new("git").args(["ls-files", "-z", "*.sw", "*.md"]).current_dir(repository()));
    let mut texts = Vec::new();
    for name in listing.split_terminator('\0') {
        let bytes = fs::read(repository().join(name)).expect(name);
        if name.ends_with(".sw") {
            texts.push((name.to_owned(), bytes));
        } else {
            let blocks = markdown::stopwatch_blocks(&String::from_utf8_lossy(&bytes));
            texts.extend(blocks.into_iter().map(|block| (format!("{name}:{}", block.line), block.source.into())));
        }
    }
    let accepted: Vec<_> = texts.iter().filter_map(|(name, bytes)| Some((name, parsed(bytes)?))).collect();
    assert!(accepted.len() > 300, "only {} programs were found", accepted.len());
    let grammar = Grammar::build();
    for (name, program) in accepted {
        grammar.assert_agrees(name, &program);
    }
}

/// Line ends mean nothing, so these can join in many ways.
#[test]
fn every_short_run_of_brackets_is_read_alike() {
    const PIECES: [&str; 10] = ["f", "x =", "var y", "return", "out", "1", ";", "()", "(a)", "(b) {}"];
    let mut runs = vec![String::new()];
    let mut source = String::new();
    for _ in 0..5 {
        runs = runs.iter().flat_map(|run| PIECES.map(|piece| format!("{run} {piece}"))).collect();
        source.extend(
            runs.iter().map(|run| format!("g() {{{run} }}\n")).filter(|text| parsed(text.as_bytes()).is_some()),
        );
    }
    let lines: Vec<_> = source.lines().collect();
    assert!(lines.len() > 10_000, "only {} runs are accepted", lines.len());
    let grammar = Grammar::build();
    for chunk in lines.chunks(1000) {
        grammar.assert_agrees("brackets", &parsed(chunk.join("\n").as_bytes()).expect("each line parses"));
    }
}

#[test]
fn use_is_a_name_wherever_it_starts_no_line_of_its_own() {
    let source = br#"use "a.sw" use = use use(use) { use "b" (use) use = '"' } var x use /* c */ "\"/*.sw" y = "a"(f)
        use instant z = use instant = 1"#;
    Grammar::build().assert_agrees("use", &parsed(source).expect("it parses"));
}

/// Nothing if our parser refuses the text.
fn parsed(bytes: &[u8]) -> Option<Program> {
    let mut sources = Sources::new(false);
    sources.add("a.sw", bytes);
    parse_strictly(&sources).is_ok().then(|| Program::analyse(sources))
}

/// The parser that `grammar.js` gives, in a folder of its own.
struct Grammar(Folder);

impl Grammar {
    fn build() -> Self {
        let grammar = Self(Folder::new());
        for name in ["grammar.js", "tree-sitter.json"] {
            grammar.0.write(name, fs::read(repository().join("editors/tree-sitter").join(name)).expect(name));
        }
        output_of(&mut tree_sitter(grammar.0.path(), &["generate", "--js-runtime", "native"]));
        grammar
    }

    /// `tree-sitter parse` fails if the tree has an error node or a missing one.
    fn assert_agrees(&self, name: &str, program: &Program) {
        let file = program.tree().files.last().expect("the program has a file");
        let text = program.sources().text(file.id);
        self.0.write("a.sw", text);
        let tree = output_of(&mut tree_sitter(self.0.path(), &["parse", "a.sw"]));
        let rows: Vec<_> = iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let theirs: BTreeSet<_> = tree.lines().filter_map(|line| node_of(line, &rows)).collect();

        let mut ours = Nodes { tree: program.tree(), found: BTreeSet::new() };
        ours.statements(&file.items);
        program.uses().iter().for_each(|line| ours.add("text", line.span));
        let show = |&(kind, start, end): &Node| format!("{kind} `{}` at byte {start}", &text[start..end]);
        let differences: Vec<_> = ours.found.symmetric_difference(&theirs).take(5).map(show).collect();
        assert!(differences.is_empty(), "{name}: only one parser finds {differences:#?}");
    }
}

fn tree_sitter(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("tree-sitter");
    command.args(arguments).current_dir(folder).env("TREE_SITTER_LIBDIR", folder).env("XDG_CACHE_HOME", folder);
    command
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{command:?}: {stderr}{}", stdout.lines().last().unwrap_or_default());
    stdout
}

/// A function, a call or a text, and its bytes.
type Node = (&'static str, usize, usize);

/// From a line such as `value: (call [3, 2] - [3, 9]`, whose columns count bytes from the start of their `rows`.
fn node_of(line: &str, rows: &[usize]) -> Option<Node> {
    let (name, places) = line.split_once('(')?.1.split_once(' ')?;
    let kind = ["function", "call", "text"].into_iter().find(|&kind| kind == name)?;
    let numbers: Vec<usize> = places.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok()).collect();
    Some((kind, rows[numbers[0]] + numbers[1], rows[numbers[2]] + numbers[3]))
}

struct Nodes<'t> {
    tree: &'t Tree,
    found: BTreeSet<Node>,
}

impl Nodes<'_> {
    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match &statement.kind {
                StatementKind::Var(_, value) | StatementKind::Return(value) => {
                    value.iter().for_each(|value| self.expression(value));
                }
                StatementKind::Assign(_, value) | StatementKind::Expression(value) => self.expression(value),
                StatementKind::Do(block) | StatementKind::Parallel(block) => self.statements(&block.statements),
                StatementKind::Loop(repeated) => {
                    let operands = repeated.until.iter().flat_map(|(watch, count)| [watch, count]);
                    operands.for_each(|operand| self.expression(operand));
                    self.statements(&repeated.body.statements);
                }
                StatementKind::Break | StatementKind::Continue => {}
            }
        }
    }

    fn expression(&mut self, Expression { kind, span }: &Expression) {
        match kind {
            ExpressionKind::Operation(_, _, inner) | ExpressionKind::Group(inner) => self.expression(inner),
            ExpressionKind::Function(function) if self.tree.is_text(*function) => self.add("text", *span),
            ExpressionKind::Function(function) => {
                self.add("function", *span);
                self.statements(&self.tree.functions[*function].body.statements);
            }
            ExpressionKind::Call(callee, arguments) => {
                self.add("call", *span);
                self.expression(callee);
                arguments.iter().for_each(|argument| self.expression(argument));
            }
            _ => {}
        }
    }

    fn add(&mut self, kind: &'static str, span: Span) {
        self.found.insert((kind, span.range().start, span.range().end));
    }
}
