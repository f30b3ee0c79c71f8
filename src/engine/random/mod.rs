//! This module generates random programs of any language, tests the rules on them, and shrinks the
//! programs that show a fault.

mod audit;
mod backward;
mod coverage;
mod entangled;
mod generate;
mod properties;
mod roles;
mod runs;
mod scale;
mod shrink;
mod use_chains;
mod uses;

pub use audit::{Audit, AuditBudget, AuditVerdict, audit};
pub use backward::BackwardGenerator;
pub use generate::Generator;
pub use properties::{Counterexample, PropertyTrial, test_property};
pub use runs::{Finding, TestProgram, endings, working_parts};
pub use shrink::shrink;
#[cfg(test)]
pub use shrink::smaller;
