//! The reader of classic rule files, and of the programs of their languages.

mod binders;
mod file;
mod inference;
mod programs;
mod reader;

pub use reader::read;
