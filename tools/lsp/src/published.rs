//! Keeps the client's diagnostics current: those of open documents, and of the closed files of their programs.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{Diagnostic, PublishDiagnosticsParams, Uri};

use crate::analysis::{File, View};
use crate::features::diagnostics;
use crate::members::Members;
use crate::prelude::Prelude;
use crate::uris::{key, path_of};
use crate::workspace::Workspace;

/// What the client has been told.
#[derive(Default)]
pub(crate) struct Published {
    /// By open document.
    open: BTreeMap<Vec<u8>, Report>,
    /// The closed files that have diagnostics.
    closed: BTreeMap<Vec<u8>, (Uri, Vec<Diagnostic>)>,
}

struct Report {
    uri: Uri,
    version: Option<i32>,
    /// What it was made from.
    program: (Members, Vec<PathBuf>),
    /// The diagnostics of every file of that program.
    found: Vec<(Uri, Vec<Diagnostic>)>,
}

#[derive(Default)]
pub(crate) struct News {
    pub(crate) diagnostics: Vec<PublishDiagnosticsParams>,
    /// Files of a program that have been found unreadable.
    pub(crate) missing: Vec<PathBuf>,
}

impl Published {
    /// Has a document's diagnostics sent again, even if they are the same.
    pub(crate) fn forget(&mut self, uri: &Uri) {
        self.open.remove(&key(uri));
    }

    /// What the client lacks. It counts as told from now on.
    pub(crate) fn update(&mut self, workspace: &mut Workspace) -> News {
        let mut news = News::default();
        for (file, version) in workspace.documents() {
            self.update_document(workspace, &file, version, &mut news);
        }

        let mut stale: BTreeMap<_, _> = self.closed.iter().map(|(key, (uri, _))| (key.clone(), uri.clone())).collect();
        let just_closed = self.open.extract_if(.., |_, report| !workspace.is_open(&report.uri));
        stale.extend(just_closed.map(|(key, report)| (key, report.uri)));
        let mut closed = BTreeMap::new();
        for (uri, found) in self.open.values().flat_map(|report| &report.found) {
            if !found.is_empty() && !workspace.is_open(uri) {
                closed.entry(key(uri)).or_insert_with(|| (uri.clone(), found.clone()));
            }
        }
        for (key, uri) in stale {
            if !closed.contains_key(&key) && !workspace.is_open(&uri) {
                news.diagnostics.push(PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
        }
        for (key, entry) in &closed {
            if self.closed.get(key) != Some(entry) {
                news.diagnostics.push(PublishDiagnosticsParams::new(entry.0.clone(), entry.1.clone(), None));
            }
        }
        self.closed = closed;
        news
    }

    fn update_document(&mut self, workspace: &mut Workspace, file: &File, version: Option<i32>, news: &mut News) {
        let (key, program) = (key(&file.uri), workspace.program_of(file));
        let last = self.open.get(&key);
        if last.is_some_and(|last| last.version == version && last.program == program) {
            return;
        }
        let is_new = |path: &&PathBuf| !last.is_some_and(|last| last.program.1.contains(path));
        news.missing.extend(program.1.iter().filter(is_new).cloned());

        // It is noted first, so that an analysis that panics is not tried again and again.
        let report = Report { uri: file.uri.clone(), version, program, found: Vec::new() };
        let report = self.open.entry(key).insert_entry(report).into_mut();
        // A copy from another version of the prelude is no program, and nothing in it is the user's to mend.
        if !path_of(&file.uri).is_some_and(|path| Prelude::is_copy(&path))
            && let Some(View { analysis, .. }) = workspace.view(&file.uri)
        {
            for File { uri, .. } in analysis.files() {
                let view = View { analysis: analysis.clone(), file: analysis.file_id(uri) };
                report.found.push((uri.clone(), diagnostics::all(&view)));
            }
        }
        let own = report.found.iter().filter(|(uri, _)| *uri == file.uri).flat_map(|(_, found)| found.clone());
        news.diagnostics.push(PublishDiagnosticsParams::new(file.uri.clone(), own.collect(), version));
    }
}
