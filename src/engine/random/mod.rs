//! This module generates random programs of any language, tests the rules on them, and shrinks the
//! programs that show a fault.

mod audit;
mod backward;
mod coverage;
mod equations;
mod generate;
mod properties;
mod runs;
mod scale;
mod shrink;
mod soundness;

pub use audit::{Audit, AuditBudget, AuditVerdict, audit};
pub use backward::BackwardGenerator;
pub use equations::EquationTrial;
pub use generate::Generator;
pub use properties::{Counterexample, PropertyTrial};
pub use runs::{Finding, TestProgram};
#[cfg(test)]
pub use shrink::{shrink, smaller};
pub use soundness::SoundnessTrial;
