//! Denotational semantics of While and the calculator: what a program means, with no rules and no
//! steps.
//!
//! The rules of `imp` never call these functions on commands, so each side checks the other.

mod calculator;
mod commands;
mod equations;
mod expressions;
mod iterates;
mod phrase;
mod unfold;

pub use commands::{Fuel, Lack, command, counting};
pub use expressions::{Valuation, arithmetic, boolean};
pub use iterates::{Iterates, Range};
pub use phrase::{Category, Phrase};
pub use unfold::{Calculation, Justification, Unfolded};
