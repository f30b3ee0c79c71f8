//! Showing things. A derivation is fitted to a width once, for the screen and for every export.
//!
//! `subjects` write [`Block`]s to a [`Document`], `layout` makes them fit, and each of the
//! `formats` is a [`Page`] that knows how a block looks. `report` joins a subject to a format.

mod formats;
mod layout;
mod report;
mod subjects;

pub use formats::json;
pub use formats::latex::LatexStyle;
pub use formats::plain::{Colour, Lines};
pub use formats::target::{Extent, Format, Front, Target};
pub use layout::cells::{Drawing, Region};
pub use layout::document::{Blank, Document, Style};
pub use layout::fit::{Fitter, View, result_focus};
pub use layout::naming::{Definition, Naming, loop_names};
pub use layout::outline::{Entry, outline};
pub use layout::ruler::Ruler;
#[cfg(test)]
pub use layout::tree::Tree;
pub use layout::wrap::wrap;
pub use report::{Detail, Report, Subject};
pub use subjects::{denotation, exercises, graph, proof, sheet, trace};
// Exported with the rest, though nothing outside this folder needs them yet.
#[expect(unused_imports)]
pub use {
    formats::{dot, plain::Plain},
    layout::document::{Block, Page},
    subjects::ast,
};
