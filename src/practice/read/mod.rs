//! Reading a student's answer: from lines of text to traces and trees. Text that cannot be read is
//! an error here. Whether an answer is right is for `check` to say.
//!
//! `answer` cuts the `lines` into sections, `definitions` and the `verdict`. The `body` of a
//! section is the `rows` of a trace or one of the `trees`. The layout suggests which lines belong
//! together, and the grammar decides (`gathering`). So no token of a language is mistaken for one
//! of the `marks` of an answer. The `legend` reads each term with the names that the answer
//! defines. `transcript` first turns a drawn tree or LaTeX into such lines.

pub mod answer;
pub mod body;
mod braces;
pub mod claims;
pub mod configurations;
mod definitions;
pub mod gathering;
pub mod judgements;
mod labels;
pub mod legend;
pub mod lines;
pub mod marks;
mod nesting;
mod recall;
pub mod rows;
mod sorting;
pub mod transcript;
pub mod trees;
mod unfolding;
pub mod verdict;
pub mod vocabulary;
pub mod written;

type Result<T> = std::result::Result<T, crate::model::Diagnostic>;
pub use unfolding::{WrittenEquality, WrittenUnfolding, unfolding_text};
