//! Putting text on the screen. Layout is in `usize`; only the viewport meets ratatui's `u16`.

use super::app::Pane;
use super::views::View;
use crate::model::Name;
use crate::render::Colour;
use crate::syntax::{Charset, Mark, Role, Text, width};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};
use ratatui::symbols::{border, merge::MergeStrategy};
use ratatui::widgets::{Block, Widget};

#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub charset: Charset,
    pub colour: Colour,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Click {
    Pane(Pane),
    Step(u64),
    Node(usize),
    Successor(usize),
    Variable(Name),
    View(View),
    Entry(usize),
}

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub look: Look,
    pub clicks: Vec<(Rect, Click)>,
}

const ASCII_BORDER: border::Set = border::Set {
    top_left: "+",
    top_right: "+",
    bottom_left: "+",
    bottom_right: "+",
    vertical_left: "|",
    vertical_right: "|",
    horizontal_top: "-",
    horizontal_bottom: "-",
};

impl Look {
    /// Only the terminal's own palette, which suits its background. No mark is colour alone.
    pub fn style(self, role: Role, mark: Mark) -> Style {
        let (colour, modifier) = match (mark, role) {
            (Mark::Redex, _) => (Color::Magenta, Modifier::UNDERLINED),
            (Mark::Result, Role::Bar) => (Color::Green, Modifier::BOLD),
            (Mark::Result, _) => (Color::Green, Modifier::BOLD | Modifier::UNDERLINED),
            (Mark::Failure, _) => (Color::Red, Modifier::BOLD | Modifier::UNDERLINED),
            (_, Role::Keyword) => (Color::Reset, Modifier::BOLD),
            (_, Role::Label) => (Color::Cyan, Modifier::empty()),
            _ => (Color::Reset, Modifier::empty()),
        };
        Style::default().add_modifier(modifier).fg(if self.colour == Colour::On {
            colour
        } else {
            Color::Reset
        })
    }
}

/// The row of `area` with this index, which is empty if there is none.
pub fn row(area: Rect, index: usize) -> Rect {
    cells(area, index..index + 1, 0..usize::from(area.width))
}

/// The part of `area` at these offsets.
pub fn cells(area: Rect, rows: std::ops::Range<usize>, columns: std::ops::Range<usize>) -> Rect {
    let clip = |offset: usize, size: u16| offset.min(size.into()) as u16;
    let (top, left) = (clip(rows.start, area.height), clip(columns.start, area.width));
    let (bottom, right) = (clip(rows.end, area.height), clip(columns.end, area.width));
    Rect::new(area.x + left, area.y + top, right.saturating_sub(left), bottom.saturating_sub(top))
}

impl Canvas<'_> {
    /// Draws a titled border, joined to its neighbours', and gives the room inside.
    pub fn frame(&mut self, area: Rect, title: &str) -> Rect {
        let block = match self.look.charset {
            Charset::Unicode => Block::bordered().merge_borders(MergeStrategy::Exact),
            Charset::Ascii => Block::bordered().border_set(ASCII_BORDER),
        };
        let inner = block.inner(area);
        block.render(area, self.buffer);
        let top = cells(area, 0..1, 1..usize::from(area.width).saturating_sub(1));
        self.line(top, &Text::of(&format!(" {title} "), Role::Keyword));
        inner
    }

    /// One line, cut short with `…`.
    pub fn line(&mut self, area: Rect, text: &Text) {
        self.scrolled(area, text, 0);
        let room = usize::from(area.width);
        if text.width() > room && room > 4 {
            let dots = self.look.charset.pick("…", "...");
            self.scrolled(
                cells(area, 0..1, room - width(dots)..room),
                &Text::of(dots, Role::Symbol),
                0,
            );
        }
    }

    pub fn lines<'t>(&mut self, area: Rect, lines: impl IntoIterator<Item = &'t Text>) {
        lines
            .into_iter()
            .take(area.height.into())
            .enumerate()
            .for_each(|(index, line)| self.line(row(area, index), line));
    }

    /// One line without its first `skipped` columns.
    pub fn scrolled(&mut self, area: Rect, text: &Text, skipped: usize) {
        let (mut column, end) = (0, skipped + usize::from(area.width));
        for (token, role, mark) in text.tokens().take_while(|_| !area.is_empty()) {
            let mut rest = token;
            while let Some(first) = rest.chars().next().filter(|_| column < skipped) {
                column += width(&rest[..first.len_utf8()]);
                rest = &rest[first.len_utf8()..];
            }
            if column >= end {
                break;
            }
            if column >= skipped {
                let style = Style::reset().patch(self.look.style(role, mark));
                self.buffer.set_stringn(
                    area.x + (column - skipped) as u16,
                    area.y,
                    rest,
                    end - column,
                    style,
                );
            }
            column += width(rest);
        }
    }

    pub fn right(&mut self, area: Rect, text: &Text) {
        let room = usize::from(area.width);
        self.line(cells(area, 0..1, room.saturating_sub(text.width())..room), text);
    }

    pub fn emphasise(&mut self, area: Rect, modifier: Modifier) {
        self.buffer.set_style(area, Style::default().add_modifier(modifier));
    }

    pub fn clear(&mut self, area: Rect) {
        ratatui::widgets::Clear.render(area, self.buffer);
    }

    pub fn pointer(&self) -> &'static str {
        self.look.charset.pick("▸", ">")
    }
}
