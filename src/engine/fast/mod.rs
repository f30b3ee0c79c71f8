//! Shortcuts for small steps. Each takes exactly the steps of the search, and hands back to it any
//! one step that it cannot show to be safe. Property tests hold them equal.

mod code;
mod following;
mod machine;
mod recorder;
mod replay;
mod shapes;
mod successors;

pub use machine::Machine;
pub use replay::Replay;
pub use successors::{RuleList, Successors, Transition};
