//! Showing things. A derivation is fitted to a width once, for the screen and for every export.
//!
//! What is shown (`trace`, `sheet`, `lattice`, …) is written as [`Block`]s to a [`Document`], and
//! each output format is a [`Page`] that knows how a block looks.

pub mod ast;
mod audit;
mod cells;
mod diagram;
mod document;
pub mod dot;
mod fit;
pub mod json;
pub mod lattice;
mod naming;
mod outline;
mod plain;
mod report;
mod routing;
mod ruler;
pub mod sheet;
mod target;
pub mod trace;
mod tree;
mod wrap;

pub use cells::{Drawing, Region};
pub use document::{Blank, Block, Document, Page, Style};
pub use fit::{Fitter, View, result_focus};
pub use naming::{Definition, Naming, loop_names};
pub use outline::{Entry, outline};
pub use plain::{Colour, Lines, Plain};
pub use report::{Detail, Report, Subject};
pub use ruler::Ruler;
pub use target::{Format, Target};
pub use wrap::wrap;
