//! From text to a syntax tree.

mod characters;
mod lexer;
mod literal;
mod parser;
mod token;
mod tree;

pub(crate) use characters::{describe_character, is_invisible};
pub use lexer::{is_name, tokens};
pub(crate) use parser::{Damage, parse};
pub use parser::{MAX_NESTING, parse_strictly};
pub use token::{KEYWORDS, Token, TokenKind};
pub use tree::*;
