//! The file system, for the command line and the stepper: reading inputs, and writing results.

pub mod examples;
mod finder;
mod load;
mod original;
mod save;
mod text;

pub use load::{BUILT_IN_MEANINGS, Loaded, Origin, Request, RuleSet};
#[cfg(any(feature = "playground", test))]
pub use load::{INPUT_NAME, STORE_NAME};
pub use original::Original;
pub use save::{save, spare_inputs, unless_closed};
pub use text::{read, shown};
