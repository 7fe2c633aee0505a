//! What the client has announced, and the plainer form of each answer for one that has not.

use lsp_types::{
    CodeActionOrCommand, CodeActionResponse, Command, CompletionResponse, Diagnostic, Documentation,
    ExecuteCommandOptions, Hover, HoverContents, MarkupKind, OneOf, ParameterLabel, ServerCapabilities, SignatureHelp,
};
use serde_json::{Value, json};

use crate::features;

/// How a client without code actions of its own gets a fix: it asks us to ask it for the edit.
pub(crate) const APPLY_EDIT: &str = "stopwatch.applyEdit";

/// The capabilities are kept as they came, so a value from a later version of the protocol does no harm.
pub(crate) struct Client(pub(crate) Value);

impl Client {
    pub(crate) fn server_capabilities(&self) -> ServerCapabilities {
        let mut capabilities = features::capabilities();
        if !self.has("/textDocument/rename/prepareSupport") {
            capabilities.rename_provider = Some(OneOf::Left(true));
        }
        if !self.takes_code_actions() {
            capabilities.code_action_provider = Some(self.applies_edits().into());
            capabilities.execute_command_provider = self
                .applies_edits()
                .then(|| ExecuteCommandOptions { commands: vec![APPLY_EDIT.into()], ..Default::default() });
        }
        capabilities
    }

    pub(crate) fn nests_symbols(&self) -> bool {
        self.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport")
    }

    pub(crate) fn takes_versions(&self) -> bool {
        self.has("/textDocument/publishDiagnostics/versionSupport")
    }

    pub(crate) fn applies_edits(&self) -> bool {
        self.has("/workspace/applyEdit")
    }

    pub(crate) fn hover(&self, mut hover: Hover) -> Hover {
        if let HoverContents::Markup(content) = &mut hover.contents
            && !self.prefers_markdown("/textDocument/hover/contentFormat")
        {
            let lines: Vec<_> = content.value.lines().filter(|line| !line.starts_with("```")).collect();
            (content.kind, content.value) = (MarkupKind::PlainText, lines.join("\n"));
        }
        hover
    }

    pub(crate) fn completion(&self, mut completion: CompletionResponse) -> CompletionResponse {
        if let CompletionResponse::Array(items) = &mut completion
            && !self.prefers_markdown("/textDocument/completion/completionItem/documentationFormat")
        {
            items.iter_mut().for_each(|item| make_plain(&mut item.documentation));
        }
        completion
    }

    pub(crate) fn signature_help(&self, mut help: SignatureHelp) -> SignatureHelp {
        const SIGNATURES: &str = "/textDocument/signatureHelp/signatureInformation";
        for signature in &mut help.signatures {
            if !self.prefers_markdown(&format!("{SIGNATURES}/documentationFormat")) {
                make_plain(&mut signature.documentation);
            }
            if self.has(&format!("{SIGNATURES}/parameterInformation/labelOffsetSupport")) {
                continue;
            }
            let units: Vec<u16> = signature.label.encode_utf16().collect();
            for parameter in signature.parameters.iter_mut().flatten() {
                if let ParameterLabel::LabelOffsets([start, end]) = parameter.label {
                    let name = String::from_utf16_lossy(&units[start as usize..end as usize]);
                    parameter.label = ParameterLabel::Simple(name);
                }
            }
        }
        help
    }

    pub(crate) fn diagnostics(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        if !self.has("/textDocument/publishDiagnostics/relatedInformation") {
            diagnostics.iter_mut().for_each(|diagnostic| diagnostic.related_information = None);
        }
        diagnostics
    }

    pub(crate) fn code_actions(&self, actions: CodeActionResponse) -> CodeActionResponse {
        let adapt = |action| match action {
            CodeActionOrCommand::CodeAction(mut action) if self.takes_code_actions() => {
                action.diagnostics = action.diagnostics.map(|diagnostics| self.diagnostics(diagnostics));
                if !self.has("/textDocument/codeAction/isPreferredSupport") {
                    action.is_preferred = None;
                }
                Some(action.into())
            }
            CodeActionOrCommand::CodeAction(action) => self
                .applies_edits()
                .then(|| Command::new(action.title, APPLY_EDIT.into(), Some(vec![json!(action.edit)])).into()),
            command => Some(command),
        };
        actions.into_iter().filter_map(adapt).collect()
    }

    fn takes_code_actions(&self) -> bool {
        self.0.pointer("/textDocument/codeAction/codeActionLiteralSupport").is_some_and(|support| !support.is_null())
    }

    fn has(&self, capability: &str) -> bool {
        self.0.pointer(capability) == Some(&Value::Bool(true))
    }

    /// The client lists formats in the order in which it prefers them.
    fn prefers_markdown(&self, formats: &str) -> bool {
        let formats = self.0.pointer(formats).and_then(Value::as_array).into_iter().flatten();
        formats.filter_map(Value::as_str).find(|format| matches!(*format, "markdown" | "plaintext")) == Some("markdown")
    }
}

fn make_plain(documentation: &mut Option<Documentation>) {
    if let Some(Documentation::MarkupContent(content)) = documentation {
        *documentation = Some(Documentation::String(std::mem::take(&mut content.value)));
    }
}
