//! Why a run ended as it did, kept apart from what to type about it.

use super::Name;
use std::fmt;

/// `Display` is the command line's wording. The library gives the fact alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    pub fact: String,
    advice: Option<Advice>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Advice {
    RaiseLimit,
    LiftLimit,
    /// Give this variable a value in the first store.
    Give(Name),
}

impl Reason {
    pub fn new(fact: impl Into<String>) -> Reason {
        Reason { fact: fact.into(), advice: None }
    }

    pub fn advising(fact: impl Into<String>, advice: Advice) -> Reason {
        Reason { fact: fact.into(), advice: Some(advice) }
    }

    /// The same, with these words before it.
    pub fn after(self, lead: &str) -> Reason {
        Reason { fact: format!("{lead} {}", self.fact), ..self }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.fact)?;
        match self.advice {
            None => Ok(()),
            Some(Advice::RaiseLimit) => write!(f, "; raise it with --max-steps N (0 is no limit)"),
            Some(Advice::LiftLimit) => write!(f, "; --max-steps 0 lifts it"),
            Some(Advice::Give(x)) => write!(f, "; give it with --store {x}=0"),
        }
    }
}
