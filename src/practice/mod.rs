//! Practice: checking a student's answer, quizzes, and generated exercises. All of it works from
//! the rule file, so it serves a teacher's own rules too.

mod answer;
mod check;
mod conditions;
mod definitions;
mod ending;
mod entries;
mod exercise;
mod failed;
mod labels;
mod legend;
mod marks;
mod mistake;
mod natural;
mod outline;
mod quiz;
mod reasons;
mod rows;
mod skips;
mod steps;
mod trees;
mod verdict;
mod vocabulary;
mod walk;

pub use check::{Checked, check};
pub use exercise::{Exercise, Wish, exercises};
pub use quiz::{Question, Quiz, Reply};
