//! Random programs of any language: making them, testing the rules on them, and shrinking those
//! that show something.

mod audit;
mod backward;
mod generate;
mod properties;
mod scale;
mod shrink;

pub use audit::{Audit, Counterexample, Finding, Trial, Verdict, audit};
pub use backward::Backward;
pub use generate::Generator;
pub use properties::test_properties;
#[cfg(test)]
pub use shrink::{shrink, smaller};
