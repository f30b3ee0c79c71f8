//! Practice: checking a student's answer, building a tree, quizzes, and generated exercises.
//! All of it works from the rule file, so it serves a teacher's own rules too.

mod build;
mod check;
mod exercise;
mod orders;
mod quiz;
mod read;
mod reply;
mod subterms;

pub use build::UnfoldingByHand;
pub use build::{Construction, Workbench};
pub use check::answer::{Checked, check};
pub use check::require_unfolding;
pub use check::task::{MarkingTask, Rigour};
pub use check::{Fault, Mistake, MistakeKind};
pub use exercise::{Exercise, Requirements, exercises};
pub use quiz::{Quiz, QuizQuestion};
pub use read::transcript::plain_proof;
pub use reply::Reply;
