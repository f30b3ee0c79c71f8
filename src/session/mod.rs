//! Holds the state of a program that is being explored, in the stepper or in the browser. Nothing
//! here draws.
//!
//! A [`Session`] holds the run, and the state of each of its `views`.

mod direction;
mod export;
mod invariants;
mod notices;
mod program;
mod prover;
mod timeline;
mod tree;
mod views;

pub use direction::{clamped, cycled};
pub use program::Session;
pub use prover::ObligationMark;
pub use timeline::{LOOKAHEAD, Timeline};
pub use tree::{FocusedTree, RedexContext, TreeShape, TreeState};
pub use views::{
    IteratesView, IterationStart, ProofView, SessionView, SmallStepView, Staged, TypingView,
    loop_span,
};
