//! Why a rule does not apply.

use crate::model::{Name, Relation, Undefined};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    NoRule,
    Undefined(Undefined),
    /// A side condition is false.
    False,
    /// A premise has a result, but not of the form that the rule asks for.
    Mismatch,
    /// A lookup finds no such key.
    Absent,
    NoEquation(Relation),
    /// A side condition of this rule waited for its unknowns, and then did not hold.
    Waited(Name),
    /// The goal is derived with other results than it asks for.
    OtherResults,
}

impl From<Undefined> for Cause {
    fn from(why: Undefined) -> Cause {
        Cause::Undefined(why)
    }
}
