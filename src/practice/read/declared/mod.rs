//! Reading an answer in a declared notation. The language's own grammar says where a judgement or
//! a configuration ends, so no token of it can be mistaken for a mark of the answer.

mod gathering;
mod recall;
mod rows;
mod sections;
mod sorting;
mod terms;
mod trees;

pub use sections::{Answer, Body};
pub use terms::{FIRST_UNWRITTEN, Terms, is_gap, is_lettered};
pub use trees::{Citation, Claim, Tree};

type Result<T> = std::result::Result<T, crate::model::Diagnostic>;
