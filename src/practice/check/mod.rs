//! Checking what `read` has read against the rules, and saying what the first mistake is.
//! `answer` is the way in. Traces are checked alike in every notation, and trees in a declared one
//! by `declared`.

pub mod answer;
mod classic;
mod conditions;
pub mod declared;
mod ending;
mod failed;
pub mod mistake;
mod multistep;
pub mod obstacle;
pub mod omissions;
mod relation;
mod sections;
mod slips;
mod steps;
pub mod task;
mod trace;
mod trees;
pub mod tutor;
mod verdict;
