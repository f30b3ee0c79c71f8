//! This module lists the reasons for which a rule can fail to apply.

use crate::model::{Name, Relation, Undefined};

/// Why a rule does not apply to a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// No rule's conclusion matches the goal.
    NoRule,
    /// An operation has no value, or has met a limit.
    Undefined(Undefined),
    /// A side condition is false.
    False,
    /// A premise has a result, but not of the form that the rule asks for.
    Mismatch,
    /// A lookup finds no such key.
    Absent,
    /// A value is none of the items of a family, or no position in it.
    NotAmong,
    /// A list is not as long as the families that it must match.
    OtherLength,
    /// A rule calls this function, and none of its equations fits the arguments.
    NoEquation(Relation),
    /// A side condition of the rule with this name was suspended, and did not hold once its
    /// unknowns were solved.
    SuspendedConstraint(Name),
    /// The goal is derived with other results than it asks for.
    OtherResults,
}

impl From<Undefined> for Cause {
    fn from(why: Undefined) -> Cause {
        Cause::Undefined(why)
    }
}
