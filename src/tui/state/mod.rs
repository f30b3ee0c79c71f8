//! What the stepper knows, and the ways in which that changes. Nothing here draws or reads a key.
//!
//! The [`Workspace`] holds the program's file and a `Navigator`, which moves through one `Session`
//! or two side by side. A session holds the run, and the state of each of its `views`.

mod arrangement;
mod breakpoints;
mod building;
mod direction;
pub mod export;
mod file;
mod invariants;
mod job;
mod message;
mod navigator;
mod player;
mod prover;
mod runs;
mod session;
mod timeline;
mod tree;
mod turns;
mod viewport;
mod views;
mod workspace;

pub use arrangement::{Slot, WIDE};
pub use file::Destination;
pub use invariants::Observation;
pub use job::Job;
pub use message::{Message, Sought};
pub use prover::Validity;
pub use session::Session;
pub use timeline::Timeline;
pub use tree::{Context, FocusedTree, Shape, TreeState};
pub use viewport::{Offset, Viewport};
pub use views::{JudgementView, ProofView, Staged, TypingView, View};
pub use workspace::Workspace;
