//! How a command ends, and its exit codes.

use crate::engine::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Good = 0,
    Bad = 1,
    Misuse = 2,
    Unknown = 3,
}

impl From<&Outcome> for Status {
    fn from(outcome: &Outcome) -> Status {
        match outcome {
            Outcome::Final => Status::Good,
            Outcome::Stuck(_) | Outcome::Diverges(_) => Status::Bad,
            Outcome::Limit(_) => Status::Unknown,
        }
    }
}

/// The process is about to end, and freeing millions of nodes one by one would only delay it.
pub fn leave<T>(large: T) {
    std::mem::forget(large);
}
