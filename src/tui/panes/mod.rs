//! One file for each pane.

mod denotation;
mod derivation;
mod graph;
mod obligations;
mod overlay;
mod plot;
mod quiz;
mod rule;
mod source;
mod store;
mod trace;
mod viewport;

pub use denotation::{calculation, equation, functional, iterates, names};
pub use derivation::{Figure, derivation, is_too_large, legend, side_by_side};
pub use graph::graph;
pub use obligations::obligations;
pub use overlay::overlay;
pub use plot::plot;
pub use rule::rule;
pub use source::source;
pub use store::store;
pub use trace::trace;
