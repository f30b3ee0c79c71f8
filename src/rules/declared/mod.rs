//! The reader of rule files that say `grammar own`, and of the programs of their languages.
//!
//! `outline` splits a file into its parts. `notation` sets up what it declares, and `signature` and
//! `reading` read the rest in that. `modes` works out how each judgement is best searched,
//! `lowering` compiles one rule and `assembly` one section. `load` takes these steps in order.

mod assembly;
mod entries;
mod language;
mod load;
mod lowering;
mod modes;
mod notation;
mod operations;
mod outline;
mod programs;
mod properties;
mod reading;
mod settings;
mod signature;
mod slips;
mod sources;
mod spellings;

pub use language::{Declared, Property, Start};
pub use load::load;
pub use operations::Vocabulary;
pub use programs::Text;

type Result<T> = std::result::Result<T, crate::model::Diagnostic>;
