//! Checking what `read` has read against the rules, and saying what the first mistake is.
//! `answer` is the way in.

pub mod answer;
mod conditions;
mod ending;
mod failed;
pub mod mistake;
mod multistep;
mod steps;
mod trace;
mod trees;
pub mod tutor;
pub mod verdict;
