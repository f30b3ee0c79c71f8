//! Hoare logic and equivalence for While: what holds of a program from every store.
//!
//! `builder` makes the derivation and its obligations, and `verify` settles them. Only the solver
//! can prove one that is more than `P ⇒ P`. Whatever is refuted is refuted by a store that has been
//! tried for real.

mod assertion;
mod builder;
mod equivalence;
mod goals;
mod invariants;
mod laws;
mod loops;
mod normal_rule;
mod obligation;
mod proof;
mod samples;
mod schemas;
mod smt;
mod solver;
mod symbolic;
mod triple;
mod usual_rules;
mod verify;

pub use equivalence::{Equivalence, equivalence};
pub use obligation::{Obligation, Purpose};
pub use proof::Proof;
pub use solver::Solver;
pub use triple::{Termination, Triple};
pub use usual_rules::require_usual_rules;
pub use verify::{Status, Verdict, Verification, verify};
