//! The style by example, and its promises on random programs.

use fastrand::Rng;
use stopwatch_frontend::source::Sources;
use stopwatch_frontend::syntax::{
    Expression, ExpressionKind, Statement, StatementKind, TokenKind, Tree, parse_strictly, tokens,
};

fn format_bytes(source: &[u8]) -> Result<Vec<u8>, String> {
    let mut sources = Sources::new(false);
    let file = sources.add("test.sw", source);
    stopwatch_fmt::format(&sources, file).map_err(|errors| errors[0].message.clone())
}

fn format(source: &str) -> String {
    String::from_utf8(format_bytes(source.as_bytes()).unwrap_or_else(|error| panic!("{error} in:\n{source}"))).unwrap()
}

#[track_caller]
fn assert_formats(messy: &str, tidy: &str) {
    assert_eq!(format(messy), tidy);
    assert_eq!(format(tidy), tidy);
}

#[test]
fn one_line_becomes_one_statement_a_line() {
    assert_formats(
        "a=1;var b f(x,y){sleep x;;return f2 (y)}Main( ){w=watch forsplits(w,2){split w}parallel{out(97)repeat{ }}}",
        "a = 1\nvar b\n\nf(x, y) {\n  sleep x\n  return f2(y)\n}\n\nMain() {\n  w = watch\n  forsplits (w, 2) {\n    \
         split w\n  }\n  parallel {\n    out (97)\n    repeat {}\n  }\n}\n",
    );
    assert_formats("", "");
    assert_formats(" ;\n\n", "");
}

#[test]
fn a_short_function_value_shares_its_line() {
    assert_formats(
        "Main(){if_else(c,(){out 1},(){out 2 out 3})g=(){out 4}}",
        "Main() {\n  if_else(c, () { out 1 }, () {\n    out 2\n    out 3\n  })\n  g = () {\n    out 4\n  }\n}\n",
    );
}

#[test]
fn long_lines_break_at_blocks_or_arguments() {
    let long = "a".repeat(50);
    assert_formats(&format!("{long} = f({long}, 1)"), &format!("{long} = f(\n  {long}, 1\n)\n"));
    assert_formats(&format!("x = f(g({long}, {long}))"), &format!("x = f(g(\n  {long},\n  {long}\n))\n"));
    assert_formats(
        &format!("x = f({long}, () {{ out {long} }})"),
        &format!("x = f({long}, () {{\n  out {long}\n}})\n"),
    );
}

#[test]
fn calls_that_nest_in_their_last_argument_fill_their_lines() {
    let list = |length: usize| format!("x = {}nil{}", "cons(100, ".repeat(length), ")".repeat(length));
    let (nine, ten) = (["cons(100,"; 9].join(" "), ")".repeat(10));
    assert_formats(&list(21), &format!("x = cons(\n  100, {nine}\n  {nine}\n  cons(100, cons(100, nil{ten}{ten}\n)\n"));
    assert_eq!(format(&list(200)).lines().count(), 25);
}

#[test]
fn texts_and_characters_are_kept_as_they_are_written() {
    assert_formats(
        "A=\"  // {\\u{41}\"B='\\''Main(){write( \"a , b\" )\"hi\" (f)x=\"\";(g)()}",
        "A = \"  // {\\u{41}\"\nB = '\\''\n\nMain() {\n  write(\"a , b\")\n  \"hi\"(f)\n  x = \"\";\n  (g)()\n}\n",
    );
}

#[test]
fn use_lines_stand_together_and_apart_from_the_rest() {
    assert_formats(
        "use\"a.sw\";use // why\n\"b.sw\" x=use use \"c.sw\" use(){}",
        "use \"a.sw\"\nuse // why\n  \"b.sw\"\n\nx = use\n\nuse \"c.sw\"\n\nuse() {}\n",
    );
}

#[test]
fn only_the_semicolons_that_mean_something_stay() {
    assert_formats(
        "Main(){f;(g)();x;(){}();do{};(g)();return;out 1;return;}",
        "Main() {\n  f;\n  (g)()\n  x;\n  () {}()\n  do {}\n  (g)()\n  return;\n  out 1\n  return\n}\n",
    );
}

#[test]
fn comments_and_single_empty_lines_stay_where_they_were() {
    assert_formats(
        "#!/bin/x\n// top  \n\n\n\nx=1 // one\n// about Main\nMain(){ // opens\n\n out /* a */ 1 /* b */ out 2\n\n\n\
         /* c */ f(1, // d\n2)\n // last\n\n}\n// end",
        "#!/bin/x\n// top\n\nx = 1 // one\n\n// about Main\nMain() { // opens\n  out /* a */ 1 /* b */\n  out 2\n\n  \
         /* c */ f(1, // d\n    2)\n  // last\n}\n// end\n",
    );
}

