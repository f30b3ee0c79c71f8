//! What takes the keys while it is open: one file for each, with its state, keys and drawing.
//!
//! To add one, implement [`Overlay`] and open it from `commands`.

mod bench;
mod builder;
pub mod confirm;
mod editor;
mod help;
mod picker;
pub mod prompt;
mod quiz;

pub use builder::Builder;
pub use confirm::Confirm;
pub use editor::Editor;
pub use help::Help;
pub use picker::Picker;
pub use quiz::Quiz;

use super::input::Input;
use super::state::{Offset, Workspace};
use super::widgets::area::{columns, inset, last_row};
use super::widgets::{Canvas, Field};
use crate::syntax::{Role, Text};
use ratatui::layout::Rect;
use std::any::Any;

pub trait Overlay: Any {
    fn handle(&mut self, input: &Input, workspace: &mut Workspace) -> Transition;

    /// Fits its state to the screen, before each frame.
    fn lay_out(&mut self, _screen: Rect) {}

    fn draw(&self, canvas: &mut Canvas, screen: Rect, workspace: &Workspace);

    /// Takes note of where a frame has put its viewport.
    fn settle(&mut self, _offset: Offset) {}

    fn extent(&self) -> Extent {
        Extent::Screen
    }
}

/// Where leaving an overlay leads.
#[derive(Clone, Copy)]
pub enum Exit {
    Stepper,
    Shell,
}

impl From<Exit> for Transition {
    fn from(exit: Exit) -> Transition {
        match exit {
            Exit::Stepper => Transition::Close,
            Exit::Shell => Transition::Quit,
        }
    }
}

#[derive(PartialEq, Eq)]
pub enum Extent {
    Screen,
    /// This many rows, in the place of the footer, with the panes in sight above.
    Bottom(usize),
}

/// What has the keys after an event.
pub enum Transition {
    Stay,
    Close,
    /// In place of any overlay that is open.
    Open(Box<dyn Overlay>),
    Quit,
}

impl Transition {
    pub fn open(overlay: impl Overlay) -> Transition {
        Transition::Open(Box::new(overlay))
    }
}

/// The last row of an overlay that has the whole screen.
fn draw_keys(canvas: &mut Canvas, screen: Rect, keys: &str) {
    canvas.line(inset(last_row(screen)), &Text::prose(keys));
}

/// On the last row.
fn draw_prompt(canvas: &mut Canvas, screen: Rect, label: &str, field: &Field) {
    canvas.line(inset(last_row(screen)), &Text::of(&format!("{label}:"), Role::Keyword));
    field.draw(canvas, columns(last_row(screen), label.len() + 3..screen.width.into()));
}
