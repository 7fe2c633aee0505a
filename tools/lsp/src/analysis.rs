//! An analysed program, and the questions about it that several features ask.

use std::collections::BTreeMap;
use std::rc::Rc;

use lsp_types::{Location, Position, Range, Uri};
use stopwatch_frontend::Program;
use stopwatch_frontend::names::{Declaration, VariableId};
use stopwatch_frontend::source::{FileId, Sources, Span};
use stopwatch_frontend::syntax::{Block, Function, FunctionId, Name, NameId, StatementKind, Token, tokens};

use crate::members::Members;
use crate::prelude::Prelude;
use crate::text::Text;

#[derive(Clone)]
pub(crate) struct File {
    pub uri: Uri,
    pub text: Rc<Text>,
}

impl PartialEq for File {
    fn eq(&self, other: &Self) -> bool {
        self.uri == other.uri && (Rc::ptr_eq(&self.text, &other.text) || self.text.as_str() == other.text.as_str())
    }
}

pub(crate) struct Analysis {
    pub program: Program,
    /// What it was made from.
    pub members: Members,
    prelude: Rc<Prelude>,
    files: BTreeMap<FileId, File>,
    /// The first function literal that is assigned to each variable that has one.
    functions: BTreeMap<VariableId, FunctionId>,
}

/// One file of an analysed program.
pub(crate) struct View {
    pub analysis: Rc<Analysis>,
    pub file: FileId,
}

impl Analysis {
    pub(crate) fn new(prelude: Rc<Prelude>, members: Members, is_strict: bool) -> Self {
        let mut sources = Sources::new(prelude.is_included());
        if is_strict {
            sources.refuse_extensions();
        }
        let add = |sources: &mut Sources, file: &File| sources.add(file.uri.as_str(), file.text.as_str().as_bytes());
        let mut ids: BTreeMap<_, _> =
            (0..members.named).map(|index| (index, add(&mut sources, &members.files[index]))).collect();
        let mut indexes: BTreeMap<_, _> = ids.iter().map(|(&index, &id)| (id, index)).collect();
        sources.follow_uses(|sources, user, path| {
            let index = members.links[&(indexes[&user], path.to_owned())].clone()?;
            let id = *ids.entry(index).or_insert_with(|| add(sources, &members.files[index]));
            indexes.insert(id, index);
            Ok(id)
        });
        let files = indexes.into_iter().map(|(id, index)| (id, members.files[index].clone())).collect();
        let program = Program::analyse(sources);
        let named = program.tree().functions.iter().rev();
        let functions =
            named.filter_map(|(id, function)| Some((program.names().bindings[function.name?]?, id))).collect();
        Self { program, members, prelude, files, functions }
    }

    /// The user's files, in order.
    pub(crate) fn files(&self) -> impl Iterator<Item = &File> {
        self.files.values()
    }

    /// Which file an open document of this program is. The copy of the prelude is none of the user's.
    pub(crate) fn file_id(&self, uri: &Uri) -> FileId {
        self.files.iter().find(|(_, file)| file.uri == *uri).map_or(FileId::PRELUDE, |(&id, _)| id)
    }

    fn text(&self, file: FileId) -> &Text {
        self.files.get(&file).map_or(&self.prelude.text, |file| &file.text)
    }

    fn uri(&self, file: FileId) -> Option<Uri> {
        self.files.get(&file).map(|file| file.uri.clone()).or_else(|| self.prelude.uri())
    }
}

impl View {
    pub(crate) fn program(&self) -> &Program {
        &self.analysis.program
    }

    pub(crate) fn sources(&self) -> &Sources {
        self.program().sources()
    }

    pub(crate) fn uri(&self) -> Option<Uri> {
        self.analysis.uri(self.file)
    }

    /// Nothing for the prelude.
    pub(crate) fn own_file(&self) -> Option<&File> {
        self.analysis.files.get(&self.file)
    }

    pub(crate) fn text(&self) -> &Text {
        self.analysis.text(self.file)
    }

    pub(crate) fn tokens(&self) -> Vec<Token> {
        tokens(self.sources(), self.file)
    }

    pub(crate) fn comments(&self, file: FileId) -> &[Span] {
        self.program().tree().files.iter().find(|parsed| parsed.id == file).map_or(&[], |parsed| &parsed.comments)
    }

    /// The empty span at a position.
    pub(crate) fn cursor(&self, position: Position) -> Span {
        // The front end keeps no text of a file that is over its limit.
        let offset = self.text().offset(position).min(self.sources().text(self.file).len() as u32);
        Span { file: self.file, start: offset, end: offset }
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        self.analysis.text(span.file).range(span)
    }

    pub(crate) fn location(&self, span: Span) -> Option<Location> {
        Some(Location { uri: self.analysis.uri(span.file)?, range: self.range(span) })
    }

