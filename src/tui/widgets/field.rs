//! One line of text being typed.

use super::canvas::Canvas;
use crate::tui::input::{Input, is_control};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui_textarea::{CursorMove, TextArea};

pub struct Field(TextArea<'static>);

impl Field {
    pub fn new(text: &str) -> Field {
        let mut area = TextArea::from([text]);
        area.set_cursor_line_style(Style::default());
        area.move_cursor(CursorMove::End);
        Field(area)
    }

    /// As it was typed, since it may name a file.
    pub fn text(&self) -> String {
        self.0.lines().join(" ").trim().to_string()
    }

    pub fn handle(&mut self, input: &Input) {
        match input {
            Input::Key(key) if is_control(*key, 'u') => *self = Field::new(""),
            Input::Key(key) if is_control(*key, 'm') || key.code == KeyCode::Tab => {}
            Input::Key(key) => _ = self.0.input(*key),
            Input::Paste(text) => _ = self.0.insert_str(text.replace('\n', " ")),
            Input::Wheel(_) | Input::Entry(_) | Input::Node(_) => {}
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        canvas.widget(area, &self.0);
    }
}
