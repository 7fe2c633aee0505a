//! A program, and all that the front end knows about it.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Code, Diagnostic, Severity, in_reading_order};
use crate::fault::Kind;
use crate::flow::{self, Flow};
use crate::names::{self, Names, VariableId};
use crate::prelude::instant;
use crate::source::{FileId, Sources, Span};
use crate::syntax::{self, ExpressionKind, Extensions, FunctionId, Parsed, Statement, TextId, Tree, Use};
use crate::{ir, lints, lower};

/// The analysis of some source files, whether or not they are correct.
#[derive(Debug)]
pub struct Program {
    sources: Sources,
    tree: Tree,
    extensions: Extensions,
    names: Names,
    flow: Flow,
    diagnostics: Vec<Diagnostic>,
    literal: bool,
}

impl Program {
    /// Parses and checks a program.
    pub fn analyse(sources: Sources) -> Self {
        let Parsed { mut tree, extensions, mut damage, errors: mut diagnostics, .. } = syntax::parse(&sources);
        for refusal in extensions.uses.iter().filter_map(|line| sources.refusal_of(line)) {
            // Any name may be meant to come from the file that is missing.
            (damage.any, damage.structural) = (true, true);
            diagnostics.push(refusal);
        }
        if !extensions.instant.is_empty() {
            instant::swap_definitions(&mut tree);
        }
        let names = names::resolve(&tree, extensions.text_function, &damage, &mut diagnostics);
        lints::check(&sources, &tree, &names, &damage, &mut diagnostics);
        let (flow, found) = flow::check(&sources, &tree, &names);
        let reported = |code| diagnostics.iter().any(|earlier: &Diagnostic| earlier.code == code);
        if reported(Code::Limit) || damage.structural {
            // Not even the bounds of the items are known, so any finding could mislead.
        } else if reported(Code::Syntax) {
            let errors = diagnostics.iter().filter(|earlier| earlier.code == Code::Syntax);
            let errors: Vec<_> = errors.map(|error| error.primary.span).collect();
            diagnostics.extend(flow::check_around(&errors, &damage, &sources, &tree, &names));
        } else {
            let recursion_known = reported(Code::Recursion);
            let is_news =
                |finding: &Diagnostic| !(recursion_known && matches!(finding.code, Code::Recursion | Code::Limit));
            diagnostics.extend(found.into_iter().filter(is_news));
        }
        diagnostics.extend(instant::refusals(&extensions.instant, &sources, &tree, &names));
        Self { sources, tree, extensions, names, flow, diagnostics: in_reading_order(diagnostics), literal: false }
    }

    /// The same program, but no engine may put a faster form in the place of the prelude's text. One with
    /// `use instant` stays as it is, since there the forms are what the prelude means.
    #[must_use]
    pub fn into_literal(self) -> Self {
        Self { literal: !self.is_instant(), ..self }
    }

    /// Whether the prelude must run as it is written.
    pub fn is_literal(&self) -> bool {
        self.literal
    }

    /// Whether it says `use instant`, so that the prelude takes no time.
    #[doc(hidden)]
    pub fn is_instant(&self) -> bool {
        !self.extensions.instant.is_empty()
    }

    /// Each `use instant`.
    #[doc(hidden)]
    pub fn instant_lines(&self) -> &[Span] {
        &self.extensions.instant
    }

    /// The functions of the prelude whose own sleeps are what they are for. All its other sleeps only calculate.
    #[doc(hidden)]
    pub fn timers(&self) -> Vec<FunctionId> {
        ["timeout", "every"].into_iter().filter_map(|name| self.prelude_function(name)).collect()
    }

    /// The calls at which a sleep is the prelude's arithmetic, which `use instant` would spare.
    #[doc(hidden)]
    pub fn arithmetic_calls(&self) -> FxHashSet<Span> {
        if self.is_instant() {
            FxHashSet::default()
        } else {
            self.flow.calls_of_the_prelude(&self.tree, &self.timers())
        }
    }

    /// The function that the prelude itself defines under a name, private or not, whatever the user's files define.
    #[doc(hidden)]
    pub fn prelude_function(&self, name: &str) -> Option<FunctionId> {
        let prelude = self.tree.files.iter().find(|file| file.id == FileId::PRELUDE)?;
        let mut definitions = prelude.items.iter().filter_map(Statement::assignment);
        let (_, value) = definitions.find(|&(defined, _)| self.tree.names[defined].text == name)?;
        match value.kind {
            ExpressionKind::Function(function) => Some(function),
            _ => None,
        }
    }

    /// Which text the expression at a span is, if it is one.
    #[doc(hidden)]
    pub fn text_at(&self, span: Span) -> Option<TextId> {
        self.extensions.text_at.get(&span).copied()
    }

    /// What a text holds.
    #[doc(hidden)]
    pub fn text(&self, text: TextId) -> &str {
        &self.extensions.texts[text]
    }

    /// The lines that name another file.
    #[doc(hidden)]
    pub fn uses(&self) -> &[Use] {
        &self.extensions.uses
    }

    /// Its files.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Its syntax tree.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// What its names mean.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// Its errors and warnings in the order of the text, at most fifty of each.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether no error refuses it.
    pub fn is_runnable(&self) -> bool {
        self.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error)
    }

    /// The kinds of value that can reach a variable; none if nothing does.
    pub fn kinds_of(&self, variable: VariableId) -> Vec<Kind> {
        self.flow.kinds_of(variable)
    }

    /// Its typed IR, unless an error refuses it.
    #[doc(hidden)]
    pub fn lower(&self, lines: ir::Lines) -> Option<ir::Module> {
        if !self.is_runnable() {
            return None;
        }
        lower::lower(&self.tree, &self.extensions, &self.names, &self.flow, lines)
    }
}
