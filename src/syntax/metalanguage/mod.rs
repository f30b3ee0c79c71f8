//! Reads the metalanguage of semantic equations. The phrases between `⟦` and `⟧` are left to the
//! language's own reader, so the `λ` or the `if` of an equation is never taken for the language's.

mod cursor;
mod operands;
mod operators;
mod reader;
mod vocabulary;

pub use cursor::{Cursor, name_key};
pub use reader::{FreeNames, MetalanguageReader};
pub use vocabulary::{FunctionForm, MetalanguageVocabulary, PrefixForm};
