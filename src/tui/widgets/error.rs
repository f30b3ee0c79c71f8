//! A diagnostic in a box, over the bottom of an area.

use super::area::{inset, row, rows, size};
use super::canvas::Canvas;
use super::text::wrapped;
use crate::model::Diagnostic;
use crate::syntax::{Mark, Role, Text};
use ratatui::layout::Rect;

pub struct ErrorPanel {
    pub area: Rect,
    lines: Vec<Text>,
}

impl ErrorPanel {
    pub fn new(error: &Diagnostic, over: Rect) -> ErrorPanel {
        let (width, height) = size(over);
        let room = width.saturating_sub(4);
        let rendered = error.at_width(room);
        let lines: Vec<_> = rendered.lines().flat_map(|line| styled(line, room)).collect();
        ErrorPanel { area: rows(over, height.saturating_sub(lines.len() + 2)..height), lines }
    }

    pub fn draw(&self, canvas: &mut Canvas, title: &str) {
        // The upper corners stay, to be joined to the borders above.
        canvas.clear(inset(row(self.area, 0)));
        canvas.clear(rows(self.area, 1..self.area.height.into()));
        let inner = inset(canvas.frame(self.area, title));
        canvas.lines(inner, &self.lines);
    }
}

/// `annotate-snippets` gives only text, so its lines are told apart by their margins.
fn styled(line: &str, room: usize) -> Vec<Text> {
    match line.trim_start().strip_prefix("= ") {
        Some(hint) => wrapped(&Text::prose(hint), room),
        None if line.trim() == "|" => Vec::new(),
        None if line.starts_with("error") => wrapped(&Text::prose(line), room),
        None if line.contains('^') => vec![Text::of(line, Role::Bar).marked(Mark::Result)],
        None => vec![Text::of(line, Role::Prose)],
    }
}
