//! The denotational semantics of While alone.

mod equations;
mod iterates;

pub use equations::{denotation, lines};
pub use iterates::{functional, iterates, table};
