//! This module says why a program may have no denotation.

use crate::model::{Limit, Reason, Undefined};

/// Why a semantic function gives no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoDenotation {
    /// ⊥: the program is shown never to end.
    Bottom,
    /// The program is stuck, as after a division by zero.
    Error(Undefined),
    /// No result was found, but there may be one.
    Limit(Limit),
}

impl From<Undefined> for NoDenotation {
    fn from(why: Undefined) -> NoDenotation {
        match why {
            Undefined::Bottom => NoDenotation::Bottom,
            Undefined::Limit(limit) => NoDenotation::Limit(limit),
            _ => NoDenotation::Error(why),
        }
    }
}

impl NoDenotation {
    /// The name of the outcome, as for a run.
    pub fn name(self) -> &'static str {
        match self {
            NoDenotation::Bottom => "diverges",
            NoDenotation::Error(_) => "stuck",
            NoDenotation::Limit(_) => "limit",
        }
    }

    pub fn reason(self) -> Reason {
        match self {
            NoDenotation::Bottom => Undefined::Bottom.reason(),
            NoDenotation::Error(why) => why.reason(),
            NoDenotation::Limit(limit) => limit.reason(),
        }
    }
}
