//! A recursive-descent parser that always gives a tree.
//!
//! `grammar` and `extensions` read correct programs. They hand all else to `recovery`, which finds the next place
//! to go on from, and to `habits` and `arithmetic`, which recognise the ways of other languages.

mod arithmetic;
mod brackets;
mod extensions;
mod grammar;
mod habits;
mod recovery;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::lexer::{lex, spelling};
use super::{BlockId, Extensions, File, Name, NameId, Outline, StatementKind, Token, TokenKind, Tree};
use crate::diagnostic::{Code, Diagnostic, MAX_DIAGNOSTICS, in_reading_order};
use crate::source::{FileId, MAX_SOURCE_BYTES, Sources, Span};
use brackets::Brackets;

/// How deep blocks, brackets, operators and chained calls may nest, all counted together.
pub const MAX_NESTING: u32 = 256;

/// What syntax errors have made uncertain, so that later stages do not report their echoes.
#[derive(Debug, Default)]
pub(crate) struct Damage {
    /// Whether there is any syntax error.
    pub any: bool,
    /// Whether scopes cannot be trusted, because braces do not match or text was left unread.
    pub structural: bool,
    /// The names in skipped text, which may have been declared there.
    pub skipped_names: FxHashSet<String>,
}

/// All that the parser makes of some files.
#[derive(Default)]
pub(crate) struct Parsed {
    pub tree: Tree,
    pub extensions: Extensions,
    pub damage: Damage,
    pub errors: Vec<Diagnostic>,
    blocks: usize,
}

/// Parses every file and checks nothing else, for tools that need only the form of a program.
pub fn parse_strictly(sources: &Sources) -> Result<Tree, Vec<Diagnostic>> {
    let Parsed { tree, errors, .. } = parse(sources);
    if errors.is_empty() { Ok(tree) } else { Err(in_reading_order(errors)) }
}

/// Parses one file, however broken, for its place in a program.
pub fn outline(sources: &Sources, file: FileId) -> Outline {
    let mut parsed = Parsed::default();
    parsed.add(sources, file);
    let Parsed { tree, extensions, .. } = parsed;
    let has_main = tree.files.iter().flat_map(|file| &file.items).any(|item| {
        matches!(item.kind, StatementKind::Var(name, _) | StatementKind::Assign(name, _) if tree.names[name].text == "Main")
    });
    Outline { paths: extensions.uses.into_iter().map(|line| line.path).collect(), has_main }
}

/// Parses every file, however broken.
pub(crate) fn parse(sources: &Sources) -> Parsed {
    let mut parsed = Parsed::default();
    sources.in_running_order().for_each(|file| parsed.add(sources, file));
    if let Some(file) = sources.oversized() {
        parsed.damage.structural = true;
        parsed.errors.push(too_large(file));
    }
    parsed.damage.any = !parsed.errors.is_empty();
    parsed
}

impl Parsed {
    fn add(&mut self, sources: &Sources, file: FileId) {
        let lexed = lex(sources, file);
        self.damage.structural |= lexed.cut_short;
        self.errors.extend(lexed.errors);
        let mut parser = Parser {
            sources,
            brackets: Brackets::new(&lexed.tokens),
            tokens: &lexed.tokens,
            at: 0,
            depth: 0,
            deepest: 0,
            tree: &mut self.tree,
            extensions: &mut self.extensions,
            blocks: &mut self.blocks,
            damage: &mut self.damage,
            errors: Vec::new(),
            quiet_until: 0,
            cut_short: lexed.cut_short,
            misused_keywords: Vec::new(),
            seen_foreign_if: false,
            misaligned_block: None,
        };
        let items = parser.program();
        self.errors.append(&mut parser.errors);
        self.tree.files.push(File { id: file, items, comments: lexed.comments });
    }
}

fn too_large(file: FileId) -> Diagnostic {
    let message = format!("the program has more than {} MiB of source", MAX_SOURCE_BYTES >> 20);
    Diagnostic::error(Code::Limit, Span { file, start: 0, end: 0 }, message)
        .label("this file takes it over the limit")
        .help("make the program shorter; large data can come from standard input")
}

struct Parser<'a> {
    sources: &'a Sources,
    tokens: &'a [Token],
    brackets: Brackets,
    /// The index of the next token.
    at: usize,
    /// The levels of nesting around the next token.
    depth: u32,
    /// The deepest level in the operand that is being read.
    deepest: u32,
    tree: &'a mut Tree,
    extensions: &'a mut Extensions,
    blocks: &'a mut usize,
    damage: &'a mut Damage,
    errors: Vec<Diagnostic>,
    /// An unexpected token before this index is an echo of the last error.
    quiet_until: usize,
    /// Whether the tokens end before the file does, so that what is missing at their end is no error.
    cut_short: bool,
    /// Reserved words that have been reported for being used as names.
    misused_keywords: Vec<TokenKind>,
    /// Whether an `if` statement has been reported, whose hint covers `else`.
    seen_foreign_if: bool,
    /// The braces of the first block in this item whose `}` is indented unlike its `{`.
    misaligned_block: Option<(Span, Span)>,
}

impl<'a> Parser<'a> {
    fn token(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> Token {
        self.token(self.at)
    }

    fn kind_ahead(&self, distance: usize) -> TokenKind {
        self.token(self.at + distance).kind
    }

    fn previous(&self) -> Token {
        self.token(self.at.saturating_sub(1))
    }

    fn is_at(&self, kind: TokenKind) -> bool {
        self.peek().kind == kind
    }

    fn text(&self, token: Token) -> &'a str {
        self.sources.slice(token.span)
    }

    fn bump(&mut self) -> Token {
        let token = self.peek();
        self.at += usize::from(token.kind != TokenKind::End);
        token
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.is_at(kind);
        self.at += usize::from(found);
        found
    }

    /// From a span to the end of the last token that was taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    /// Whether the token at an index is a `(` whose `)` is followed by `{`.
    fn opens_function(&self, index: usize) -> bool {
        self.brackets.closing_paren(index).is_some_and(|close| self.token(close + 1).kind == TokenKind::OpenBrace)
    }

    /// Takes the next token as a name.
    fn name(&mut self) -> NameId {
        let token = self.bump();
        self.tree.names.push(Name { text: spelling(self.text(token)), span: token.span })
    }

    fn new_block_id(&mut self) -> BlockId {
        *self.blocks += 1;
        BlockId::new(*self.blocks - 1)
    }

    /// Reads something one level deeper. Past the limit it finds the end of the file, so recursion is bounded.
    fn nested<T>(&mut self, opener: Span, read: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        self.reach(self.depth, opener);
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn reach(&mut self, depth: u32, opener: Span) {
        self.deepest = self.deepest.max(depth);
        if depth > MAX_NESTING {
            self.report(
                Diagnostic::error(
                    Code::Limit,
                    opener,
                    format!("the program nests more than {MAX_NESTING} levels deep"),
                )
                .label(format!("this is level {}", MAX_NESTING + 1))
                .help("each block, bracket, operator and chained call is a level; give the inner parts names"),
            );
            self.give_up();
        }
    }

    fn report(&mut self, error: Diagnostic) {
        if !(self.cut_short && self.is_at(TokenKind::End)) {
            self.errors.push(error);
        }
        self.quiet_until = self.at + 2;
        if self.errors.len() > MAX_DIAGNOSTICS {
            self.give_up();
        }
    }

    fn give_up(&mut self) {
        self.at = self.tokens.len() - 1;
        self.cut_short = true;
        self.damage.structural = true;
    }
}

fn syntax_error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::Syntax, span, message)
}
