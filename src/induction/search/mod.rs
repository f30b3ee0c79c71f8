//! The search finds a proof for the kernel to check. Nothing here has to be right for a verdict to
//! be, as a proof counts only once its text has been read back and checked.
//!
//! It tries each induction in turn (`strategy`). In each case it draws conclusions from the facts
//! (`forward`), works back from the claim (`backward`), and splits into further cases if neither
//! is enough (`splitting`). Then it takes out each line that the proof can do without (`pruning`).
//! `standard` has the lemmas that a book leaves unsaid.
//!
//! All limits count steps, so that the result does not depend on the clock.

mod backward;
mod choosing;
mod describing;
mod forward;
mod progress;
mod pruning;
mod splitting;
mod standard;
mod strategy;

pub use describing::{described, tidied};
pub use standard::{TRANSITIVITY, standard_lemmas};
pub use strategy::{Effort, OpenCase, fill_in, find_argument};
