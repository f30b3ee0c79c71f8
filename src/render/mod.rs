//! This module shows runs, derivations, graphs and proofs, on the screen and in every export.
//!
//! The `subjects` write `Block`s to a [`Document`], and `layout` makes them fit its width. Each of
//! the `formats` is a `Page` that knows how a block looks. `report` joins a subject to a format.

mod formats;
mod layout;
mod report;
mod subjects;

pub use formats::format::{Format, ReportKind};
pub use formats::front::{DocumentExtent, FrontMatter, Medium};
pub use formats::latex::LatexStyle;
pub use formats::plain::Colour;
pub use formats::target::Target;
pub use formats::{html, json};
pub use layout::cells::{CellDrawing, NodeRegion};
pub use layout::document::Document;
pub use layout::fit::{fitter::Fitter, view::DerivationView};
pub use layout::lines::CellPage;
pub use layout::naming::{LegendEntry, Namebook, NamingLevel};
pub use layout::outline::{OutlineLine, outline};
pub use layout::ruler::Ruler;
pub use layout::style::{Blank, Stacking, Style};
#[cfg(test)]
pub use layout::tree::FittedTree;
pub use layout::wrap::{wrap, wrap_flush};
pub use report::Report;
pub use subjects::opening::Listing;
pub use subjects::trace::Detail;
pub use subjects::{
    denotation, exercises, graph, opening, proof, properties, sheet, steps, theorems, trace,
};
