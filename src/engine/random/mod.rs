//! Random programs of any language: making them, testing the rules on them, and shrinking those
//! that show something.

mod audit;
mod generate;
mod shrink;

pub use audit::{Audit, Finding, audit};
pub use generate::Generator;
#[cfg(test)]
pub use shrink::{shrink, smaller};
