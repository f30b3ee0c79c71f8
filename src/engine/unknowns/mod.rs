//! Unknowns, and all that has to reckon with them. A classic language has none.
//!
//! What is `known` is a value that a search passes along and never undoes. The `unifier` adds to
//! it, and `operations`, `binding`, `schemes` and `alternatives` carry out the lines of a rule or
//! make them wait.

mod alternatives;
mod binding;
mod inquiry;
mod known;
mod operations;
mod resolver;
mod schemes;
mod unifier;

pub use alternatives::{Alternative, Sieve};
pub use inquiry::Capture;
pub use inquiry::{Inquiry, Means, Value};
pub use known::{Known, Waiting};
pub use resolver::Resolver;
pub use schemes::Misbinding;
pub use unifier::Unifier;
