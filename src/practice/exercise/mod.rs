//! Generating exercises. `search` serves any rule file, and `classic` holds its taste in While
//! and λ programs.

mod classic;
pub mod distance;
pub mod search;
