//! Checking what `read` has read against the rules, and saying what the first mistake is.
//!
//! `answer` is the way in. A `trace` is followed row by row, with `steps` and `multistep`, up to
//! its `ending`. A `derivation` is checked in `nodes`, each against its own rule and with no
//! search, so that every valid tree is right. `attempts` checks the claim that there is no
//! derivation. `diagnosis`, `missteps` and `slips` name a mistake, and `wording` says why a rule
//! does not apply.

pub mod answer;
pub mod arrows;
mod attempts;
mod conditions;
mod derivation;
mod diagnosis;
mod ending;
mod fresh_names;
mod missteps;
pub mod mistake;
mod multistep;
mod nodes;
pub mod obstacle;
pub mod omissions;
mod refusals;
mod sections;
mod slips;
mod steps;
pub mod task;
mod trace;
pub mod tutor;
mod unfolding;
mod verdict;
pub mod wording;
pub use answer::require_unfolding;
pub use mistake::{Fault, Mistake, MistakeKind};
