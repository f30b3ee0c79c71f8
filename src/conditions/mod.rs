//! Side conditions: the mathematics that a rule may use.
//!
//! A new kind is a variant of [`Primitive`], with its meaning in `meaning` and its notation in
//! `written`. The search, the fast paths and the checking of answers then all have it.

mod meaning;
mod written;

pub use meaning::{Calculator, Operands, Primitive};
pub use written::{
    Mode, call, equation, is_calculation, is_computed, is_test, makes_store, resolved,
    substitution, updated_variable, with_input,
};
