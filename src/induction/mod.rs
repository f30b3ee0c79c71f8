//! Proofs by rule induction, of the `properties` and `theorems` of a rule file.
//!
//! `kernel` checks a proof, and `search` finds one. `reading` and `shown` turn text into a proof
//! and back. `proving` gives each property its verdict, and says `proved` only of a text that has
//! been read back and checked. `marking` checks a student's proof, and `diagnosis` words its
//! mistake.

mod counterexamples;
mod development;
mod diagnosis;
mod false_steps;
mod kernel;
mod marking;
mod naming;
mod phrases;
mod printing;
mod proving;
mod reading;
mod search;
mod shown;
#[cfg(test)]
mod tests;

pub use diagnosis::Sketches;
pub use marking::mark_proofs;
pub use proving::{OpenGoal, ShownClaim, ShownProof, Theorem, TheoremVerdict, prove};
pub use shown::{
    ShownArgument, ShownBlock, ShownCase, ShownHeading, ShownLine, ShownReason, ShownSubject,
};
