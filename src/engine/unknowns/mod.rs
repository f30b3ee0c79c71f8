//! This module has unification, and the operations of rules on terms that may contain unknowns.
//!
//! A search passes a [`Substitution`] along each branch, and backtracks by going back to an earlier
//! copy. The [`Unifier`] extends it. `operations`, `binding`, `schemes` and `alternatives` carry
//! out the instructions of a rule. An operation that needs the value of an unsolved unknown becomes
//! a [`SuspendedConstraint`], and is tried again when more is solved. What all branches share is in
//! the [`InferenceContext`].

mod alternatives;
mod binding;
mod calls;
mod context;
mod laws;
mod operations;
mod replication;
mod resolver;
mod schemes;
mod sets;
mod simultaneous;
mod substitution;
mod unifier;

pub use alternatives::{LineAlternative, SplitFilter};
pub use context::Capture;
pub use context::{DynDomain, FunctionResult, InferenceContext};
pub use resolver::UnknownResolver;
pub use schemes::Misbinding;
pub use substitution::{Substitution, SuspendedConstraint};
pub use unifier::Unifier;
