//! Text to terms and back: decoding files, parsing and printing.

mod blocks;
mod calculator;
mod clauses;
mod comments;
mod decode;
mod encoding;
mod expression;
mod habits;
mod layout;
mod precedence;
mod print;
mod program;
mod reader;
mod scopes;
mod sequence;
mod sides;
mod spelling;
mod store;
mod text;

pub use comments::{Comments, is_letter, tokens};
pub use decode::{clean, decode};
pub use encoding::{beyond_ascii, encoding_of};
pub use layout::columns;
pub use print::{Focus, Names, Printer, metavariable};
pub use program::{Header, Program, erased};
pub use reader::{Dialect, Grammar, Position, Reading, is_keyword};
pub use sides::Piece;
pub use store::parse_store;
pub use text::{Charset, Mark, Role, Text, width};

/// More would bury the result.
const MOST_WARNINGS: usize = 5;
