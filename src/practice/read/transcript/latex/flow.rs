//! What some LaTeX sets: text, with gaps, breaks and trees in it.

use super::super::figure::Above;
use super::super::lines::Lines;
use crate::practice::read::marks::is_part_name;

pub enum Piece {
    /// With its line.
    Text(usize, String),
    /// Columns that start a line.
    Margin(usize),
    Gap,
    /// The end of a line of the source, which in a formula is only a space.
    Newline,
    Break,
    /// A break inside an array, whose rows stand one under another.
    NextRow,
    Tree(usize),
}

/// Where a flow is set, which decides what ends a row of it.
#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Document,
    /// Over a bar, where a gap separates two things and the end of a source line does not.
    Premises,
    /// Under a bar, or in other text that only a break ends.
    Formula,
}

/// The most that stands between two parts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Distance {
    Touching,
    Gap,
    /// The end of one line of a document's source.
    Line,
    Break,
}

/// A tree or a row of text, with its distance from the part before.
pub struct Part {
    pub above: Above,
    pub distance: Distance,
}

#[derive(Default)]
pub struct Flow(pub Vec<Piece>);

impl Flow {
    pub fn put(&mut self, line: usize, text: &str) {
        match self.0.last_mut() {
            Some(Piece::Text(first, own)) => {
                *first = if own.trim().is_empty() { line } else { *first };
                own.push_str(if text == " " && own.ends_with(' ') { "" } else { text });
            }
            _ => self.0.push(Piece::Text(line, text.into())),
        }
    }

    /// Puts `text` right after the last character, as a subscript stands.
    pub fn attach(&mut self, line: usize, text: &str) {
        if let Some(Piece::Text(_, own)) = self.0.last_mut() {
            own.truncate(own.trim_end().len());
        }
        self.put(line, text);
    }

    pub fn ends_in_letter(&self) -> bool {
        matches!(self.0.last(), Some(Piece::Text(_, own)) if own.ends_with(char::is_alphanumeric))
    }

    pub fn ends_in_space(&self) -> bool {
        !matches!(self.0.last(), Some(Piece::Text(_, own)) if !own.ends_with(' '))
    }

    pub fn has_tree(&self) -> bool {
        self.0.iter().any(|own| matches!(own, Piece::Tree(_)))
    }

    pub fn ends_in_tree(&self) -> bool {
        let is_blank = |piece: &Piece| matches!(piece, Piece::Text(_, text) if text == " ");
        matches!(self.0.iter().rfind(|piece| !is_blank(piece)), Some(Piece::Tree(_)))
    }

    /// Whether a tree was set last, but for a label.
    pub fn is_near_tree(&self) -> bool {
        self.0.iter().rev().take(4).any(|piece| matches!(piece, Piece::Tree(_)))
    }

    /// Sets these parts one under another.
    pub fn stack(&mut self, parts: Vec<Above>) {
        for part in parts {
            self.0.push(Piece::Break);
            self.0.push(match part {
                Above::Inference(index) => Piece::Tree(index),
                Above::Row(line, text) => Piece::Text(line, text),
            });
        }
    }

    /// Its rows, if it can stand under a bar: it has some text, and no tree.
    pub fn conclusion(self) -> Option<Lines> {
        let has_tree = self.has_tree();
        let rows = self.rows(Level::Formula);
        if has_tree || rows.is_empty() { None } else { Some(rows) }
    }

    /// Its text, cut at each gap and each break.
    pub fn fields(self) -> Lines {
        self.rows(Level::Premises)
    }

    pub fn text(self) -> String {
        Vec::from_iter(self.rows(Level::Formula).into_iter().map(|(_, row)| row)).join(" ")
    }

    fn rows(self, level: Level) -> Lines {
        let row = |part: Part| match part.above {
            Above::Row(line, text) => Some((line, text.trim().into())),
            Above::Inference(_) => None,
        };
        self.parts(level).into_iter().filter_map(row).collect()
    }

    pub fn parts(self, level: Level) -> Vec<Part> {
        let gap = if level == Level::Document { "   " } else { " " };
        let mut parts = Vec::new();
        // The row that is being set, and the columns before it.
        let mut row = None::<(usize, String)>;
        let mut margin = 0;
        // The distance before the row, and that since the last thing that was set.
        let mut before_row = Distance::Break;
        let mut distance = Distance::Break;
        for piece in self.0.into_iter().chain([Piece::Break]) {
            if piece.ends_row(level) {
                let indent = " ".repeat(std::mem::take(&mut margin));
                if let Some((line, text)) = row.take() {
                    let above = Above::Row(line, indent + text.trim());
                    parts.push(Part { above, distance: before_row });
                    if is_part_name(text.trim()) && !matches!(piece, Piece::NextRow) {
                        parts.push(Part { above: Above::apart(), distance: Distance::Break });
                    }
                }
            }
            let so_far = distance;
            distance = piece.distance_after(so_far, level);
            match (piece, &mut row) {
                (Piece::Tree(index), _) => {
                    parts.push(Part { above: Above::Inference(index), distance: so_far })
                }
                (Piece::Margin(columns), None) => margin += columns,
                (Piece::Text(line, text), None) if !text.trim().is_empty() => {
                    row = Some((line, text));
                    before_row = so_far;
                }
                (Piece::Text(_, text), Some((_, row))) => *row += &text,
                (Piece::Newline, Some((_, row))) => row.push(' '),
                (Piece::Gap | Piece::Margin(_), Some((_, row))) => *row += gap,
                _ => {}
            }
        }
        parts
    }
}

impl Piece {
    fn ends_row(&self, level: Level) -> bool {
        match self {
            Piece::Break | Piece::NextRow | Piece::Tree(_) => true,
            Piece::Gap => level == Level::Premises,
            Piece::Newline => level == Level::Document,
            Piece::Text(..) | Piece::Margin(_) => false,
        }
    }

    /// The distance from the last thing that was set, if it was `so_far` before this piece.
    fn distance_after(&self, so_far: Distance, level: Level) -> Distance {
        match self {
            Piece::Text(_, text) if text.trim().is_empty() => so_far,
            Piece::Text(..) | Piece::Tree(_) => Distance::Touching,
            Piece::Gap | Piece::Margin(_) => so_far.max(Distance::Gap),
            Piece::Newline if level != Level::Document => so_far,
            Piece::Newline if so_far < Distance::Line => Distance::Line,
            Piece::Newline | Piece::Break | Piece::NextRow => Distance::Break,
        }
    }
}
