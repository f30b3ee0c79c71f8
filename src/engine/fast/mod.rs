//! Shortcuts for small steps. Each takes exactly the steps of the search, and hands back to it any
//! one step that it cannot show to be safe. Property tests hold them equal.

mod machine;
mod recorder;
mod replay;

pub use machine::Machine;
pub use replay::Replay;
