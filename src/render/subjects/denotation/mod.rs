//! The denotational semantics of While alone.

mod equations;
mod iterates;

#[cfg(any(feature = "playground", test))]
pub use equations::working;
pub use equations::{Legends, denotation, lacking, lines};
pub use iterates::{functional, iterates, table};
