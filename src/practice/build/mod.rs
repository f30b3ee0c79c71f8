//! Building a derivation by hand, from the goal up.
//!
//! A `construction` is a tree with open goals. `moves` applies a rule to one of them,
//! and `plan` finds a way to finish. The `workbench` adds what a person needs: a goal in
//! hand, undoing, hints, and words for it all. `storage` reads a saved tree back.

mod construction;
mod moves;
mod plan;
mod storage;
mod unfolding;
mod workbench;

pub use construction::Construction;
pub use plan::Absence;
pub use unfolding::UnfoldingByHand;
pub use workbench::Workbench;
