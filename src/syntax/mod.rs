//! Text to terms and back: decoding files, parsing and printing.

mod blocks;
mod calculator;
mod clauses;
mod decode;
mod expression;
mod habits;
mod layout;
mod precedence;
mod print;
mod program;
mod reader;
mod sides;
mod spelling;
mod store;
mod text;

pub use decode::{clean, decode};
pub use print::{Focus, Names, Printer, metavariable};
pub use program::{Header, Program, erased};
pub use reader::{Dialect, Grammar, Position, Reading};
pub use sides::{Piece, uncommented};
pub use store::parse_store;
pub use text::{Charset, Mark, Role, Text, width};
