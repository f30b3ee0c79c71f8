//! An overlay takes all input while it is open. Each has one file, with its state, keys and
//! drawing.
//!
//! To add one, implement [`Overlay`] and open it from `commands`.

mod builder;
mod chooser;
pub mod confirm;
mod editor;
mod help;
mod picker;
pub mod prompt;
mod quiz;
mod unfolder;

pub use builder::BuilderOverlay;
pub use confirm::ConfirmOverlay;
pub use editor::EditorOverlay;
pub use help::HelpOverlay;
pub use picker::PickerOverlay;
pub use quiz::QuizOverlay;
pub use unfolder::UnfolderOverlay;

use super::input::OverlayInput;
use super::state::{Offset, Workspace};
use super::widgets::area::{columns, inset, last_row};
use super::widgets::{Canvas, TextField};
use crate::syntax::{Role, Text};
use ratatui::layout::Rect;
use std::any::Any;

pub trait Overlay: Any {
    fn handle(&mut self, input: &OverlayInput, workspace: &mut Workspace) -> OverlayChange;

    /// Fits the overlay's state to the screen, before each frame.
    fn lay_out(&mut self, _screen: Rect) {}

    fn draw(&self, canvas: &mut Canvas, screen: Rect, workspace: &Workspace);

    /// Records the viewport offset that a frame has used.
    fn record_offset(&mut self, _offset: Offset) {}

    fn extent(&self) -> OverlayExtent {
        OverlayExtent::Screen
    }
}

/// Where leaving an overlay leads.
#[derive(Clone, Copy)]
pub enum Exit {
    Stepper,
    Shell,
}

impl From<Exit> for OverlayChange {
    fn from(exit: Exit) -> OverlayChange {
        match exit {
            Exit::Stepper => OverlayChange::Close,
            Exit::Shell => OverlayChange::Quit,
        }
    }
}

/// How much of the screen an overlay covers.
#[derive(PartialEq, Eq)]
pub enum OverlayExtent {
    Screen,
    /// This many rows, in the place of the footer, with the panes in sight above.
    Bottom(usize),
}

/// What happens to the overlay, or to the whole stepper, after an event.
pub enum OverlayChange {
    Stay,
    Close,
    /// Opens this overlay in place of any that is open.
    Open(Box<dyn Overlay>),
    Quit,
}

impl OverlayChange {
    pub fn open(overlay: impl Overlay) -> OverlayChange {
        OverlayChange::Open(Box::new(overlay))
    }
}

/// Draws the summary of `keys` on the last row, for an overlay that has the whole screen.
fn draw_keys(canvas: &mut Canvas, screen: Rect, keys: &str) {
    canvas.line(inset(last_row(screen)), &Text::prose(keys));
}

/// Draws `label` and `field` on the last row.
fn draw_prompt(canvas: &mut Canvas, screen: Rect, label: &str, field: &TextField) {
    canvas.line(inset(last_row(screen)), &Text::of(&format!("{label}:"), Role::Keyword));
    field.draw(canvas, columns(last_row(screen), label.len() + 3..screen.width.into()));
}
