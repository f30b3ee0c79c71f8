//! This module finds derivations by backward chaining.
//!
//! `application` is the one place where a rule is applied. `goals` tries the rules in order and
//! solves their premises depth-first, and `rounds` adds iterative deepening where there are
//! unknowns. `inference` applies a single rule, and leaves its premises to the caller.

mod answer;
mod answered;
mod application;
mod deferred;
mod derive;
mod domain;
mod equations;
mod failed_goals;
mod failure;
mod families;
mod fitting;
mod frame;
mod goals;
mod inference;
mod matching;
mod open_lines;
mod outcome;
mod posing;
mod refutation;
mod renaming;
mod repeats;
mod rounds;
mod stages;
mod step;
mod trees;
mod truth;
mod walk;

pub use super::cause::Cause;
pub use answer::Want;
pub use application::{Application, ApplicationContext, Progress};
pub use derive::{AllResults, DerivationResult, derive, derive_all, derive_goal};
pub use equations::EngineSearch;
pub use failure::Failure;
pub use failure::falsified;
pub use goals::{DerivationSearch, Record};
pub use inference::{
    Deferred, DeferredTask, Inference, InferenceRequest, Inferrer, Misfit, Refusal,
};
pub use matching::{Matching, may_match};
pub use outcome::{EvaluationOutcome, Repeat};
pub use posing::Posed;
pub use posing::call_is_no_program;
pub use stages::{posed_at, stage, stages};
pub use step::{Step, Stepper};