    /// The name that the cursor is in or touches, and what it means.
    pub(crate) fn variable_at(&self, cursor: Span) -> Option<(&Name, VariableId)> {
        let (id, name) = self.program().tree().names.iter().find(|(_, name)| name.span.contains(cursor))?;
        Some((name, self.program().names().bindings[id]?))
    }

    /// The name that declares a variable.
    pub(crate) fn declaration(&self, variable: VariableId) -> &Name {
        &self.program().tree().names[self.program().names().variables[variable].name]
    }

    /// Every name that means a variable.
    pub(crate) fn mentions(&self, variable: VariableId) -> impl Iterator<Item = Span> {
        let names = self.program().tree().names.iter();
        names.filter(move |&(id, _)| self.program().names().bindings[id] == Some(variable)).map(|(_, name)| name.span)
    }

    pub(crate) fn function_of(&self, variable: VariableId) -> Option<&Function> {
        self.analysis.functions.get(&variable).map(|&function| &self.program().tree().functions[function])
    }

    pub(crate) fn spelling(&self, name: NameId) -> &str {
        &self.program().tree().names[name].text
    }

    /// `add(a, b)`, `var x` or `x`.
    pub(crate) fn signature(&self, variable: VariableId) -> String {
        let name = &self.declaration(variable).text;
        match self.function_of(variable) {
            Some(function) => {
                let parameters: Vec<_> =
                    function.parameters.iter().map(|&parameter| self.spelling(parameter)).collect();
                format!("{name}({})", parameters.join(", "))
            }
            None if self.program().names().variables[variable].declaration == Declaration::Var => format!("var {name}"),
            None => name.clone(),
        }
    }

    /// The comments on the lines just above a declaration that starts its line, without their marks.
    pub(crate) fn documentation(&self, variable: VariableId) -> Option<String> {
        let (sources, name) = (self.sources(), self.declaration(variable).span);
        let text_before = |span: Span| sources.slice(sources.line_of(span).before().to(span.before())).trim();
        if !matches!(text_before(name), "" | "var") {
            return None;
        }
        let comments = self.comments(name.file);
        let mut line = sources.location(name).line;
        let mut paragraphs = Vec::new();
        for &comment in comments[..comments.partition_point(|comment| comment.start < name.start)].iter().rev() {
            let text = sources.slice(comment);
            if sources.location(comment.after()).line + 1 != line
                || !text_before(comment).is_empty()
                || text.starts_with('#')
            {
                break;
            }
            line = sources.location(comment).line;
            paragraphs.push(without_comment_marks(text));
        }
        paragraphs.reverse();
        (!paragraphs.is_empty()).then(|| paragraphs.join("\n").trim().to_owned())
    }

    /// The variables that a name at the cursor could mean, by their spellings.
    pub(crate) fn visible_at(&self, cursor: Span) -> BTreeMap<&str, VariableId> {
        let (tree, names) = (self.program().tree(), self.program().names());
        let is_private = |name: &Name| name.span.in_prelude() && !cursor.in_prelude() && name.text.starts_with('_');
        let globals = names.variables.iter().filter(|(_, variable)| variable.owner.is_none());
        let mut visible: Vec<_> = globals.map(|(id, _)| id).filter(|&id| !is_private(self.declaration(id))).collect();
        for function in tree.functions.values().filter(|function| self.is_inside(&function.body, cursor)) {
            visible.extend(function.parameters.iter().filter_map(|&parameter| names.bindings[parameter]));
            let mut block = Some(&function.body);
            while let Some(current) = block {
                visible.extend(&names.locals[current.id]);
                block = inner_blocks(current).find(|inner| self.is_inside(inner, cursor));
            }
        }
        visible.into_iter().map(|variable| (self.declaration(variable).text.as_str(), variable)).collect()
    }

    /// A block that is still being typed has no `}`, and reaches over the white space after it.
    fn is_inside(&self, block: &Block, cursor: Span) -> bool {
        let span = block.span;
        if span.file != cursor.file || cursor.start <= span.start {
            return false;
        }
        let is_closed = self.sources().slice(span).ends_with('}')
            && block.statements.last().is_none_or(|last| last.span.end < span.end);
        cursor.start < span.end || !is_closed && self.sources().slice(span.after().to(cursor)).trim_start().is_empty()
    }
}

/// The blocks of the statements of a block.
pub(crate) fn inner_blocks(block: &Block) -> impl Iterator<Item = &Block> {
    block.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Do(inner) | StatementKind::Parallel(inner) => Some(inner),
        StatementKind::Loop(repetition) => Some(&repetition.body),
        _ => None,
    })
}

fn without_comment_marks(comment: &str) -> String {
    match comment.strip_prefix("/*") {
        Some(inside) => {
            let lines =
                inside.trim_end_matches("*/").lines().map(|line| line.trim().trim_start_matches('*').trim_start());
            lines.collect::<Vec<_>>().join("\n")
        }
        None => {
            let text = comment.trim_start_matches('/');
            text.strip_prefix(' ').unwrap_or(text).to_owned()
        }
    }
}
