//! This module shows the denotational semantics of While.

mod equations;
mod functions;
mod iterates;

pub use equations::{
    DefinitionPlacement, denotation, equation_text, lines, undefined_text, working,
};
pub use functions::semantic_function;
pub use iterates::{functional, iterates, table};
