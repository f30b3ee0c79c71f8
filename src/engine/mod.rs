//! The one engine that runs every rule file. It knows no language.
//!
//! `search` applies rules and finds derivations, and everything else is built on it. `fast` takes
//! the same steps sooner, `run` follows them to an end, and `random` tries a language out.

mod fast;
mod random;
mod run;
mod search;

pub use fast::Machine;
pub use random::{Audit, Finding, Generator, audit};
pub use run::{Direction, Excerpt, Graph, History, Kind, Run, Scan, Stop, run, value};
pub use search::{
    Attempt, Cause, Derived, Failure, Outcome, Progress, Repeat, Step, Stepper, derive, posed_at,
    stage, stages,
};
#[cfg(test)]
pub use {
    fast::Replay,
    random::{shrink, smaller},
    run::Explorer,
};
