//! The server's answers without the server, for an editor that has one text and no files.

use std::rc::Rc;

use lsp_types::{CodeActionContext, Position, Uri};
use serde_json::{Value, json};

use crate::analysis::{Analysis, File, View};
use crate::features::{completion, diagnostics, formatting, hover, semantic, signature};
use crate::members::Members;
use crate::prelude::Prelude;
use crate::text::Text;

/// A text that is a program by itself. Positions and answers are the protocol's, and nothing here does I/O.
pub struct LoneDocument(View);

impl LoneDocument {
    /// Analyses a text, with the prelude.
    pub fn new(text: String) -> Self {
        let uri: Uri = "untitled:program".parse().expect("this is a URI");
        let file = File { uri: uri.clone(), text: Rc::new(Text::new(text)) };
        let analysis =
            Rc::new(Analysis::new(Rc::new(Prelude::without_file()), Members::lone(file, "the playground"), false));
        Self(View { file: analysis.file_id(&uri), analysis })
    }

    /// Its diagnostics, the quick fixes for them all, and its semantic tokens with their legend.
    pub fn overview(&self) -> Value {
        let view = &self.0;
        json!({
            "diagnostics": diagnostics::all(view),
            "fixes": diagnostics::quick_fixes(view, view.text().whole_range(), &CodeActionContext::default()),
            "tokens": semantic::tokens(view),
            "legend": semantic::legend(),
        })
    }

    /// The words that could be typed at a position.
    pub fn completion(&self, line: u32, character: u32) -> Value {
        json!(completion::at(&self.0, self.0.cursor(Position { line, character })))
    }

    /// What the word at a position is.
    pub fn hover(&self, line: u32, character: u32) -> Value {
        json!(hover::at(&self.0, self.0.cursor(Position { line, character })))
    }

    /// The parameters of the call that is open at a position.
    pub fn signature(&self, line: u32, character: u32) -> Value {
        json!(signature::at(&self.0, self.0.cursor(Position { line, character })))
    }

    /// The formatter's edits, or null if the text has a syntax error.
    pub fn formatting(&self) -> Value {
        json!(formatting::edits(&self.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_says_that_there_is_no_other_file() {
        let overview = LoneDocument::new("use \"a.sw\" Main() { helper() }".into()).overview();
        assert_eq!(overview["diagnostics"].as_array().unwrap().len(), 1);
        assert!(overview.to_string().contains("the playground has only one file"), "{overview}");
    }

    #[test]
    fn a_lone_document_answers_without_a_file_for_the_prelude() {
        let document = LoneDocument::new("Main() { sqrtt(4) println() }".into());
        let overview = document.overview();
        assert_eq!(overview["fixes"][0]["title"], "Change to `sqrt`");
        assert!(!overview.to_string().contains("file:"), "{overview}");
        assert!(document.hover(0, 20).to_string().contains("println(n)"));
        assert_eq!(document.signature(0, 26)["activeParameter"], 0);
        assert!(document.completion(0, 9).to_string().contains("\"mul\""));
        assert_eq!(document.formatting()[0]["newText"], "Main() {\n  sqrtt(4)\n  println()\n}\n");
    }
}
