//! The reader of classic programs and rules: grammar.pest, with its tolerant spellings.

mod blocks;
mod calculator;
mod clauses;
mod errors;
mod expression;
mod layout;
mod position;
mod program;
mod reader;
mod scopes;
mod sequence;
mod spelling;
mod store;
mod swallowed;

pub use layout::columns;
pub use position::{Position, holds_command};
pub use program::{Header, Program, erased};
pub use reader::{Dialect, Grammar, Reading, is_keyword};
pub use spelling::{is_split_as_argument, respelled};
pub use store::parse_store;
pub use swallowed::like_code;

/// More would bury the result.
const MOST_WARNINGS: usize = 5;
