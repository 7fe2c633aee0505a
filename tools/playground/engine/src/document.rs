//! What the editor asks about its text, and the text of a file.

use serde_json::json;
use stopwatch_frontend::source;
use stopwatch_lsp::LoneDocument;
use wasm_bindgen::prelude::wasm_bindgen;

/// Reads a file as the compiler does, and gives a `Decoded`.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    let decoded = source::decode(bytes);
    json!({"text": decoded.text, "isMalformed": !decoded.malformed.is_empty()}).to_string()
}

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
