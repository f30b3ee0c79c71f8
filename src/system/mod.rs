//! What premise starts and makes outside itself, and ending all of that when a signal comes.

mod leftovers;
mod process;
#[cfg(feature = "terminal")]
pub mod signals;

pub use leftovers::{Leftover, tracked};
pub use process::Process;
