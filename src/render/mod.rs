//! Showing things. A derivation is fitted to a width once, for the screen and for every export.
//!
//! What is shown (`trace`, `sheet`, `lattice`, …) is written as [`Block`]s to a [`Document`], and
//! each output format is a [`Page`] that knows how a block looks.

pub mod ast;
mod audit;
mod cells;
pub mod denotation;
mod diagram;
mod document;
pub mod dot;
pub mod exercises;
mod fit;
mod html;
pub mod json;
mod latex;
pub mod lattice;
mod layouts;
mod markdown;
mod naming;
mod outline;
mod plain;
pub mod proof;
mod report;
mod routing;
mod ruler;
mod scripts;
pub mod sheet;
mod svg;
mod target;
pub mod trace;
mod tree;
mod typst;
mod wrap;

pub use cells::{Drawing, Region};
pub use document::{Blank, Block, Document, Page, Style};
pub use fit::{Fitter, View, result_focus};
pub use latex::LatexStyle;
pub use naming::{Definition, Naming, loop_names};
pub use outline::{Entry, outline};
pub use plain::{Colour, Lines, Plain};
pub use report::{Detail, Report, Subject};
pub use ruler::Ruler;
pub use target::{Extent, Format, Front, Target};
#[cfg(test)]
pub use tree::Tree;
pub use wrap::wrap;
