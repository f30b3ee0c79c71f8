//! One file for each pane.

mod derivation;
mod graph;
mod overlay;
mod plot;
mod rule;
mod source;
mod store;
mod trace;
mod viewport;

pub use derivation::{Figure, derivation, is_too_large, legend, side_by_side};
pub use graph::graph;
pub use overlay::overlay;
pub use plot::plot;
pub use rule::rule;
pub use source::source;
pub use store::store;
pub use trace::trace;
