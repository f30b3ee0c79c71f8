//! Rule files: read, checked, and compiled into matchers.
//!
//! `classic` turns a file into a [`draft::Draft`], on top of the one that it extends, and `compile`
//! turns that into [`Rules`]. `declared` makes them from a file that has a notation of its own.
//! Every mistake is found on the way, before anything runs.

mod binding;
pub mod builtin;
mod classic;
mod compile;
mod context_rule;
mod convention;
pub mod declared;
mod draft;
mod implied;
mod inheritance;
mod language;
mod load;
mod mathematics;
mod operation;
mod paragraph;
mod pattern;
mod production;
mod redex;
mod scope;
mod shape;
mod signature;
mod sort_sets;
mod sorts;

pub use crate::model::Sort;
pub use context_rule::ContextRule;
pub use convention::{Keys, Renaming};
pub use draft::ValueOf;
pub use language::{Plan, Rule, Rules, Serves, Strategy, System};
pub use operation::{Alternatives, Collection, Operation, Scheme};
pub use pattern::{Clue, Expression, Line, Pattern};
pub use production::{Alternative, Production};
pub use shape::{Congruence, Shape};
pub use signature::{Binding, Signature};
pub use sorts::{Head, Overlap, Sorts};
