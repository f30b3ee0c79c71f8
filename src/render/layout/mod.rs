//! Where things go on a page, in any format: measuring, wrapping, naming, fitting trees, laying
//! out graphs, and drawing in terminal cells.

pub mod block;
mod braces;
pub mod cache;
pub mod cells;
pub mod classic;
pub mod diagram;
pub mod document;
pub mod fit;
pub mod lines;
pub mod naming;
pub mod outline;
mod routing;
pub mod ruler;
pub mod style;
pub mod tree;
pub mod wrap;
