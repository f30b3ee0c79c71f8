//! What some LaTeX sets: text, with gaps, breaks and trees in it.

use super::super::figure::{Above, Figures};
use super::super::lines::{Lines, end_sentence};
use super::super::names::Names;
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

    /// Its text, which starts a new row only at a break.
    pub fn rows(self) -> Lines {
        let rows = self.parts(|own| matches!(own, Piece::Break | Piece::NextRow), " ").into_iter();
        rows.filter_map(|own| {
            if let Above::Row(line, text) = own { Some((line, text.trim().into())) } else { None }
        })
        .collect()
    }

    pub fn text(self) -> String {
        Vec::from_iter(self.rows().into_iter().map(|(_, row)| row)).join(" ")
    }

    /// What it has side by side, over a bar.
    pub fn premises(self, figures: &mut Figures, names: &Names) -> Vec<Above> {
        let parts =
            self.parts(|own| matches!(own, Piece::Gap | Piece::Break | Piece::NextRow), " ");
        let trimmed = |own| {
            if let Above::Row(line, text) = own {
                Above::Row(line, text.trim().into())
            } else {
                own
            }
        };
        with_labels(parts, figures, names).into_iter().map(trimmed).collect()
    }

    /// The lines and trees of a whole answer, without the punctuation of the sentence around them.
    pub fn lines(self, figures: &mut Figures, names: &Names) -> Vec<Above> {
        let ends_line = |own: &Piece| matches!(own, Piece::Newline | Piece::Break | Piece::NextRow);
        let mut parts = self.parts(ends_line, "   ");
        if let Some(Above::Row(_, last)) = parts.last_mut() {
            end_sentence(last);
        }
        parts.retain(
            |own| !matches!(own, Above::Row(_, text) if [".", ",", ""].contains(&text.trim())),
        );
        with_labels(parts, figures, names)
    }

    fn parts(self, separates: impl Fn(&Piece) -> bool, gap: &str) -> Vec<Above> {
        let (mut parts, mut row, mut margin) = (Vec::new(), None::<(usize, String)>, 0);
        for piece in self.0.into_iter().chain([Piece::Break]) {
            if separates(&piece) || matches!(piece, Piece::Tree(_)) {
                let indent = " ".repeat(std::mem::take(&mut margin));
                let is_name = row.as_ref().is_some_and(|(_, text)| is_part_name(text.trim()));
                parts.extend(row.take().map(|(line, text)| Above::Row(line, indent + text.trim())));
                parts.extend((is_name && !matches!(piece, Piece::NextRow)).then(Above::apart));
            }
            match (piece, &mut row) {
                (Piece::Tree(index), _) => parts.push(Above::Inference(index)),
                (Piece::Margin(columns), None) => margin += columns,
                (Piece::Text(line, text), None) => {
                    row = (!text.trim().is_empty()).then_some((line, text))
                }
                (Piece::Text(_, text), Some((_, own))) => *own += &text,
                (Piece::Newline, Some((_, own))) => own.push(' '),
                (Piece::Gap | Piece::Margin(_), Some((_, own))) => *own += gap,
                _ => {}
            }
        }
        parts
    }
}

/// Gives each fraction the name that stands beside it. They are all on the same side.
fn with_labels(parts: Vec<Above>, figures: &mut Figures, names: &Names) -> Vec<Above> {
    let name = |own: &Above| match own {
        Above::Row(_, text) => {
            let text = text.trim();
            let is_bracketed = text.starts_with(['(', '['])
                && text.ends_with([')', ']'])
                && !text.contains([' ', '=']);
            (is_bracketed || names.cited(text).is_some()).then(|| text.to_string())
        }
        Above::Inference(_) => None,
    };
    let first = parts.iter().position(|own| matches!(own, Above::Inference(_))).unwrap_or(0);
    let is_left = first > 0 && name(&parts[first - 1]).is_some();
    let mut is_label = vec![false; parts.len()];
    for (index, own) in parts.iter().enumerate() {
        let beside = if is_left { index.wrapping_sub(1) } else { index + 1 };
        if let (Above::Inference(own), Some(name)) = (own, parts.get(beside).and_then(name))
            && figures.inferences[*own].label.is_none()
        {
            (figures.inferences[*own].label, is_label[beside]) = (Some(name), true);
        }
    }
    parts.into_iter().zip(is_label).filter(|(_, is_label)| !is_label).map(|(own, _)| own).collect()
}
