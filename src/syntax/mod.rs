//! This module turns text into terms and back. Decoding, comments and the printer serve any
//! grammar. `classic/` reads the built-in grammar, and `declared/` a grammar that a rule file
//! declares.

mod answers;
mod classic;
mod comments;
pub mod declared;
mod decode;
mod header;
mod indentation;
pub mod metalanguage;
mod mixfix;
mod piece;
mod place;
mod print;
mod reader;
mod signature;
mod swallowed;
pub mod symbols;
mod text;
mod words;

pub use classic::{
    Correctness, Dialect, Grammar, MathematicsMarker, Naming, Position, Program, Reading,
    domain_test, erased, is_keyword, parse_input, parse_store,
};
pub use comments::Comments;
pub use decode::{clean, decode, require_decoded};
pub use header::Header;
pub use indentation::columns;
pub use piece::Piece;
pub use place::Focus;
pub use print::{Printer, TermAbbreviations, metavariable};
pub use reader::{DeclaredSyntax, ProgramReadings, ProgramSorts, TermReader, in_either_grammar};
pub use signature::{
    Binding, Head, Overlap, Production, ProductionAlternative, Signature, Sorts, declared_sort,
    is_store, ranges_over, sort_of,
};
pub use swallowed::CommentedText;
pub use text::{Charset, Mark, Role, Text, width};
pub use words::{is_letter, plain_name, store_names, tokens};
