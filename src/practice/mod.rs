//! Practice: checking a student's answer, quizzes, and generated exercises. All of it works from
//! the rule file, so it serves a teacher's own rules too.

mod check;
mod exercise;
mod quiz;
mod read;
mod subterms;

pub use check::answer::{Checked, check};
pub use exercise::distance::Requirements;
pub use exercise::search::{Exercise, exercises};
pub use quiz::{Question, Quiz, Reply};

/// Why practice refuses a declared notation.
pub const CLASSIC_ONLY: &str =
    "answers, exercises and random programs are in the classic notation only";
