//! Reading a student's answer: from lines of text to rows, outlines and configurations. Text that
//! cannot be read is an error here; whether an answer is right is for `check` to say.
//!
//! `declared` reads a notation that a rule file declares, by its grammar. Most of the rest reads
//! the classic one.

pub mod answer;
mod braces;
mod classic;
pub mod declared;
mod definitions;
pub mod entries;
pub mod form;
mod joining;
mod labels;
pub mod legend;
pub mod marks;
mod nesting;
pub mod outline;
pub mod rows;
pub mod transcript;
pub mod verdict;
pub mod vocabulary;
pub mod written;
