//! What a person is told after a move or an answer.

use crate::model::Diagnostic;

pub enum Reply {
    Right(String),
    Wrong(String),
    /// Not an answer at all, which costs nothing.
    Unreadable(Diagnostic),
    /// A search met a limit before it could tell, which costs nothing either.
    Undecided(String),
}
