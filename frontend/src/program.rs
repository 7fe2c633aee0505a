//! A program, and all that the front end knows about it.

use crate::diagnostic::{Diagnostic, Severity, in_reading_order};
use crate::lints;
use crate::names::{self, Names};
use crate::source::Sources;
use crate::syntax::{self, Tree};

/// The analysis of some source files, whether or not they are correct.
#[derive(Debug)]
pub struct Program {
    sources: Sources,
    tree: Tree,
    names: Names,
    diagnostics: Vec<Diagnostic>,
}

impl Program {
    /// Parses and checks a program.
    pub fn analyse(sources: Sources) -> Self {
        let mut diagnostics = Vec::new();
        let (tree, damage) = syntax::parse(&sources, &mut diagnostics);
        let names = names::resolve(&tree, &damage, &mut diagnostics);
        lints::check(&sources, &tree, &names, &damage, &mut diagnostics);
        Self { sources, tree, names, diagnostics: in_reading_order(diagnostics) }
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
}
