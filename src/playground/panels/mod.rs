//! Makes the panel that each tab of the page shows.

mod build;
mod check;
mod documents;
mod panel;
mod path;
mod properties;
mod run;
mod tabs;
mod trees;

pub use panel::{LookaheadPhase, PanelContext};
pub use path::ChosenPath;
pub use tabs::Tab;
