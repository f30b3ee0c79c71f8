//! Typst, with no package.

mod page;
mod symbols;

pub use page::Typst;
