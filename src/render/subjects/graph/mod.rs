//! A reduction graph: its picture, and what it shows.

mod findings;
mod picture;

pub use findings::{findings, size};
pub use picture::picture;
