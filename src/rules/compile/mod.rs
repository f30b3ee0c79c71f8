//! The rule compiler turns rules as terms into rules as instructions.
//!
//! Its input is in `written`. `binding` and `implied` find what each form binds, and `modes` how
//! each judgement is best searched. `lowering` compiles one rule, with the help of `vocabulary`,
//! `sources` and `convention`. `assembly` puts the rules of each section together, and `language`
//! the whole.

mod assembly;
mod binding;
mod collections;
mod conditions;
mod convention;
mod entries;
mod family_state;
mod implied;
mod language;
mod loops;
mod lowering;
mod modes;
mod negation;
mod properties;
mod redex;
mod settings;
mod sources;
mod vocabulary;
pub mod written;

pub use binding::undeclared_construct;
pub use convention::{KeyClash, Renaming};
pub use language::compile;

pub use redex::hole;
pub use vocabulary::OperationTable;

type Result<T> = std::result::Result<T, crate::model::Diagnostic>;
