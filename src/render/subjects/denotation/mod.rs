//! This module shows the denotational semantics of While.

mod equations;
mod iterates;

pub use equations::{
    DefinitionPlacement, denotation, equation_text, lines, listed_equations, undefined_text,
    working,
};
pub use iterates::{functional, iterates, table};
