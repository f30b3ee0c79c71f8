//! The engine runs every rule file, and names no construct of any language.
//!
//! `search` applies rules and finds derivations, with `unknowns` for unification. Everything else
//! is built on the search: `fast` takes the same steps sooner, `run` follows steps to the end of a
//! run, and `random` tests a language on random programs.

mod cause;
mod fast;
mod random;
mod run;
mod search;
mod unknowns;

pub use cause::Cause;
pub use fast::RefocusingMachine;
pub use random::{
    Audit, AuditBudget, AuditVerdict, BackwardGenerator, Counterexample, Finding, Generator,
    PropertyTrial, TestProgram, audit, test_property,
};
pub use random::{endings, shrink, working_parts};
pub use run::{
    ConfigurationKind, Direction, Excerpt, FinishedRun, Graph, History, ReductionEdge, Scan,
    ScanStop, run, value,
};
pub use search::EngineSearch;
pub use search::call_is_no_program;
pub use search::falsified;
pub use search::{
    AllResults, Deferred, DeferredTask, DerivationResult, EvaluationOutcome, Failure, Inference,
    InferenceRequest, Inferrer, Misfit, Posed, Refusal, Repeat, Step, Stepper, derive, derive_all,
    derive_goal, posed_at, stage, stages,
};
pub use unknowns::{Misbinding, Substitution, UnknownResolver};
#[cfg(test)]
pub use {
    fast::{Replay, StepWithRules, Successors},
    random::smaller,
    run::Explorer,
};
