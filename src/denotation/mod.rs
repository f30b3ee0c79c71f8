//! Denotational semantics says what a program means, by the equations of a rule file.
//!
//! `evaluator` finds the meaning quickly, and `unfold` finds it as one does on paper. The two share
//! only their primitive operations, and tests check that they agree.

mod calculation;
mod evaluator;
mod iterates;
mod matching;
mod meaning;
mod outcome;
mod read_back;
mod recursion;
mod rewriting;
mod specialise;
mod unfold;
pub mod usual;
mod values;

pub use calculation::EquationalCalculation;
pub use evaluator::RuleSearch;
pub use iterates::{Iterates, VariableRange};
pub use matching::matches;
pub use meaning::Meaning;
pub use outcome::NoDenotation;
pub use rewriting::Rewriting;
pub use unfold::{Unfolder, UnfoldingJustification, UnfoldingStep};
pub use usual::in_rule;
