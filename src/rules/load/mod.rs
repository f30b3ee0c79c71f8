//! The loader reads the text of a rule file into rules as terms, which the compiler takes.
//!
//! `loading` is the way in. `inheritance` finds the files that it extends, and `outlining` cuts
//! them all into one `outline` of sections and paragraphs. `grammar` sets up the reader of terms.
//! `reading` then reads each line, with `transitions` for those that have an arrow between two
//! configurations.
//!
//! A line with an error is left out and the loader goes on, so one run reports every error.

mod binders;
mod built_in;
mod closures;
mod equations;
mod facts;
mod function_forms;
mod governing;
mod grammar;
mod inferences;
mod inheritance;
mod loading;
mod outline;
mod outlining;
mod paragraph;
mod properties;
mod quantified;
mod reading;
mod slips;
mod spellings;
mod transitions;

type Result<T> = std::result::Result<T, crate::model::Diagnostic>;
pub use facts::FactReader;
pub use properties::CONTRADICTION;
