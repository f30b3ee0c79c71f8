//! Hoare logic and equivalence for While: what holds of a program from every store.
//!
//! `proof` builds the derivation and its obligations, and `verify` settles them. Only the solver
//! can prove one. Whatever is refuted is refuted by a store that has been tried for real.

mod assertion;
mod equivalence;
mod laws;
mod obligation;
mod proof;
mod samples;
mod schemas;
mod smt;
mod solver;
mod symbolic;
mod triple;
mod verify;

pub use equivalence::{Equivalence, equivalence};
pub use obligation::{Obligation, Purpose};
pub use proof::Proof;
pub use solver::Solver;
pub use triple::Triple;
pub use verify::{Status, Verdict, Verification, verify};
