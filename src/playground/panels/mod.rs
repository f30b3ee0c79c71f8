//! What each tab shows.

mod build;
mod check;
mod documents;
mod panel;
mod path;
mod run;
mod tabs;
mod trees;

pub use panel::{Context, Lookahead};
pub use path::Path;
pub use tabs::Tab;
