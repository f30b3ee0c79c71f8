//! Finding derivations. `application` is the one place where a rule is applied; `goals` tries the
//! rules in order and solves their premises.

mod answer;
mod application;
mod attempt;
mod derive;
mod failure;
mod goals;
mod matching;
mod outcome;
mod stages;
mod step;
mod trees;

pub use answer::Want;
pub use application::{Application, Context, Progress};
pub use attempt::Attempt;
pub use derive::{Derived, derive};
pub use failure::{Cause, Failure};
pub use goals::{Record, Search};
pub use matching::{Matching, may_match};
pub use outcome::{Outcome, Repeat};
pub use stages::{posed_at, stage, stages};
pub use step::{Step, Stepper};
