//! Checking what `read` has read against the rules, and saying what the first mistake is.
//! `answer` is the way in.

pub mod answer;
mod classic;
mod conditions;
mod ending;
mod failed;
mod mistake;
mod multistep;
pub mod obstacle;
mod relation;
mod sections;
mod steps;
mod trace;
mod trees;
pub mod tutor;
mod verdict;
