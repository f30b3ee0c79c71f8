//! JSON, version 1.

mod reports;
mod values;
mod writer;

pub use writer::Json;
