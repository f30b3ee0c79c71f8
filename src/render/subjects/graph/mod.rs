//! A reduction graph: its picture, and what it shows.

mod findings;
mod picture;

pub use findings::{findings, outcomes, size};
pub use picture::{Key, picture};
