//! The one engine that runs every rule file. It knows no language.
//!
//! `search` applies rules and finds derivations, and everything else is built on it. `fast` takes
//! the same steps sooner, `run` follows them to an end, and `random` tries a language out.

mod cause;
mod fast;
mod random;
mod run;
mod search;
mod unknowns;

pub use cause::Cause;
pub use fast::Machine;
pub use random::{Audit, Finding, Generator, audit};
pub use run::{Direction, Excerpt, Graph, History, Kind, Run, Scan, Stop, run, value};
pub use search::{
    Attempt, Derived, Failure, Outcome, Posed, Progress, Repeat, Step, Stepper, derive,
    derive_goal, posed_at, stage, stages,
};
#[cfg(test)]
pub use {
    fast::Replay,
    random::{shrink, smaller},
    run::Explorer,
};
