//! What the editor asks about its text.

use stopwatch_lsp::LoneDocument;
use wasm_bindgen::prelude::wasm_bindgen;

/// An analysed text. Each answer is the JSON that the language server would give.
#[wasm_bindgen]
pub struct Analysis(LoneDocument);

#[wasm_bindgen]
impl Analysis {
    #[wasm_bindgen(constructor)]
    pub fn new(text: String) -> Self {
        Self(LoneDocument::new(text))
    }

    pub fn overview(&self) -> String {
        self.0.overview().to_string()
    }

    pub fn completion(&self, line: u32, character: u32) -> String {
        self.0.completion(line, character).to_string()
    }

    pub fn hover(&self, line: u32, character: u32) -> String {
        self.0.hover(line, character).to_string()
    }

    pub fn signature(&self, line: u32, character: u32) -> String {
        self.0.signature(line, character).to_string()
    }

    pub fn formatting(&self) -> String {
        self.0.formatting().to_string()
    }
}
