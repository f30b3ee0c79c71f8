//! Practice: checking a student's answer, quizzes, and generated exercises. All of it works from
//! the rule file, so it serves a teacher's own rules too.

mod answer;
mod check;
mod exercise;
mod labels;
mod legend;
mod marks;
mod mistake;
mod natural;
mod quiz;
mod reasons;
mod steps;
mod trees;

pub use check::{Checked, check};
pub use exercise::{Exercise, Wish, exercises};
pub use quiz::{Question, Quiz, Reply};
