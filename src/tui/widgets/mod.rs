//! What panes and overlays draw on, and the parts that several of them have.

pub mod area;
mod canvas;
mod clicks;
mod error;
mod field;
mod figure;
mod picture;
mod text;

pub use canvas::{Canvas, Drawn, Look};
pub use clicks::{Click, Clicks};
pub use error::ErrorPanel;
pub use field::Field;
pub use figure::{Figure, Pinned};
pub use picture::{Anchor, Picture, rows_region};
pub use text::{definition_lines, document, general_rule, wrapped};
