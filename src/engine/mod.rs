//! The one engine that runs every rule file.
//!
//! `solver` searches for derivations, and everything else is built on it. `machine` takes the same
//! steps faster by keeping its place in the term, and `circuit` faster still where a loop repeats
//! them. Property tests hold the three equal.

mod attempt;
mod audit;
mod circuit;
mod derive;
mod excerpt;
mod failure;
mod generate;
mod graph;
mod growth;
mod history;
mod machine;
mod matching;
mod recorder;
mod recording;
mod run;
mod search;
mod solver;
mod step;

pub use attempt::{Attempt, Need};
pub use audit::{Audit, Finding, audit};
pub use derive::{Derived, derive};
pub use excerpt::Excerpt;
pub use failure::Failure;
pub use generate::Generator;
pub use graph::{Graph, Kind};
pub use growth::{posed_at, stage, stages};
pub use history::History;
pub use machine::Machine;
pub use run::{Outcome, Repeat, Run, run, value};
pub use search::{Direction, Search, Stop};
pub use step::{Step, Stepper};
#[cfg(test)]
pub use {circuit::Circuit, generate::smaller, run::Explorer};
