//! This module reads rule files, checks them, and compiles them into instructions for the engine.
//!
//! `load` reads a file into terms, and `compile` turns each rule into a [`Rule`]. The result is
//! [`Rules`], a whole language. Every mistake is found on the way, before anything runs.

pub mod builtin;
mod calculator;
mod calls;
mod compile;
mod context_rule;
mod derivability;
mod families;
mod given;
mod goals;
mod language;
mod load;
mod load_request;
mod locality;
mod logic;
mod operation;
mod programs;
mod rule;
pub mod semantics;
mod shape;

pub use crate::model::Sort;
pub use crate::syntax::declared::{ListKind, SetOperator, SetRelation};
pub use crate::syntax::{Head, Overlap, ProductionAlternative, Signature, Sorts};
pub use calculator::{Calculator, Operands};
pub use compile::{KeyClash, OperationTable, Renaming};
pub use context_rule::ContextRule;
pub use derivability::{derivability, is_derivability, negated};
pub use families::{Loop, SlotIndex, Unmet};
pub use language::LogicSource;
pub use language::{InductionHint, Property, Rules, Start, Strategy, System, ValueLocation};
pub use load::{CONTRADICTION, FactReader};
pub use operation::{
    Alternatives, Collection, CollectionShape, Membership, Operation, Pairing, PartSize,
    Restrictions, Scheme, SetExpression, StoreOperation,
};
pub use rule::{
    Congruence, Expression, FamilyInstruction, Instruction, InstructionOrigin, Pattern, Rule, Shape,
};
