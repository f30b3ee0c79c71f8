//! The file system, for the command line and the stepper: reading inputs, and writing results.

pub mod examples;
mod load;
mod save;

pub use load::{Loaded, Origin, Request, read};
pub use save::{save, spare_inputs};
