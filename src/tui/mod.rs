//! The stepper.
//!
//! Keys and clicks become [`keys::Action`]s, `app` changes its state by them with no terminal in
//! sight, and `screen` draws that state. Only `terminal` knows that there is a real terminal.

mod app;
mod canvas;
mod disk;
mod editor;
mod keys;
mod logic;
mod overlay;
mod panes;
mod prompt;
mod quiz;
mod screen;
mod session;
mod signals;
mod terminal;
#[cfg(test)]
mod tests;
mod travel;
mod views;

pub use app::App;
pub use canvas::Look;
pub use signals::hang_up;
pub use terminal::interact;
