//! The outline of a document: its globals, and the named functions inside its functions.

use lsp_types::{DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind, Uri};
use stopwatch_frontend::syntax::{Block, ExpressionKind, Statement, StatementKind};

use crate::analysis::{View, inner_blocks};

pub(crate) fn nested(view: &View) -> DocumentSymbolResponse {
    DocumentSymbolResponse::Nested(globals(view))
}

/// For a client that takes no nesting.
pub(crate) fn flat(view: &View) -> DocumentSymbolResponse {
    let Some(uri) = view.uri() else { return nested(view) };
    let mut flat = Vec::new();
    flatten(&uri, globals(view), None, &mut flat);
    DocumentSymbolResponse::Flat(flat)
}

fn globals(view: &View) -> Vec<DocumentSymbol> {
    let files = view.program().tree().files.iter().filter(|file| file.id == view.file);
    files.flat_map(|file| &file.items).filter_map(|item| symbol(view, item)).collect()
}

fn symbol(view: &View, statement: &Statement) -> Option<DocumentSymbol> {
    let (StatementKind::Var(name, _) | StatementKind::Assign(name, _)) = statement.kind else { return None };
    let tree = view.program().tree();
    let function = statement.assignment().and_then(|(_, value)| match value.ungrouped().kind {
        ExpressionKind::Function(function) if !tree.is_text(function) => Some(&tree.functions[function]),
        _ => None,
    });
    #[expect(deprecated, reason = "the field must be given")]
    Some(DocumentSymbol {
        name: view.spelling(name).to_owned(),
        detail: function.and(view.program().names().bindings[name]).map(|variable| view.signature(variable)),
        kind: if function.is_some() { SymbolKind::FUNCTION } else { SymbolKind::VARIABLE },
        tags: None,
        deprecated: None,
        range: view.range(statement.span),
        selection_range: view.range(tree.names[name].span),
        children: function.map(|function| functions_in(view, &function.body)),
    })
}

fn functions_in(view: &View, block: &Block) -> Vec<DocumentSymbol> {
    let own = block.statements.iter().filter_map(|statement| symbol(view, statement));
    let deeper = inner_blocks(block).flat_map(|inner| functions_in(view, inner));
    let mut functions: Vec<_> = own.filter(|symbol| symbol.kind == SymbolKind::FUNCTION).chain(deeper).collect();
    functions.sort_by_key(|symbol| symbol.range.start);
    functions
}

fn flatten(uri: &Uri, symbols: Vec<DocumentSymbol>, container: Option<&str>, flat: &mut Vec<SymbolInformation>) {
    for symbol in symbols {
        #[expect(deprecated, reason = "the field must be given")]
        flat.push(SymbolInformation {
            name: symbol.name.clone(),
            kind: symbol.kind,
            tags: None,
            deprecated: None,
            location: Location::new(uri.clone(), symbol.range),
            container_name: container.map(str::to_owned),
        });
        flatten(uri, symbol.children.unwrap_or_default(), Some(&symbol.name), flat);
    }
}