#[test]
fn a_comment_in_a_heading_does_not_indent_the_block() {
    assert_formats("f(a, // why\nb){out a}", "f(a, // why\n  b) {\n  out a\n}\n");
    assert_formats(
        "f(){forsplits(w, // why\n2){split w}}",
        "f() {\n  forsplits (w, // why\n    2) {\n    split w\n  }\n}\n",
    );
}

#[test]
fn a_line_that_an_expected_error_names_is_not_split() {
    assert_formats(
        "Main(){\ndo{sleep 2 x=2} // error: assigned-twice\n}",
        "Main() {\n  do { sleep 2 x = 2 } // error: assigned-twice\n}\n",
    );
}

#[test]
fn every_way_of_saving_gives_one_result() {
    let (messy, tidy) = ("/* é\n b */\nx\t=\u{A0}1 // c\n\n\ny=2", "/* é\n b */\nx = 1 // c\n\ny = 2\n");
    assert_formats(&messy.replace('\n', "\r\n"), tidy);
    assert_formats(&messy.replace('\n', "\r"), tidy);
    assert_formats(&format!("\u{FEFF}{messy}"), tidy);
    let utf16: Vec<u8> = format!("\u{FEFF}{messy}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(format_bytes(&utf16).unwrap(), tidy.as_bytes());
}

#[test]
fn bytes_of_an_unknown_code_page_are_kept() {
    assert_eq!(format_bytes(b"x=1 // \xEF\xF0\xE8\xA0").unwrap(), b"x = 1 // \xEF\xF0\xE8\xA0\n");
}

#[test]
fn a_syntax_error_gives_no_text() {
    assert_eq!(format_bytes(b"Main() { out 1"), Err("this `{` is never closed".to_owned()));
}

#[test]
fn the_deepest_nesting_is_formatted() {
    let tidy = format(&format!("Main(){{{}{}}}", "do{".repeat(255), "}".repeat(255)));
    assert_eq!(tidy.lines().count(), 511);
}

#[test]
fn random_programs_keep_their_meaning_and_settle_at_once() {
    for seed in 0..1500 {
        let messy = Generator::program(seed);
        let tidy = format(&messy);
        assert_eq!(meaning(&messy), meaning(&tidy), "seed {seed}:\n{messy}\n---\n{tidy}");
        assert_eq!(format(&tidy), tidy, "seed {seed}:\n{messy}");
        assert!(tidy.lines().all(|line| !line.ends_with(' ')), "seed {seed}:\n{tidy}");
    }
}

/// The syntax tree without its places, and the words and comments in their order.
fn meaning(source: &str) -> (String, Vec<String>) {
    let mut sources = Sources::new(false);
    let file = sources.add("test.sw", source.as_bytes());
    let tree = parse_strictly(&sources).unwrap();
    let words =
        tokens(&sources, file).into_iter().filter(|token| !matches!(token.kind, TokenKind::Semicolon | TokenKind::End));
    let mut pieces: Vec<_> = words.map(|token| token.span).chain(tree.files[1].comments.iter().copied()).collect();
    pieces.sort();
    let pieces = pieces.into_iter().map(|span| sources.slice(span).split_whitespace().collect());
    (shape_of_block(&tree, &tree.files[1].items), pieces.collect())
}

fn shape_of_block(tree: &Tree, statements: &[Statement]) -> String {
    let shapes = statements.iter().map(|statement| match &statement.kind {
        StatementKind::Var(_, None) | StatementKind::Return(None) | StatementKind::Break | StatementKind::Continue => {
            String::new()
        }
        StatementKind::Var(_, Some(value)) | StatementKind::Assign(_, value) => format!("={}", shape(tree, value)),
        StatementKind::Return(Some(value)) | StatementKind::Expression(value) => shape(tree, value),
        StatementKind::Do(block) | StatementKind::Parallel(block) => shape_of_block(tree, &block.statements),
        StatementKind::Loop(repetition) => {
            let until = repetition.until.iter().map(|(watch, count)| shape(tree, watch) + &shape(tree, count));
            until.collect::<String>() + &shape_of_block(tree, &repetition.body.statements)
        }
    });
    format!("{{{}}}", shapes.map(|shape| shape + ";").collect::<String>())
}

fn shape(tree: &Tree, expression: &Expression) -> String {
    match &expression.kind {
        ExpressionKind::Operation(_, _, inner) | ExpressionKind::Group(inner) => format!("({})", shape(tree, inner)),
        ExpressionKind::Function(function) => shape_of_block(tree, &tree.functions[*function].body.statements),
        ExpressionKind::Call(callee, arguments) => {
            format!("[{}{}]", shape(tree, callee), arguments.iter().map(|it| shape(tree, it)).collect::<String>())
        }
        _ => ".".to_owned(),
    }
}

/// Writes programs that parse, with any layout and comments between any two tokens.
struct Generator {
    rng: Rng,
    text: String,
    /// One gap in this many is more than a space.
    tidiness: u32,
}

impl Generator {
    fn program(seed: u64) -> String {
        let mut rng = Rng::with_seed(seed);
        let mut generator = Self { tidiness: rng.u32(1..30), rng, text: String::new() };
        for _ in 0..generator.rng.u32(1..5) {
            if generator.rng.u32(..6) == 0 {
                generator.write("use \"a.sw\"");
            }
            generator.definition(3);
        }
        generator.text
    }

    fn write(&mut self, tokens: &str) {
        const GAPS: [&str; 12] = [
            "\n",
            "\n\n\n",
            "\r\n",
            "\t",
            " // note \n",
            "\n// note\n",
            "\n\n/// é😀\n\n",
            " /* a */ ",
            "\n/* b */ ",
            " /* c\n   d */\n",
            " /* e */ /* f */\r",
            " // error: type\n",
        ];
        for token in tokens.split(' ') {
            self.text.push_str(token);
            let untidy = self.rng.u32(..self.tidiness) == 0;
            self.text.push_str(if untidy { GAPS[self.rng.usize(..GAPS.len())] } else { " " });
        }
    }

    fn one_of(&mut self, choices: &[&str]) {
        let choice = choices[self.rng.usize(..choices.len())];
        self.write(choice);
    }

    fn name(&mut self) {
        self.one_of(&["x", "if", "größe", "a_name_that_is_long_enough_to_make_lines_break"]);
    }

    fn definition(&mut self, depth: u32) {
        let form = self.rng.u32(..4);
        if form < 2 {
            self.write("var");
        }
        self.name();
        match form {
            0 => {}
            1 | 2 => {
                self.write("=");
                self.expression(depth);
            }
            _ => self.function(depth),
        }
    }

    fn function(&mut self, depth: u32) {
        self.list(Self::name);
        self.block(depth);
    }

    fn list(&mut self, mut element: impl FnMut(&mut Self)) {
        self.write("(");
        for index in 0..self.rng.u32(..4) {
            if index > 0 {
                self.write(",");
            }
            element(self);
        }
        self.write(")");
    }

    fn block(&mut self, depth: u32) {
        self.write("{");
        for _ in 0..if depth == 0 { 0 } else { self.rng.u32(..4) } {
            self.statement(depth - 1);
            if self.rng.u32(..4) == 0 {
                self.write(";");
            }
        }
        self.write("}");
    }

    fn statement(&mut self, depth: u32) {
        match self.rng.u32(..8) {
            0 | 1 => self.definition(depth),
            2 => {
                self.one_of(&["do", "parallel", "repeat", "forsplits ( w , time w )"]);
                self.block(depth);
            }
            3 => self.one_of(&["break", "continue", "return ;", "return 1", "; ( ) { } ( )", "; ( x ) ( )"]),
            4 => self.name(),
            _ => {
                self.one_of(&["out", "sleep", "split", "return"]);
                self.expression(depth);
            }
        }
    }

    fn expression(&mut self, depth: u32) {
        match self.rng.u32(..if depth == 0 { 2 } else { 8 }) {
            0 => self.one_of(&["1", ".5", "0x1F", "2e-3", "watch", "wait in", "time x", "'{'", "\"/*(\""]),
            1 => self.name(),
            2 => {
                self.write("(");
                self.expression(depth - 1);
                self.write(")");
            }
            3 => self.function(depth),
            4 => {
                let links = self.rng.u32(2..6);
                for _ in 0..links {
                    self.name();
                    self.write("(");
                    self.expression(0);
                    self.write(",");
                }
                self.expression(depth - 1);
                (0..links).for_each(|_| self.write(")"));
            }
            _ => {
                self.name();
                for _ in 0..self.rng.u32(1..3) {
                    self.list(|generator| generator.expression(depth - 1));
                }
            }
        }
    }
}
