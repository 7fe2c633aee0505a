//! From text to a syntax tree.

mod characters;
mod extensions;
mod lexer;
mod literal;
mod parser;
mod quotation;
mod token;
mod tree;

pub(crate) use characters::{describe_character, is_invisible};
pub(crate) use extensions::Extensions;
#[doc(hidden)]
pub use extensions::{Outline, TextId, Use};
pub use lexer::{is_name, tokens};
#[doc(hidden)]
pub use parser::outline;
pub(crate) use parser::{Damage, Parsed, parse};
pub use parser::{MAX_NESTING, parse_strictly};
#[doc(hidden)]
pub use quotation::code_point;
pub use token::{KEYWORDS, Token, TokenKind};
pub use tree::*;
