//! Decides whether a formula about integers is valid, which is to say true in every store.
//!
//! Small values are tried first, and can refute it. Only an SMT solver can prove it.

mod assertion;
mod decision;
mod formula;
mod samples;
mod smt;
mod solver;

pub use assertion::AssertionEvaluator;
pub use decision::{Validity, choose_solver, decide, is_valid, refutation};
pub use formula::{formula, usual_meaning};
pub use samples::{input_variables, samples, with_input};
pub use smt::{Query, SymbolicStore};
pub use solver::{Solver, SolverAnswer};
