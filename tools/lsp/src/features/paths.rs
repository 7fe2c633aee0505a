//! The files and folders that could be typed in the path of a `use` line.

use lsp_types::{CompletionItem, CompletionItemKind, TextEdit};
use stopwatch_frontend::source::Span;

use crate::analysis::View;
use crate::uris::resolved;

/// `typed` is the path so far, from its quote to the cursor.
pub(super) fn after(view: &View, typed: Span) -> Option<Vec<CompletionItem>> {
    let (file, path) = (view.own_file()?, view.sources().slice(typed));
    let name_start = path.rfind('/').map_or(0, |slash| slash + 1);
    let name_so_far = view.range(Span { start: typed.start + name_start as u32, ..typed });
    let (own_path, entries) = (file.location(), file.path_to(&path[..name_start])?.read_dir().ok()?);
    let items = entries.flatten().filter_map(|entry| {
        let (name, path) = (entry.file_name().into_string().ok()?, entry.path());
        let (label, kind) = match name {
            _ if name.starts_with('.') || name.contains(['\\', '\n', '\r']) => return None,
            _ if path.is_dir() => (name + "/", CompletionItemKind::FOLDER),
            _ if name.ends_with(".sw") && Some(resolved(&path)) != own_path => (name, CompletionItemKind::FILE),
            _ => return None,
        };
        let edit = TextEdit::new(name_so_far, label.replace('"', "\\\""));
        Some(CompletionItem { label, kind: Some(kind), text_edit: Some(edit.into()), ..Default::default() })
    });
    let mut items: Vec<_> = items.collect();
    items.sort_by(|a, b| a.label.cmp(&b.label));
    Some(items)
}
