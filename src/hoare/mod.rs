//! Hoare logic and equivalence for While. Both say what holds of a program from every store.
//!
//! `builder` makes the derivation of a triple and its obligations (verification conditions), and
//! `verify` decides the obligations. Only the SMT solver can prove an obligation that is more than
//! `P ⇒ P`. A triple or an equivalence is refuted only by a store from which the program was run.

mod builder;
mod category;
mod equivalence;
mod goals;
mod invariants;
mod laws;
mod loops;
mod normal_rule;
mod obligation;
mod proof;
mod schemas;
mod stated;
mod symbolic;
mod triple;
mod usual_rules;
mod verify;

pub use equivalence::{Equivalence, equivalence};
pub use obligation::{Obligation, ObligationPurpose};
pub use proof::Proof;
pub use stated::{require_usual_equations, require_usual_logic};
pub use triple::{Termination, Triple};
pub use usual_rules::require_usual_rules;
pub use verify::{ProofVerdict, Verification, verify};
