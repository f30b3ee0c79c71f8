//! Denotational semantics: what a program means, with no rules and no steps.

mod expressions;

pub use expressions::{arithmetic, boolean};
