//! Finds the Stopwatch programs in a page of the docs.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

pub(crate) struct Block {
    /// That of the opening fence, counted from 1.
    pub(crate) line: usize,
    /// What follows the word `stopwatch` on the fence.
    pub(crate) attribute: String,
    pub(crate) source: String,
}

pub(crate) fn stopwatch_blocks(page: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut events = Parser::new(page).into_offset_iter();
    while let Some((event, range)) = events.next() {
        if let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) = event
            && let Some(attribute) = info.strip_prefix("stopwatch")
        {
            let texts = events.by_ref().map_while(|(event, _)| match event {
                Event::Text(text) => Some(text.into_string()),
                _ => None,
            });
            blocks.push(Block {
                line: page[..range.start].matches('\n').count() + 1,
                attribute: attribute.trim_start_matches([',', ' ']).to_owned(),
                source: texts.collect(),
            });
        }
    }
    blocks
}
