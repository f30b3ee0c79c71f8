//! Rule files: read, checked, and compiled into matchers.
//!
//! A reader, such as `classic`, turns a file into a [`draft::Draft`], on top of the one that it
//! extends. `compile` turns any draft into [`Rules`]. Every mistake is found on the way, before
//! anything runs.

mod binding;
pub mod builtin;
mod classic;
mod compile;
pub mod draft;
mod language;
mod pattern;
mod production;
mod scope;
mod shape;
mod signature;
mod sort_sets;
mod sorts;

#[cfg(test)]
pub use compile::compile;
pub use draft::ValueOf;
pub use language::{Rule, Rules, System};
pub use pattern::{Expression, Line, Pattern};
pub use production::{Alternative, Production};
pub use shape::{Congruence, Shape};
pub use signature::{Binding, Signature};
pub use sort_sets::Sort;
pub use sorts::{Head, Sorts};
