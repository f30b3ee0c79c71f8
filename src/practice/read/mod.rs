//! Reading a student's answer: from lines of text to rows, outlines and configurations. Text that
//! cannot be read is an error here; whether an answer is right is for `check` to say.

pub mod answer;
mod classic;
mod definitions;
pub mod entries;
pub mod form;
mod joining;
mod labels;
pub mod legend;
pub mod marks;
pub mod outline;
pub mod rows;
pub mod verdict;
pub mod vocabulary;
pub mod written;
