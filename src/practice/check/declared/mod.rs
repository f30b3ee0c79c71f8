//! Checking an answer in a declared notation.
//!
//! A tree is checked in `nodes`, each against its own rule and with no search, so that every valid
//! derivation is right. `diagnosis` names what is wrong with a node, and `wording` why a rule does
//! not apply. `attempts` checks the claim that there is no derivation.

mod answer;
mod attempts;
mod conditions;
mod diagnosis;
mod nodes;
mod steps;
pub mod wording;

pub(super) use answer::whole;
