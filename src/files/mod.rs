//! The file system, for the command line and the stepper: reading inputs, and writing results.

pub mod examples;
mod load;
mod original;
mod save;

pub use load::{BUILT_IN_MEANINGS, Loaded, Origin, Request, read, shown};
pub use original::Original;
pub use save::{save, spare_inputs, unless_closed};
