//! The denotational semantics of While alone.

mod equations;
mod iterates;

pub use equations::{Legends, denotation, lacking, lines, working};
pub use iterates::{functional, iterates, table};
